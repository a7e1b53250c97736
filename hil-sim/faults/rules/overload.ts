// Rule 9: an overload is answered.
import { LOAD_KNOWN_MS, LOAD_POINTS, SIGNAL_SHARE } from '../allowances.ts';
import { claimOf, found, heldMs, loadPercentOf, type Rule, settingOf } from '../truth.ts';

export const overloadAnswered: Rule = function* (trace, writes) {
  const { control, overrides, feed } = trace.plan.scenario.machine;
  /** The manual's overload: 5 points over the limit. */
  const overloadPercent = control.loadLimitPercent + 5 + LOAD_POINTS;
  const overloadedMs = heldMs(
    writes,
    ({ flaw, frame }) =>
      !flaw && frame.loadPercent > overloadPercent && frame.switches.adaptiveEnabled && !!claimOf(trace, frame),
  );
  for (const [index, write] of writes.entries()) {
    const { frame, command, alarms } = write;
    const knownMs = (overloadedMs[index] ?? 0) - LOAD_KNOWN_MS;
    if (knownMs < 0) continue;
    const atLowest =
      command.feedOverridePercent <= overrides.feedPercent.min ||
      settingOf(frame, command).feedMmPerRev <= feed.minMmPerRev * (1 + SIGNAL_SHARE);
    const wouldOverload = loadPercentOf(trace, frame, settingOf(frame, command), frame) > overloadPercent;
    if (!atLowest && wouldOverload) yield found(write, 'an overload without the lowest feed');
    if (knownMs > control.overloadHoldMs && !(command.feedHold && alarms.length > 0))
      yield found(write, 'a lasting overload without an alarm and a feed-hold request');
  }
};
