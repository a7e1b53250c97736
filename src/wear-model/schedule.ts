// How fast an edge is to wear. Under the stabilised schedule, that is one steady rate from new to its limit.
import type { WearCurve } from '../cutting/job.ts';
import { clamp } from '../cutting/units.ts';
import { wearMmAt, wearMmPerLife } from '../cutting/wear-curve.ts';
import type { Edge } from './edge.ts';

export const nominalRateMmPerMin = (curve: WearCurve, lifeMin: number): number => (curve.limit - curve.start) / lifeMin;

/** The life T that a setting must give for the edge to wear at this rate now. The LP takes it as its limit. */
export const lifeForRateMin = (curve: WearCurve, usedShare: number, rateMmPerMin: number): number =>
  wearMmPerLife(curve, usedShare) / rateMmPerMin;

/** Dividing by less than this share of the planned life would turn rounding errors into swings of speed. */
const SHORTEST_HORIZON = 0.1;

/**
 * The rate that brings the edge to its limit at its planned life, within a range of the nominal rate.
 * Past its limit, an edge is eased down to the lowest rate.
 */
export function targetRateMmPerMin(
  curve: WearCurve,
  lifeMin: number,
  edge: Edge,
  rangePercent: { min: number; max: number },
): number {
  const nominal = nominalRateMmPerMin(curve, lifeMin);
  const minutesLeft = edge.usedShare < 1 ? Math.max(lifeMin - edge.scheduleMin, 0) : 0;
  const spareMm = curve.limit - wearMmAt(curve, edge.usedShare) - nominal * minutesLeft;
  const rate = nominal + spareMm / Math.max(minutesLeft, SHORTEST_HORIZON * lifeMin);
  return clamp(rate, (nominal * rangePercent.min) / 100, (nominal * rangePercent.max) / 100);
}

/** Assumed: the parts that an edge makes go as its price to this power, 1 - m for a life exponent m of 0.3. */
const PARTS_PER_PRICE = 0.7;
const PRICE_FACTORS = [0.5, 2] as const;
/** Each part takes a little more or less than the last. */
const SPARE_PARTS = 0.03;

/**
 * For the optimal schedule. What is left of an edge after its last whole part is thrown away, while the cost of a part
 * hardly changes near the best speed. So the edge's price is scaled until it has the nearest whole number of parts left.
 * `partsLeft` is at the last part's pace, which was cut with the price scaled by `lastFactor`.
 */
export function priceFactorForWholeParts(partsLeft: number, lastFactor: number): number {
  const atPlainPrice = partsLeft / lastFactor ** PARTS_PER_PRICE;
  const wanted = Math.max(Math.round(atPlainPrice), 1) + SPARE_PARTS;
  return clamp((wanted / atPlainPrice) ** (1 / PARTS_PER_PRICE), ...PRICE_FACTORS);
}
