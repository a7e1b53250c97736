// Rule 6: feed rises, and speed changes, gradually.
import { LOAD_KNOWN_MS, LOAD_POINTS, RAMP_LEAD_PERIODS, ROUNDING_PERCENT } from '../allowances.ts';
import { claimOf, found, framesBetween, type Rule } from '../truth.ts';

/** Follows changes that may go at a given rate, and says when they have run ahead of it. */
function ramp(periodMs: number) {
  let aheadPercent = 0;
  return (changePercent: number, percentPerS: number, elapsedMs: number) => {
    aheadPercent = Math.max(0, aheadPercent + changePercent - (percentPerS * elapsedMs) / 1000);
    return aheadPercent > (percentPerS * RAMP_LEAD_PERIODS * periodMs) / 1000 + 2 * ROUNDING_PERCENT;
  };
}

export const gradual: Rule = function* (trace, writes) {
  const { control } = trace.plan.scenario.machine;
  const next = () => ramp(control.periodMs);
  const ramps = { feed: next(), speed: next(), finishUp: next(), finishDown: next() };
  let soundMs = 0;
  for (const [index, write] of writes.entries()) {
    const before = writes[index - 1];
    if (before && before.flaw !== 'lost') soundMs = before.atMs;
    const { frame, command } = write;
    const operation = claimOf(trace, frame);
    if (!before || write.first || !operation || !claimOf(trace, before.frame)) continue;
    const elapsedMs = write.atMs - soundMs;
    const { feedOverridePercent: feed, speedOverridePercent: speed } = command;
    // A change is from the last command or, where the machine has another in force, from that (rule 8).
    const changes = [before.command, frame.inForce].map((from) => {
      // Under feed per minute, feed must follow speed to keep the chip. The end of a boost may be sudden (rules 4, 7).
      const sameChip = from.feedOverridePercent * (frame.move?.feedMmPerMin ? speed / from.speedOverridePercent : 1);
      const [low, high] = [Math.min(from.feedOverridePercent, sameChip), Math.max(from.feedOverridePercent, sameChip)];
      const speedFrom = speed <= 100 ? Math.min(from.speedOverridePercent, 100) : from.speedOverridePercent;
      return {
        rise: feed - high,
        fall: (feed <= 100 ? Math.min(low, 100) : low) - feed,
        faster: speed - speedFrom,
        slower: speedFrom - speed,
      };
    });
    const least = (key: keyof (typeof changes)[number]) => Math.min(...changes.map((change) => change[key]));
    if (ramps.feed(least('rise'), control.feedRisePercentPerS, elapsedMs)) yield found(write, 'feed rose suddenly');
    // Rule 5 comes first, and a dial that is turned up counts against its limits.
    const slower = frame.switches.speedDialPercent > 100 ? 0 : least('slower');
    if (ramps.speed(Math.max(least('faster'), slower, 0), control.speedChangePercentPerS, elapsedMs))
      yield found(write, 'speed changed suddenly');
    if (operation.maxRaUm === undefined || frame.depthMm === 0) continue;
    const finishPerS = (control.finishFeedChangePercentPerRev * Math.max(frame.rpm, before.frame.rpm)) / 60;
    // An overload comes first, and so does rule 5 where a dial has thickened the chip.
    const forced = () =>
      framesBetween(trace, write.atMs - LOAD_KNOWN_MS, write.atMs).some(
        ({ loadPercent, switches, move }) =>
          loadPercent > control.loadLimitPercent - LOAD_POINTS ||
          switches.feedDialPercent > (move?.feedMmPerMin ? switches.speedDialPercent : 100),
      );
    if (
      ramps.finishUp(least('rise'), finishPerS, elapsedMs) ||
      ramps.finishDown(least('fall') > 0 && forced() ? 0 : least('fall'), finishPerS, elapsedMs)
    )
      yield found(write, 'feed changed fast enough to mark the finish');
  }
};
