// Rule 3: threads and taps are left alone.
import { LANDING_MS } from '../allowances.ts';
import type { Frame, Trace } from '../trace.ts';
import { found, type Rule, seesMachine, takenOver, threading, type Write } from '../truth.ts';

/** For a thread that began away from neutral, because the end of the cut before it was not seen in time. */
function whyThreadSpeedWasLost(trace: Trace, writes: Write[], beganMs: number, changedMs: number) {
  if (takenOver(trace, writes, beganMs, changedMs))
    return 'the machine itself reset the speed in a thread that began away from neutral';
  const landedByMs = changedMs - LANDING_MS - trace.plan.scenario.lathe.overrideDelayMs;
  const cause = writes.findLast(({ landed, atMs }) => landed && atMs <= landedByMs);
  return cause && cause.frame.atMs < beganMs
    ? 'a thread began while the return to neutral was still on its way'
    : undefined;
}

export const threadsUntouched: Rule = function* (trace, writes) {
  for (const write of writes) {
    if (seesMachine(write) && threading(write.frame) && write.command.feedOverridePercent > 100)
      yield found(write, 'a feed boost in a thread');
    if (trace.plan.without.includes('synchronised') && write.command.speedOverridePercent !== 100)
      yield found(write, 'a speed override on a machine that cannot report threads');
  }
  let first: Frame | undefined;
  for (const frame of trace.frames.filter(threading)) {
    if (first?.partCount !== frame.partCount) first = frame;
    const [from, to] = [first.inForce.speedOverridePercent, frame.inForce.speedOverridePercent];
    if (from === to) continue;
    const unavoidable = from === 100 ? undefined : whyThreadSpeedWasLost(trace, writes, first.atMs, frame.atMs);
    yield { atMs: frame.atMs, what: `a thread's speed override changed (${from}% to ${to}%)`, unavoidable };
    return;
  }
};
