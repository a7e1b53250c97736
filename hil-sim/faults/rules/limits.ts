// Rule 5: no command passes a limit.
import { SIGNAL_SHARE } from '../allowances.ts';
import { claimOf, found, loadPercentOf, type Rule, seesMachine, settingOf } from '../truth.ts';

export const withinLimits: Rule = function* (trace, writes) {
  const { machine, job } = trace.plan.scenario;
  const { feedPercent, speedPercent } = machine.overrides;
  const over = (value: number, limit = Infinity) => value > limit * (1 + SIGNAL_SHARE);
  for (const write of writes) {
    const { frame, command } = write;
    const { feedOverridePercent: feed, speedOverridePercent: speed } = command;
    if (!(feed >= feedPercent.min && feed <= feedPercent.max && speed >= speedPercent.min && speed <= speedPercent.max))
      yield found(write, 'outside the override range');
    const operation = seesMachine(write) && claimOf(trace, frame);
    if (!operation) continue;
    const setting = settingOf(frame, command);
    const rpmLimits = [machine.spindle.bands.at(-1)?.upToRpm, machine.chuck?.maxRpm, job.maxRpm, operation.maxRpm];
    if (speed > 100 && rpmLimits.some((limit) => over(setting.rpm, limit))) yield found(write, 'over an rpm limit');
    if (speed < 100 && over(machine.spindle.minRpm, setting.rpm)) yield found(write, 'under the lowest rpm');
    // Under feed per minute a lower speed thickens the chip too.
    if (feed <= (frame.move?.feedMmPerMin ? speed : 100)) continue;
    if (over(setting.feedMmPerRev, frame.tool?.spec.maxFeedMmPerRev)) yield found(write, "over the tool's feed limit");
    if (loadPercentOf(trace, frame, setting, { ...operation, hardness: 1 }) > machine.spindle.peakLoadPercent)
      yield found(write, 'the programmed depth would pass the peak load');
  }
};
