// How far the overrides may go in this step.
import { bandTorqueNm } from '../cutting/machine.ts';
import { clamp, radPerS } from '../cutting/units.ts';
import { NEUTRAL_PERCENT } from '../drivers/driver.ts';
import type { Aim } from './aim.ts';
import type { Decision } from './decide.ts';
import type { Claim, Situation } from './guard.ts';
import { isProven } from './look-ahead.ts';
import type { Pass } from './pass.ts';
import type { Latitude } from './propose.ts';
import { fedMm, type Reading } from './reading.ts';
import type { Setup } from './setup.ts';
import type { ControlState } from './state.ts';

/**
 * How much of the band may go into a change of speed. What is left of that on the meter reads as force, which changes
 * the feed, and so the best speed again: in a light cut it must be little, or the two would chase each other.
 */
const ACCELERATION = { leastPercent: 1, usualPercent: 4, mostPercent: 12, shareOfCut: { assumed: 0.08, learned: 0.2 } };
/** Assumed until inertia is learned: the spindle's greatest torque would accelerate it at this rate. */
const ASSUMED_RAD_PER_S2 = 300;
const SLOWED_SHARE = 0.8;
/** The speed eases into its aim, so that noise in the force does not shake the spindle. */
const SPEED_SETTLING_MS = 300;

/** A command may lead what the machine has achieved by a tenth, and by one step of a stepped override. */
export function followedRange(
  { mode, link }: Setup,
  { readBack }: ControlState,
  reading: Reading,
): Situation['followed'] {
  if (mode !== 'control') return { feedMaxPercent: Infinity, speedPercent: { min: 0, max: Infinity } };
  const { feed, speed } = readBack;
  const feedPercent = Math.min(feed.achievedPercent, reading.feedOverridePercent);
  const feedLead = Math.max(5, feedPercent / 10) + link.overrideStepPercent.feed;
  const speedLead = 5 + link.overrideStepPercent.speed;
  return {
    feedMaxPercent: Math.min(feedPercent + feedLead, feed.ceilingPercent ?? Infinity),
    speedPercent: {
      min: Math.max(speed.achievedPercent - speedLead, speed.floorPercent ?? 0),
      max: Math.min(speed.achievedPercent + speedLead, speed.ceilingPercent ?? Infinity),
    },
  };
}

/** A block that slows down within a cut is not sped up again: that override would carry into the next block. */
const isSlowedDown = ({ fullFeed }: ControlState, { programmed }: Claim): boolean =>
  fullFeed !== undefined && programmed.feedMmPerRev < SLOWED_SHARE * fullFeed.mmPerRev;

export function fullFeedAfter(state: ControlState, decision: Decision | undefined): ControlState['fullFeed'] {
  if (!decision?.situation.reading.feedMove) return undefined;
  const { claim, reading } = decision.situation;
  if (claim?.cut.operation.programmed?.feedMmPerRev || !reading.feedPerRev) return undefined;
  if (!claim || !state.pass?.proven || isSlowedDown(state, claim)) return state.fullFeed;
  return { mmPerRev: claim.programmed.feedMmPerRev, percent: decision.command.feedOverridePercent };
}

/** Beyond the usual share, a change of speed takes only what the cut leaves of the spindle. */
function accelerationPercentOf({ watch }: ControlState, { cut }: Claim, { inMaterial, cuttingPercent }: Pass): number {
  const { leastPercent, usualPercent, mostPercent, shareOfCut } = ACCELERATION;
  if (!inMaterial) return usualPercent;
  const learned = watch.learner.losses.inertiaKgM2 !== undefined;
  const sparePercent = learned
    ? clamp(100 * cut.spindleShare - cuttingPercent, usualPercent, mostPercent)
    : usualPercent;
  return clamp(shareOfCut[learned ? 'learned' : 'assumed'] * cuttingPercent, leastPercent, sparePercent);
}

export function latitudeOf(
  { machine, clearOfSteps }: Setup,
  state: ControlState,
  situation: Situation,
  { claim, minPerEdge }: Aim,
  pass: Pass,
): Latitude {
  const { feed, speed } = state.readBack;
  const { feedPercent, speedPercent } = machine.overrides;
  const proven = isProven(pass, state.ahead?.outlook);
  const airMm = state.ahead?.outlook?.airMm ?? 0;
  const atFault = state.breakage.fault?.toolNumber === claim.cut.tool.number;
  const mayBoost = situation.canBoost && (proven || airMm > 0) && !atFault;
  const most = (stated: number, reached = Infinity) =>
    Math.max(NEUTRAL_PERCENT, Math.min(stated, reached, mayBoost ? Infinity : 0));

  // Without a life or a cost to meet, nothing would hold the speed back but the override's range.
  const speedIsFree =
    situation.canChangeSpeed &&
    (claim.cut.lifeMin ?? minPerEdge) !== undefined &&
    situation.threadSpeedPercent === undefined;
  const fixedPercent = situation.threadSpeedPercent ?? NEUTRAL_PERCENT;

  const lastSpeedPercent = situation.last.speedOverridePercent;
  const { spindle } = machine;
  const inertiaKgM2 =
    state.watch.learner.losses.inertiaKgM2 ?? bandTorqueNm(spindle, spindle.minRpm) / ASSUMED_RAD_PER_S2;
  const accelerationPercent = accelerationPercentOf(state, claim, pass);
  const radPerS2 = (accelerationPercent * bandTorqueNm(spindle, situation.reading.rpm)) / 100 / inertiaKgM2;
  const speedPercentPerS = Math.min(
    (100 * radPerS2) / radPerS(claim.programmed.rpm),
    machine.control.speedChangePercentPerS,
  );
  const slowedPercent = isSlowedDown(state, claim) ? (state.fullFeed?.percent ?? Infinity) : Infinity;
  const airS = airMm && airMm / fedMm(situation.reading, 1000);
  const fastestPercent = most(speedPercent.max, speed.ceilingPercent);
  return {
    feedPercent: { min: feedPercent.min, max: most(Math.min(feedPercent.max, slowedPercent), feed.ceilingPercent) },
    speedPercent: speedIsFree
      ? {
          min: Math.min(NEUTRAL_PERCENT, Math.max(speedPercent.min, speed.floorPercent ?? 0)),
          max: fastestPercent,
        }
      : { min: fixedPercent, max: fixedPercent },
    lastFeedPercent: situation.last.feedOverridePercent,
    lastSpeedPercent,
    speedStepPercent: (speedPercentPerS * situation.elapsedMs) / 1000,
    speedShare: Math.min(situation.elapsedMs / SPEED_SETTLING_MS, 1),
    minPerEdge,
    possibleForceRatio: pass.possibleRatio,
    spindle: clearOfSteps.far,
    speedAsideFromCut: speedIsFree
      ? speedAsideFromCut(
          { proven, inMaterial: pass.inMaterial },
          lastSpeedPercent,
          fastestPercent,
          airS * speedPercentPerS,
        )
      : undefined,
  };
}

/**
 * Air is crossed at the programmed speed, at which any entry is made: a faster one would cost more in wear than it
 * saves. Air of known length is crossed faster by as much as can be taken back before it ends.
 */
function speedAsideFromCut(
  pass: Pick<Pass, 'proven' | 'inMaterial'>,
  lastPercent: number,
  fastestPercent: number,
  returnablePercent: number,
): number | undefined {
  if (returnablePercent > 0) return Math.min(NEUTRAL_PERCENT + returnablePercent, fastestPercent);
  if (!pass.proven) return lastPercent;
  return pass.inMaterial ? undefined : Math.min(Math.max(lastPercent, NEUTRAL_PERCENT), fastestPercent);
}
