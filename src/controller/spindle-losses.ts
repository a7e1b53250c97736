// What the meter shows besides the cut: idle friction, and the torque that changes the spindle's speed.
// Both are learned outside the cut.
import { bandTorqueNm } from '../cutting/machine.ts';
import { clamp, radPerS } from '../cutting/units.ts';
import { averaged, isSteady, lagged, NO_RECENT, type Recent, withRecent } from './filters.ts';
import type { Reading } from './reading.ts';
import type { ControlledMachine } from './settings.ts';

/** A spindle gaining or losing this share of its speed in a second is running up or braking. */
export const RUN_UP_SHARE_PER_S = 0.1;

export interface IdlePoint {
  rpm: number;
  torqueNm: number;
  /** How long it has been watched in this run. */
  weightMs?: number;
}

/** What is worth keeping across a restart. */
export interface Losses {
  /** By rising rpm, at most one for each 15% of speed. */
  idle: readonly IdlePoint[];
  inertiaKgM2: number | undefined;
}

export interface LossLearner {
  losses: Losses;
  /** The measured acceleration, filtered. */
  rpmPerS: number;
  laggedRpm: number | undefined;
  rpms: Recent;
  loads: Recent;
  meanLoadPercent: number;
  runUp: { impulseNmS: number; gainRadPerS: number; seconds: number };
}

const NO_RUN_UP = { impulseNmS: 0, gainRadPerS: 0, seconds: 0 };
const ACCELERATION_LAG_MS = 100;
const STEADY_MS = 240;
const IDLE_MEMORY_MS = 3000;
const YOUNG_MS = 1000;
const SAME_SPEED = 1.15;
/** More than this with no feed move is a cut by hand or a fault, not friction. */
export const MOST_IDLE_PERCENT = 40;
const SHORTEST_RUN_UP_RAD_PER_S = 8;

export const meterTorqueNm = (machine: ControlledMachine, rpm: number, loadPercent: number): number =>
  (bandTorqueNm(machine.spindle, rpm) * loadPercent) / 100;

export function statedLosses(machine: ControlledMachine): Losses {
  const { idleLoad = [], inertiaKgM2 } = machine.control;
  const idle = idleLoad.map(({ rpm, loadPercent }) => ({ rpm, torqueNm: meterTorqueNm(machine, rpm, loadPercent) }));
  return { idle: idle.sort((a, b) => a.rpm - b.rpm), inertiaKgM2 };
}

export const newLossLearner = (losses: Losses): LossLearner => ({
  losses,
  rpmPerS: 0,
  laggedRpm: undefined,
  rpms: NO_RECENT,
  loads: NO_RECENT,
  meanLoadPercent: 0,
  runUp: NO_RUN_UP,
});

/**
 * Undefined until some speed has been learned. Beyond the learned speeds it errs low, so that the cut seems the
 * heavier: it does not rise above them, and it falls away well below them.
 */
export function idleTorqueNm({ idle }: Losses, rpm: number): number | undefined {
  const index = idle.findIndex((point) => point.rpm >= rpm);
  const above = idle[index];
  const below = idle[index - 1];
  if (!above) return idle.at(-1)?.torqueNm;
  if (!below) return above.torqueNm * Math.min(1, (1.5 * rpm) / above.rpm);
  return below.torqueNm + ((above.torqueNm - below.torqueNm) * (rpm - below.rpm)) / (above.rpm - below.rpm);
}

/** Whether idle load has been seen near enough to this speed to be relied on. */
export const knowsIdleAt = ({ idle }: Losses, rpm: number): boolean => idle.some((point) => point.rpm * 1.5 >= rpm);

const nearPoint = ({ idle }: Losses, rpm: number) =>
  idle.find((point) => point.rpm < rpm * SAME_SPEED && point.rpm > rpm / SAME_SPEED);

interface IdleSight {
  rpm: number;
  mayBeSkim: boolean;
  sampleNm: number;
  /** From the steady spell just seen, with what noise could add to it. */
  settledNm: number;
  noiseNm: number;
}

/** Samples are averaged in. The average starts again if it proves to hold the tail of a run-up or a cut. */
function withIdle(
  losses: Losses,
  { rpm, mayBeSkim, sampleNm, settledNm, noiseNm }: IdleSight,
  elapsedMs: number,
): Losses {
  const near = nearPoint(losses, rpm);
  const sound = near && near.torqueNm <= settledNm + noiseNm;
  const last = { value: sound ? near.torqueNm : settledNm, weightMs: (sound && near.weightMs) || STEADY_MS / 2 };
  const { value, weightMs } = averaged(last, sampleNm, elapsedMs, IDLE_MEMORY_MS);
  const point = {
    rpm: near?.rpm ?? rpm,
    torqueNm: clamp(value, 0, mayBeSkim && near ? near.torqueNm : Infinity),
    weightMs,
  };
  return { ...losses, idle: [...losses.idle.filter((other) => other !== near), point].sort((a, b) => a.rpm - b.rpm) };
}

/** Inertia is a run-up's impulse, less that of idle friction, over the speed that it gained. */
function withInertia(losses: Losses, { impulseNmS, gainRadPerS, seconds }: LossLearner['runUp'], rpm: number): Losses {
  if (gainRadPerS <= SHORTEST_RUN_UP_RAD_PER_S) return losses;
  const seen = (impulseNmS - (idleTorqueNm(losses, rpm) ?? 0) * seconds) / gainRadPerS;
  return seen > 0 ? { ...losses, inertiaKgM2: (seen + (losses.inertiaKgM2 ?? seen)) / 2 } : losses;
}

export function learnLosses(
  learner: LossLearner,
  reading: Reading,
  elapsedMs: number,
  machine: ControlledMachine,
  { noisePercent, seemsAir }: { noisePercent: number; seemsAir: boolean },
): LossLearner {
  const { rpm, loadPercent } = reading;
  const laggedRpm = lagged(learner.laggedRpm ?? rpm, rpm, elapsedMs, ACCELERATION_LAG_MS);
  const gainRpm = laggedRpm - (learner.laggedRpm ?? rpm);
  const rpmPerS = elapsedMs > 0 ? (1000 * gainRpm) / elapsedMs : learner.rpmPerS;
  // Feeding through air may be a skim, so it teaches idle load only where nothing better is known. It may lower a
  // figure that rests on a few samples at the tail of a run-up.
  const young = (nearPoint(learner.losses, rpm)?.weightMs ?? Infinity) < YOUNG_MS;
  if (reading.feedMove && !(seemsAir && (young || !knowsIdleAt(learner.losses, rpm))))
    return { ...newLossLearner(withInertia(learner.losses, learner.runUp, rpm)), laggedRpm, rpmPerS };

  const rpms = withRecent(learner.rpms, rpm, elapsedMs, STEADY_MS);
  const loads = withRecent(learner.loads, loadPercent, elapsedMs, STEADY_MS);
  const meanLoadPercent = lagged(learner.meanLoadPercent, loadPercent, elapsedMs, STEADY_MS / 3);
  let { losses, runUp } = learner;
  const settled = isSteady(rpms, 0.015) && loads.high - loads.low <= Math.max(1, 6 * noisePercent);
  if (settled && rpm >= machine.spindle.minRpm && meanLoadPercent < MOST_IDLE_PERCENT) {
    const nm = (percent: number) => meterTorqueNm(machine, rpm, percent);
    const settledNm = nm(Math.min(meanLoadPercent, loads.low + 3 * noisePercent));
    losses = withIdle(
      losses,
      {
        rpm,
        mayBeSkim: reading.feedMove,
        sampleNm: nm(loadPercent),
        settledNm,
        noiseNm: nm(0.05 + 1.2 * noisePercent),
      },
      elapsedMs,
    );
  }

  // Only run-ups count: some meters show braking without its sign.
  if (!reading.feedMove && rpmPerS > 0.05 * rpm && rpmPerS > 20) {
    const seconds = elapsedMs / 1000;
    runUp = {
      impulseNmS: runUp.impulseNmS + meterTorqueNm(machine, rpm, loadPercent) * seconds,
      seconds: runUp.seconds + seconds,
      gainRadPerS: runUp.gainRadPerS + radPerS(gainRpm),
    };
  } else {
    losses = withInertia(losses, runUp, rpm);
    runUp = NO_RUN_UP;
  }
  return { losses, rpmPerS, laggedRpm, rpms, loads, meanLoadPercent, runUp };
}
