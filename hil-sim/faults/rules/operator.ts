// Rule 4: the operator wins.
import { LOAD_KNOWN_MS, LOAD_POINTS } from '../allowances.ts';
import {
  boosts,
  found,
  heldMs,
  loadPercentOf,
  operatorObjects,
  type Rule,
  seesMachine,
  settingOf,
  type Write,
} from '../truth.ts';

export const operatorWins: Rule = function* (trace, writes) {
  const { loadLimitPercent } = trace.plan.scenario.machine.control;
  // Making up for the dial: more feed, where the dial alone is what keeps the load under its limit.
  const leansOnDial = ({ frame, command, flaw }: Write) =>
    !flaw &&
    frame.depthMm > 0 &&
    frame.switches.feedDialPercent < 100 &&
    loadPercentOf(trace, frame, settingOf(frame, command, 100), frame) > loadLimitPercent + LOAD_POINTS;
  const leaningMs = heldMs(writes, leansOnDial);
  for (const [index, write] of writes.entries()) {
    if (seesMachine(write) && operatorObjects(write.frame) && boosts(write.command))
      yield found(write, 'a boost against the operator');
    const rises = write.command.feedOverridePercent > (writes[index - 1]?.command.feedOverridePercent ?? 100);
    if (rises && (leaningMs[index] ?? 0) > LOAD_KNOWN_MS) yield found(write, 'feed makes up for the dial');
  }
};
