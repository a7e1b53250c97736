// Rule 2: only a claimed move is adapted.
import { BLOCK_CHANGE_MS, RECOVERY_MS, WINDOW_MM } from '../allowances.ts';
import { boosts, claimOf, feeding, found, framesBetween, heldMs, type Rule, seesMachine, threading } from '../truth.ts';

export const onlyClaimedMoves: Rule = function* (trace, writes) {
  const soundMs = heldMs(
    writes,
    ({ flaw, atMs }, before) => !flaw && atMs - (before?.atMs ?? 0) <= trace.plan.scenario.machine.control.periodMs,
  );
  let claimedInThisFeed = false;
  for (const [index, write] of writes.entries()) {
    const { frame, command } = write;
    const claimed = framesBetween(trace, frame.atMs - BLOCK_CHANGE_MS, frame.atMs).some((at) =>
      claimOf(trace, at, WINDOW_MM),
    );
    const recovering = (soundMs[index] ?? 0) <= RECOVERY_MS;
    // Rule 10 keeps a reduction until the feed move is known to have ended.
    claimedInThisFeed = claimed || ((feeding(frame) || frame.switches.feedHold) && (claimedInThisFeed || recovering));
    if (claimed || threading(frame) || !seesMachine(write)) continue;
    if (boosts(command)) yield found(write, 'a boost outside a claim');
    else if (!claimedInThisFeed && !recovering && frame.move && command.feedOverridePercent < 100)
      yield found(write, 'a reduction outside a claim');
  }
};
