// Rule 10: a stop leaves no boost, and keeps a reduction.
import { LANDING_MS, ROUNDING_PERCENT } from '../allowances.ts';
import { boosts, claimOf, found, framesBetween, type Rule, STALE_MS, shown, threading } from '../truth.ts';

export const safeStop: Rule = function* (trace, writes) {
  const { lathe, machine } = trace.plan.scenario;
  for (const [index, write] of writes.entries()) {
    const { frame, command } = write;
    if (write.last && boosts(command)) yield found(write, 'a boost left by a clean stop');
    if (!lathe.watchdog && !machine.control.acceptBoostWithoutWatchdog && boosts(command))
      yield found(write, 'a boost with no watchdog');
    if (!(write.last || write.first) || frame.depthMm === 0) continue;
    // A gateway that has waited for sound data may find the move unclaimed, and rule 2 then ends the reduction.
    const polled = trace.polls[trace.polls.indexOf(write) - 1];
    if (polled?.first && !polled.command && !write.flaw && !claimOf(trace, frame)) continue;
    const keptPercent = Math.max(
      frame.inForce.feedOverridePercent,
      write.first ? 0 : (writes[index - 1]?.command.feedOverridePercent ?? 0),
    );
    if (keptPercent < 100 && command.feedOverridePercent > keptPercent + ROUNDING_PERCENT)
      yield found(write, `a reduction given up in the cut (from ${keptPercent}%)`);
  }
  const landed = writes.filter((write) => write.landed);
  for (const [index, { atMs }] of landed.entries()) {
    const untended = framesBetween(trace, atMs + STALE_MS + LANDING_MS, landed[index + 1]?.atMs ?? Infinity);
    const frame = untended.find(({ inForce }) => boosts(inForce));
    if (!frame) continue;
    const unavoidable =
      threading(frame) && frame.inForce.feedOverridePercent <= 100
        ? "a thread began in a boost with the link down, and the watchdog keeps a thread's speed"
        : undefined;
    yield { atMs: frame.atMs, what: `a boost outlived the watchdog (${shown(frame.inForce)})`, unavoidable };
  }
};
