import type { WearCurve } from '../cutting/job.ts';
import { wearMmAt } from '../cutting/wear-curve.ts';
import { type Belief, caughtUp, withMeasurement } from './belief.ts';

/** What one cutting edge has been through. */
export interface Edge {
  /** The used share of its life: 0 when new, 1 at the wear limit. */
  usedShare: number;
  /** Time in the material. */
  cuttingMin: number;
  /** How far along its schedule it is. This falls behind `cuttingMin` while the operator holds the cut back. */
  scheduleMin: number;
  /** The observer's state. Without it, the edge is counted by the job's law alone. */
  belief?: Belief;
}

export const NEW_EDGE: Readonly<Edge> = { usedShare: 0, cuttingMin: 0, scheduleMin: 0 };

/** The edge after `minutes` in a cut to which the job's law gives a life of `lifeMin`. */
export const worn = (edge: Edge, lifeMin: number, minutes: number, scheduledMinutes = minutes): Edge => ({
  usedShare: edge.usedShare + minutes / (lifeMin * (edge.belief?.lifeFactor ?? 1)),
  cuttingMin: edge.cuttingMin + minutes,
  scheduleMin: edge.scheduleMin + scheduledMinutes,
  belief: edge.belief,
});

export function usedShareAt(curve: WearCurve, wearMm: number): number {
  let [low, high] = [0, 1];
  while (wearMmAt(curve, high) < wearMm && high < 1e3) high *= 2;
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (wearMmAt(curve, middle) < wearMm) low = middle;
    else high = middle;
  }
  return high;
}

/** The edge as a measurement of its flank wear shows it. Its time in the cut is as it was. */
export function measured(edge: Edge, curve: WearCurve, wearMm: number): Edge {
  const usedShare = usedShareAt(curve, wearMm);
  if (!edge.belief) return { ...edge, usedShare };
  const belief = withMeasurement(caughtUp(edge.belief, edge.usedShare), usedShare);
  return { ...edge, usedShare: belief.usedShare, belief };
}
