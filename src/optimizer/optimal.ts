// The best schedule over an edge's life. For a trial cost per part λ, each state of wear gets the setting that earns
// most over it, (λ·n·s/L - E·C)·T; λ is then worked out again from that path, until it settles.
import { type Cut, plannedCut } from '../cutting/cut.ts';
import { type Job, type Operation, travelMm } from '../cutting/job.ts';
import { wears } from '../cutting/law-forms.ts';
import { LIMITS } from '../cutting/limits/index.ts';
import type { Machine } from '../cutting/machine.ts';
import { clamp } from '../cutting/units.ts';
import { LIFE_POINTS } from '../cutting/wear-curve.ts';
import { type Choice, choose } from './choice.ts';
import {
  cutAtWear,
  type EdgePlan,
  edgeLifeMin,
  type Method,
  meanUses,
  partShares,
  sumOf,
  type Task,
  type Use,
  useOf,
} from './edge-plan.ts';
import { NoSetting } from './errors.ts';
import { type Prices, pricedGoal, pricesAt } from './goals.ts';
import { leastPrice } from './least-price.ts';
import { constant } from './methods/constant.ts';
import { stabilised } from './methods/stabilised.ts';
import type { Rules } from './rules.ts';
import { type Optimum, search } from './search.ts';

const MOST_ROUNDS = 30;
const SETTLED = 1e-8;
const RATIOS = [0.1, 10] as const;
/** A path that outlasts the stated life by more than this share has jumped over it. */
const GAP = 1e-4;

/** What a part costs, in minutes of cutting. */
const worthMin = (use: Use, { minPerEdge, minPerKwMin }: Prices): number =>
  use.cuttingMin + minPerEdge * use.edges + minPerKwMin * use.cuttingKwMin;

const meanUse = (plan: EdgePlan): Use => sumOf(meanUses(plan));

/** For each point of the life, the passes with that wear. */
const wornCuts = ({ cuts }: Task, floorMin?: number): Cut[][] =>
  LIFE_POINTS.map(({ usedShare }) => cuts.map((cut) => cutAtWear(cut, usedShare, floorMin)));

/**
 * Earning most at one wear is the same as cutting most cheaply there with the edge at a price of its own:
 * what a part earns over the share of the edge that it takes. In that form it serves several passes at once.
 */
function bestPath(worn: Cut[][], rules: Rules, prices: Prices, startRatios: number[] = []) {
  const pathAt = (ratios: number[]) => {
    const plan = LIFE_POINTS.map(({ usedShare, weight }, index) => {
      const here = { minPerEdge: prices.minPerEdge * (ratios[index] ?? 1), minPerKwMin: prices.minPerKwMin };
      return {
        usedShare,
        weight,
        choices: (worn[index] ?? []).map((cut) => choose(cut, rules, pricedGoal(cut, here))),
      };
    });
    const uses = plan.map(({ choices }) => sumOf(choices.map(useOf)));
    const use = sumOf(uses, partShares(plan, uses));
    const partMin = worthMin(use, prices);
    const nextRatios = uses.map((here) => 1 + (partMin - worthMin(here, prices)) / (here.edges * prices.minPerEdge));
    return { plan, use, partMin, nextRatios, minPerEdge: prices.minPerEdge };
  };
  let best = pathAt(startRatios);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { partMin } = best;
    const next = pathAt(best.nextRatios);
    if (next.partMin < partMin) best = next;
    if (!(next.partMin < partMin * (1 - SETTLED))) break;
  }
  return best;
}

/** An edge's price is only ever scaled, so even a free one needs a trace of it. */
const atLeastATrace = (prices: Prices): Prices => ({ ...prices, minPerEdge: Math.max(prices.minPerEdge, 1e-6) });

/** The stated life is demanded of the whole path, by pricing the edge up until it lasts that long. */
function bestLastingPath(task: Task, prices: Prices) {
  const lifeMin = task.cuts[0]?.lifeMin;
  const worn = wornCuts(task);
  if (!lifeMin) return { ...bestPath(worn, task.rules, atLeastATrace(prices)), raised: false, surplus: 0 };
  let ratios: number[] = [];
  return leastPrice(prices.minPerEdge, lifeMin, (minPerEdge) => {
    const path = bestPath(worn, task.rules, { ...prices, minPerEdge }, ratios);
    ratios = path.nextRatios.map((ratio) => clamp(ratio, ...RATIOS));
    return { ...path, surplus: Math.log(edgeLifeMin(path.use) / lifeMin) };
  });
}

const limitedByLife = (choice: Choice): Choice => ({
  ...choice,
  setting: { ...choice.setting, limitedBy: ['toolLife', ...choice.setting.limitedBy] },
});

export const optimal: Method = (task, prices) => {
  const path = bestLastingPath(task, prices);
  const plans = path
    ? [path.plan.map((moment) => (path.raised ? { ...moment, choices: moment.choices.map(limitedByLife) } : moment))]
    : [];
  const faces = task.cuts.some(({ operation }) => operation.kind === 'face');
  if (path && !(path.raised && path.surplus > GAP) && !faces) return plans[0] as EdgePlan;
  // Gear steps and bands leave gaps that no price can aim at, and a face is only priced at its rim,
  // so the simpler ways to keep the life are tried too.
  const rivals = [
    () => bestPath(wornCuts(task, task.cuts[0]?.lifeMin), task.rules, atLeastATrace(prices)).plan,
    () => stabilised(task),
    () => constant(task, prices),
  ];
  let conflict: unknown;
  for (const rival of rivals) {
    try {
      plans.push(rival());
    } catch (error) {
      if (!(error instanceof NoSetting)) throw error;
      conflict = error;
    }
  }
  if (plans.length === 0) throw conflict;
  const worth = (plan: EdgePlan) => worthMin(meanUse(plan), prices);
  return plans.reduce((best, plan) => (worth(plan) < worth(best) * (1 - 1e-5) ? plan : best));
};

/** What an edge is worth at each point of its life, in minutes of cutting. */
export type EdgePrices = readonly number[];

/**
 * The prices on the best path of one operation taken alone, on a stepless machine. They are higher where the tool's
 * stated life binds. Undefined without economics, or if there is no such path.
 */
export function optimalEdgePrices(machine: Machine, job: Job, operation: Operation): EdgePrices | undefined {
  const { economics } = job;
  const stepless = {
    ...machine,
    spindle: { ...machine.spindle, stepsRpm: undefined },
    feed: { ...machine.feed, stepsMmPerRev: undefined },
  };
  // The daemon prices each millimetre of a face by itself, as it does a turn.
  const straight: Operation =
    operation.kind === 'face' ? { ...operation, kind: 'turn', lengthMm: travelMm(operation) } : operation;
  const cut = plannedCut(stepless, job, straight);
  if (!economics || !wears(cut.tool.laws)) return undefined;
  try {
    const path = bestLastingPath({ tool: cut.tool, cuts: [cut], rules: LIMITS }, pricesAt(economics, cut.tool, 1));
    return path?.nextRatios.map((ratio) => path.minPerEdge * clamp(ratio, ...RATIOS));
  } catch (error) {
    if (error instanceof NoSetting) return undefined;
    throw error;
  }
}

export function edgePriceAt(prices: EdgePrices, usedShare: number): number {
  const place = clamp(usedShare, 0, 1) * (prices.length - 1);
  const below = prices[Math.floor(place)] ?? 0;
  const above = prices[Math.ceil(place)] ?? 0;
  return below + (above - below) * (place % 1);
}

/**
 * The cheapest setting for a millimetre with the edge at this price; `cut.lifeMin`, if set, is a floor on the life.
 * In the planned cut that is the best path's setting. In lighter or heavier stock an edge is still worth the same.
 */
export const bestSettingAtPrice = (cut: Cut, minPerEdge: number, rules: Rules = LIMITS): Optimum | undefined =>
  search(cut, rules, pricedGoal(cut, { minPerEdge, minPerKwMin: 0 }));
