// What a usable sample says about the machine, before any thought of the job.
import { bandTorqueNm } from '../cutting/machine.ts';
import { clamp, radPerS } from '../cutting/units.ts';
import type { Programmed } from './claim.ts';
import { NO_RECENT, type Recent, withRecent } from './filters.ts';
import { isFrozen, type Meter, NEW_METER, watchMeter } from './meter.ts';
import { checkPath, NEW_PATH_CHECK, type PathCheck, pathFault } from './path-check.ts';
import { NEW_PROGRAMMED_FEED, type ProgrammedFeed, RESPONSE_MS, trackFeed } from './programmed-feed.ts';
import { NEW_PROGRAMMED_SPEED, type ProgrammedSpeed, trackSpeed } from './programmed-speed.ts';
import type { Reading } from './reading.ts';
import type { ControlledMachine } from './settings.ts';
import { idleTorqueNm, type Losses, type LossLearner, learnLosses, newLossLearner } from './spindle-losses.ts';

export interface MachineWatch {
  meter: Meter;
  path: PathCheck;
  learner: LossLearner;
  feed: ProgrammedFeed;
  /** The feed dial, over the time that the axes may take to follow it. */
  feedDials: Recent;
  speed: ProgrammedSpeed;
  /** Undefined until the feed has settled. */
  programmed: Programmed | undefined;
  /** The parts of the meter's reading that are not the cut. */
  idlePercent: number;
  accelerationPercent: number;
  /** Time for which the meter has read well below idle load in a feed move, less time for which it has not. */
  belowIdleMs: number;
  frozen: boolean;
  /** Signals that are each in range, but cannot all be true. */
  contradiction: string | undefined;
}

export const newMachineWatch = (losses: Losses): MachineWatch => ({
  meter: NEW_METER,
  path: NEW_PATH_CHECK,
  learner: newLossLearner(losses),
  feed: NEW_PROGRAMMED_FEED,
  feedDials: NO_RECENT,
  speed: NEW_PROGRAMMED_SPEED,
  programmed: undefined,
  idlePercent: 0,
  accelerationPercent: 0,
  belowIdleMs: 0,
  frozen: false,
  contradiction: undefined,
});

/**
 * After a gap nothing is known of the move, but the spindle and the meter are still the same, and the spindle may
 * still be on its way from the last speed override.
 */
export const afterGap = ({ learner, meter, speed }: MachineWatch): MachineWatch => ({
  ...newMachineWatch(learner.losses),
  meter: { ...meter, run: 0, runMs: 0, unexplainedMs: 0 },
  speed: { ...NEW_PROGRAMMED_SPEED, slowFactors: speed.slowFactors },
});

/** Measured acceleration is noisy, and the one asked for may not happen. What both show is real. */
const agreed = (a: number, b: number) => (a * b > 0 ? Math.sign(a) * Math.min(Math.abs(a), Math.abs(b)) : 0);

interface Hints {
  /** The last step saw almost none of the load that the job predicts. */
  seemsAir: boolean;
  /** The age at which data is stale. */
  staleMs: number;
  /** How late the machine has been seen to follow an override. */
  delayMs: number;
}

const BRAKING_PERCENT = -10;
/** This much load above idle is a cut. */
export const CUTTING_PERCENT = 10;
const SLOWING_SHARE_PER_S = 0.05;

export function watchMachine(
  last: MachineWatch,
  reading: Reading,
  elapsedMs: number,
  { staleMs, delayMs, seemsAir }: Hints,
  machine: ControlledMachine,
): MachineWatch {
  const meter = watchMeter(last.meter, reading, elapsedMs, last.idlePercent);
  const path = checkPath(last.path, reading, elapsedMs, staleMs);
  const learner = learnLosses(last.learner, reading, elapsedMs, machine, {
    noisePercent: meter.noisePercent,
    seemsAir,
  });
  const feed = trackFeed(last.feed, reading, elapsedMs, delayMs);
  const speed = trackSpeed(last.speed, reading, elapsedMs, delayMs);

  const percentPerNm = 100 / bandTorqueNm(machine.spindle, reading.rpm);
  const idleNm = idleTorqueNm(learner.losses, reading.rpm);
  const idlePercent = (idleNm ?? 0) * percentPerNm;
  const accelerationNm = (learner.losses.inertiaKgM2 ?? 0) * radPerS(agreed(learner.rpmPerS, speed.askedRpmPerS));
  const slowing = learner.rpmPerS < -SLOWING_SHARE_PER_S * reading.rpm || speed.askedRpmPerS < -0.002 * reading.rpm;
  const deadBelowPercent =
    idlePercent - Math.max(idlePercent / 2, 2 * meter.noisePercent, Math.min(meter.stepPercent, 5), 0.8);
  // Until idle load is known, only a fall from a cut to nothing in one sample shows a broken wire.
  const collapsed = reading.loadPercent === 0 && (last.belowIdleMs > 0 || last.meter.loadPercent > CUTTING_PERCENT);
  // A spindle that slows gives back its inertia, but that cannot halve the load from one sample to the next.
  const dead =
    reading.feedMove &&
    (idleNm === undefined ? collapsed : idlePercent > 0 && reading.loadPercent < deadBelowPercent) &&
    reading.loadPercent > BRAKING_PERCENT &&
    (!slowing || last.belowIdleMs > 0 || last.meter.loadPercent > 2 * (reading.loadPercent + idlePercent) + 10);
  const belowIdleMs = clamp(last.belowIdleMs + (dead ? elapsedMs : -elapsedMs), 0, 2 * staleMs);
  const { lock } = feed;
  const brakingInCut =
    lock && reading.loadPercent < BRAKING_PERCENT && learner.rpmPerS > -SLOWING_SHARE_PER_S * reading.rpm;
  return {
    meter,
    path,
    learner,
    feed,
    feedDials: withRecent(last.feedDials, reading.feedDialPercent, elapsedMs, RESPONSE_MS),
    speed,
    programmed:
      lock && speed.rpm > 0
        ? { rpm: speed.rpm, feedMmPerRev: lock.perRev ? lock.feed : lock.feed / speed.rpm }
        : undefined,
    idlePercent,
    accelerationPercent: accelerationNm * percentPerNm,
    belowIdleMs,
    frozen: isFrozen(meter, reading, staleMs) || belowIdleMs > staleMs,
    contradiction: brakingInCut
      ? `loadPercent reads ${Math.round(reading.loadPercent)} in a feed move while the spindle is not slowing`
      : reading.feedMove
        ? pathFault(path, staleMs)
        : undefined,
  };
}

/** A feed beyond what the machine can cut at is an approach. */
export const isApproach = ({ programmed }: MachineWatch, machine: ControlledMachine): boolean =>
  (programmed?.feedMmPerRev ?? 0) >= 1.1 * machine.feed.maxMmPerRev;
