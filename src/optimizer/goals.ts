// Goals other than the most feed a minute. Their optimum need not be a corner.
import type { Cut, Setting } from '../cutting/cut.ts';
import type { Economics, Tool } from '../cutting/job.ts';
import { lifeMin, powerKwOf, torqueNm } from '../cutting/laws.ts';
import { FEED_PER_MIN, inverse, type Monomial, product } from '../cutting/monomial.ts';
import { leastSum, sumAt } from './least-sum.ts';
import { lowestIn, polygonOf } from './polygon.ts';
import { FASTEST, type Goal, pointAt, settingAt } from './search.ts';

/** What an edge, and a kilowatt-minute in the cut, are worth in minutes of cutting. */
export interface Prices {
  minPerEdge: number;
  minPerKwMin: number;
}

/** An edge takes a tool change, and a share of its cost: none for the least time, and all of it for the least cost. */
export const pricesAt = (economics: Economics, tool: Tool, costShare: number): Prices => ({
  minPerEdge:
    (economics.toolChangeMin + (costShare * (tool.edgeCost ?? 0)) / economics.machineCostPerMin) / economics.timeFactor,
  minPerKwMin: 0,
});

/** A goal whose loss is a weighted sum of two or three monomials. */
const sumGoal = (termsNear: (near: Setting) => Monomial[], weights: readonly number[]): Goal => ({
  loss: (setting) => sumAt(termsNear(setting), weights, pointAt(setting)),
  bestOf: (planes, near) => leastSum(termsNear(near), weights, planes),
});

/** Any loss that has one valley in a region. */
export const valleyGoal = (loss: Goal['loss']): Goal => ({
  loss,
  bestOf(planes) {
    const corners = polygonOf(planes);
    return corners.length > 0 ? lowestIn(corners, (point) => loss(settingAt(point))) : undefined;
  },
});

const ENDLESS: Monomial = { lnC: 200, rpm: 0, feed: 0 };

/** A tool with no law for its life does not wear. */
export const lifeOrEndless = (cut: Cut, near: Setting): Monomial => lifeMin(cut, near) ?? ENDLESS;

const NONE: Monomial = { lnC: -200, rpm: 0, feed: 0 };

/** A tool with no law for its force takes no power. */
export function powerKwOrNone(cut: Cut, near: Setting): Monomial {
  const torque = torqueNm(cut, near);
  return torque ? powerKwOf(torque) : NONE;
}

const MIN_PER_MM = inverse(FEED_PER_MIN);

/** The least minutes a millimetre, with the edge and the energy that it takes counted at their prices. */
export function pricedGoal(cut: Cut, { minPerEdge, minPerKwMin }: Prices): Goal {
  if (minPerEdge === 0 && minPerKwMin === 0) return FASTEST;
  return sumGoal(
    (near) => {
      const terms = [MIN_PER_MM, product(MIN_PER_MM, inverse(lifeOrEndless(cut, near)))];
      if (minPerKwMin !== 0) terms.push(product(MIN_PER_MM, powerKwOrNone(cut, near)));
      return terms;
    },
    [1, minPerEdge, minPerKwMin],
  );
}
