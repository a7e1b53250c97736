// Situations for the guard alone: the forging's lathe and job, with nothing of the controller that leads up to it.
import { findScenario, loadScenario } from '../../hil-sim/scenario.ts';
import { readingOf } from '../../src/controller/reading.ts';
import { plannedCut } from '../../src/cutting/cut.ts';
import { NEUTRAL } from '../../src/drivers/driver.ts';

const forging = loadScenario(findScenario('uneven-forging'));
const MACHINE = { ...forging.machine, control: { ...forging.machine.control, speedChangePercentPerS: 10 } };

export const CLAIM = {
  cut: { ...plannedCut(MACHINE, forging.job, forging.job.operations[0]), wearMm: 0.02 },
  programmed: { rpm: 240, feedMmPerRev: 0.24 },
  returnForceRatio: 1.15,
  idlePercent: 2,
};

export const overrides = (feedOverridePercent, speedOverridePercent) => ({
  ...NEUTRAL,
  feedOverridePercent,
  speedOverridePercent,
});

/** In mid-cut at 150% feed and 110% speed, with a machine that follows anything. `claim: null` is an unclaimed move. */
export function situation({ reading, cut, claim, machine, last = overrides(150, 110), ...changes } = {}) {
  const programmedRpm = (claim?.programmed ?? CLAIM.programmed).rpm;
  const speedPercent = reading?.speedOverridePercent ?? last.speedOverridePercent;
  const rpm = (programmedRpm * speedPercent * (reading?.speedDialPercent ?? 100)) / 1e4;
  const lathe = { ...MACHINE, ...machine };
  return {
    machine: lathe,
    mode: 'control',
    elapsedMs: 20,
    last,
    reading: { ...readingOf({ feedMove: true, loadPercent: 50, rpm }, last, true), ...reading },
    doubted: false,
    claim: claim === null ? undefined : { ...CLAIM, cut: { ...CLAIM.cut, machine: lathe, ...cut }, ...claim },
    unsettled: false,
    threadSpeedPercent: undefined,
    canChangeSpeed: true,
    canBoost: true,
    followed: { feedMaxPercent: Infinity, speedPercent: { min: 0, max: Infinity } },
    overloaded: false,
    infeasible: false,
    holdWanted: false,
    stopping: false,
    ...changes,
  };
}
