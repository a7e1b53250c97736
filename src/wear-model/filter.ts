// The wear filter, under one assumption about how much the stock differs from part to part.
import type { WearCurve } from '../cutting/job.ts';
import { wearMmAt } from '../cutting/wear-curve.ts';
import { corrected, type Gaussian, independent, replaced, widened } from './kalman.ts';
import { isCalibrated, type WearPrior } from './prior.ts';
import { entry, withEntry } from './vectors.ts';

// The state, by position. Stored edges depend on this order.
export const USED = 0;
/** ln of the true wear rate over the law's. */
export const PACE = 1;
/** The used share when the reference part began. */
const USED_THEN = 2;
/** For each load: its sensitivity, and what stock and drift add to its logarithm on this part and on the reference. */
export const LOADS = {
  spindle: { perMm: 3, now: 4, reference: 5 },
  zAxis: { perMm: 6, now: 7, reference: 8 },
} as const;
export type Load = keyof typeof LOADS;

/** Assumed: the scatter of one stretch's mean load about the part's. */
const STRETCH_NOISE = { spindle: 0.02, zAxis: 0.02 };
/** A load that drifts between parts drifts within them too, alike in neighbouring stretches, so each counts for less. */
const DRIFTS_WITHIN_PART = 2;
/** Some drift lasts, as when the machine warms up, and no number of parts averages that away. */
const DRIFTS_IN_A_LIFE = 2;
/** Assumed: the share of a change of stock that the Z axis does not feel as the spindle does. */
const Z_MISMATCH = 0.3;
/** Assumed: the error of a loupe or a shop microscope, as a share of an edge's life. */
const MEASUREMENT_SHARE = 0.03;

export function newFilter({ lifeFactor, lifeSpread, spindle, zAxis }: WearPrior): Gaussian {
  return independent(
    [0, -Math.log(lifeFactor), 0, spindle.perMm, 0, 0, zAxis.perMm, 0, 0],
    [0, lifeSpread, 0, spindle.spreadPerMm, 0, 0, zAxis.spreadPerMm, 0, 0],
  );
}

/** After cutting that the job's law prices at `lawShare` of a life. */
export function advanced(filter: Gaussian, prior: WearPrior, lawShare: number): Gaussian {
  const share = lawShare * Math.exp(entry(filter.mean, PACE));
  const lives = Math.abs(lawShare / prior.lifeFactor);
  const wander = prior.wanderShare ** 2 * lives;
  const worn = replaced(filter, USED, entry(filter.mean, USED) + share, { [USED]: 1, [PACE]: share }, wander);
  const drifted = (state: Gaussian, load: Load) =>
    widened(state, LOADS[load].reference, (DRIFTS_IN_A_LIFE * prior.driftShare[load]) ** 2 * lives);
  return drifted(drifted(worn, 'spindle'), 'zAxis');
}

/** A new part has stock of its own, which both loads feel. */
export function onNewPart(filter: Gaussian, prior: WearPrior, stockSpread: number, isReference: boolean): Gaussian {
  const role = isReference ? 'reference' : 'now';
  const [spindle, zAxis] = [LOADS.spindle[role], LOADS.zAxis[role]];
  const stock = replaced(filter, spindle, 0, {}, stockSpread ** 2);
  const zOwn = prior.driftShare.zAxis ** 2 + (Z_MISMATCH * stockSpread) ** 2;
  const withZ = replaced(stock, zAxis, 0, { [spindle]: 1 }, zOwn);
  const next = replaced(withZ, spindle, 0, { [spindle]: 1 }, prior.driftShare.spindle ** 2);
  return isReference ? replaced(next, USED_THEN, entry(next.mean, USED), { [USED]: 1 }, 0) : next;
}

/** `lnRise` is a load against its reference, which was taken `lawShareIn` after the reference part began. */
export function compared(
  filter: Gaussian,
  prior: WearPrior,
  curve: WearCurve,
  load: Load,
  lnRise: number,
  lawShareIn: number,
) {
  const { perMm, now, reference } = LOADS[load];
  const predict = (state: readonly number[]) => {
    const sensitivity = entry(state, perMm);
    const usedThen = entry(state, USED_THEN) + lawShareIn * Math.exp(entry(state, PACE));
    return (
      lnLoad(curve, sensitivity, entry(state, USED)) -
      lnLoad(curve, sensitivity, usedThen) +
      entry(state, now) -
      entry(state, reference)
    );
  };
  const noiseVariance = STRETCH_NOISE[load] ** 2 + (DRIFTS_WITHIN_PART * prior.driftShare[load]) ** 2;
  const other = LOADS[load === 'spindle' ? 'zAxis' : 'spindle'];
  // A load of unknown sensitivity is only being calibrated. It must not move what it is calibrated against.
  const held = isCalibrated(prior[load]) ? [] : [USED, PACE, USED_THEN, ...Object.values(other)];
  const { belief, lnLikelihood } = corrected(filter, predict, lnRise, noiseVariance, { held });
  // A load that fell with wear would let every rise read as a fresher edge.
  const mean = withEntry(belief.mean, perMm, Math.max(entry(belief.mean, perMm), 0));
  return { belief: { mean, covariance: belief.covariance }, lnLikelihood };
}

const lnLoad = (curve: WearCurve, perMm: number, usedShare: number): number =>
  Math.log(Math.max(1 + perMm * wearAt(curve, usedShare), 0.1));

/** A trial state may lie before the start of life, where the curve is mirrored to keep its slope. */
const wearAt = (curve: WearCurve, usedShare: number): number =>
  usedShare < 0 ? 2 * curve.start - wearMmAt(curve, -usedShare) : wearMmAt(curve, usedShare);

/** The used share becomes exactly what was measured. Life and sensitivities move by what they share of its error. */
export function pinned(filter: Gaussian, usedShare: number): Gaussian {
  const blurred = (belief: Gaussian) => widened(belief, USED, MEASUREMENT_SHARE ** 2);
  return blurred(
    corrected(blurred(filter), (state) => entry(state, USED), usedShare, 0, { outlierSigmas: Infinity }).belief,
  );
}
