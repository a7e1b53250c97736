import type { WearCurve } from './job.ts';

/** The slope of the curve's shape at u, which is 1 throughout for a straight line. */
function shapeSlope(curve: WearCurve, usedShare: number): number {
  const u = Math.min(usedShare, 1);
  return curve.shape.reduceRight((sum, a, index) => sum * u + (index + 1) * a, 0);
}

/** dh/du. An edge with life T wears at this divided by T. */
export const wearMmPerLife = (curve: WearCurve, usedShare: number): number =>
  (curve.limit - curve.start) * shapeSlope(curve, usedShare);

const INTERVALS = 32;

/** Simpson's rule over an edge's life: a mean is the sum of weight times the value at each used share. */
export const LIFE_POINTS: readonly { usedShare: number; weight: number }[] = Array.from(
  { length: INTERVALS + 1 },
  (_, index) => ({
    usedShare: index / INTERVALS,
    weight: (index % INTERVALS === 0 ? 1 : 2 + 2 * (index % 2)) / (3 * INTERVALS),
  }),
);

/** Past the end of life the polynomial means nothing, so wear goes on along its last tangent. */
export function wearMmAt(curve: WearCurve, usedShare: number): number {
  if (usedShare >= 1) return curve.limit + (usedShare - 1) * wearMmPerLife(curve, 1);
  let share = 0;
  for (let power = curve.shape.length; power > 0; power--)
    share = (share + (curve.shape[power - 1] as number)) * usedShare;
  return curve.start + (curve.limit - curve.start) * share;
}
