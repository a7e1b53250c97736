// The best setting for any goal: solve each region over (ln n, ln s) and keep the best.
import type { Cut, Setting } from '../cutting/cut.ts';
import { fittedRangesOf } from '../cutting/law-forms.ts';
import { isBroken, type Limit, type LimitRule, limitsNear } from '../cutting/limits/limit.ts';
import { FEED_PER_REV, RPM } from '../cutting/monomial.ts';
import { type Region, regionsOf, type Span, settingIn } from '../cutting/regions.ts';
import { clamp } from '../cutting/units.ts';
import { type HalfPlane, solveLp } from './lp.ts';
import { type Point, roomAt } from './polygon.ts';

export interface Optimum extends Setting {
  limitedBy: string[];
}

export interface Goal {
  /** What is to be made least. */
  loss(setting: Setting): number;
  /** The point of least loss that the half-planes allow, with the laws as they are at `near`. */
  bestOf(planes: readonly HalfPlane[], near: Setting): Point | undefined;
}

export const settingAt = ({ x, y }: Point): Setting => ({ rpm: Math.exp(x), feedMmPerRev: Math.exp(y) });

export const pointAt = ({ rpm, feedMmPerRev }: Setting): Point => ({ x: Math.log(rpm), y: Math.log(feedMmPerRev) });

/** The most feed a minute. */
export const FASTEST: Goal = {
  loss: ({ rpm, feedMmPerRev }) => 1 / (rpm * feedMmPerRev),
  bestOf(planes) {
    const result = solveLp(planes);
    return result.status === 'optimal' ? result : undefined;
  },
};

const NOTHING: HalfPlane = { a: 0, b: 0, c: -1 };
const ANYTHING: HalfPlane = { a: 0, b: 0, c: 1 };

/** A limit that a live cut has made meaningless allows nothing, unless it is only infinitely far away. */
export function halfPlane({ quantity, sense, bound }: Limit): HalfPlane {
  const sign = sense === 'atMost' ? 1 : -1;
  const plane = { a: sign * quantity.rpm, b: sign * quantity.feed, c: sign * (Math.log(bound) - quantity.lnC) };
  if (Number.isFinite(plane.a + plane.b + plane.c)) return plane;
  return plane.c === Infinity ? ANYTHING : NOTHING;
}

const box = (low: Point, high: Point): HalfPlane[] => [
  { a: -1, b: 0, c: -low.x },
  { a: 1, b: 0, c: high.x },
  { a: 0, b: -1, c: -low.y },
  { a: 0, b: 1, c: high.y },
];

export const wallsOf = ({ rpm, feed }: Region): HalfPlane[] =>
  box({ x: Math.log(rpm.min), y: Math.log(feed.min) }, { x: Math.log(rpm.max), y: Math.log(feed.max) });

/** Rounding must not carry a setting over a wall, into another band or feed range. */
export const settingWithin = ({ rpm, feed }: Region, { x, y }: Point): Setting => ({
  rpm: clamp(Math.exp(x), rpm.min, rpm.max),
  feedMmPerRev: clamp(Math.exp(y), feed.min, feed.max),
});

const MOST_STEPS = 60;
const SETTLED = 1e-4;
const EASINGS = [0.01, 0.04, 0.16, 0.64, 2.56];

/**
 * Curved limits are replaced by their tangents again and again. The reach of a step is halved whenever the steps
 * turn back, so the search also settles on an optimum that is no corner.
 */
function followCurves(cut: Cut, rules: readonly LimitRule[], goal: Goal, region: Region): Candidate | undefined {
  const walls = wallsOf(region);
  let near = settingIn(cut, region);
  let [reach, misses, last] = [1, 0, { x: 0, y: 0 }];
  for (let count = 0; count < MOST_STEPS; count++) {
    const planes = limitsNear(cut, near, rules).map(halfPlane);
    const { x, y } = pointAt(near);
    const within = box({ x: x - reach, y: y - reach }, { x: x + reach, y: y + reach });
    let point = goal.bestOf([...walls, ...within, ...planes], near);
    const found = point !== undefined;
    // Tangents taken far from the answer can shut it out, so move to where they nearly agree and look again.
    if (!found && ++misses > 2) return undefined;
    for (const easing of EASINGS) {
      point ??= FASTEST.bestOf([...walls, ...planes.map(({ a, b, c }) => ({ a, b, c: c + easing }))], near);
    }
    if (!point) return undefined;
    const step = { x: point.x - x, y: point.y - y };
    const size = Math.max(Math.abs(step.x), Math.abs(step.y));
    near = settingWithin(region, point);
    if (found && size < SETTLED) break;
    if (found && step.x * last.x + step.y * last.y < 0) reach = size / 2;
    last = found ? step : { x: 0, y: 0 };
  }
  const limits = limitsNear(cut, near, rules);
  return limits.some((limit) => isBroken(limit, near)) ? undefined : { region, setting: near, limits };
}

/** Clear of the LP's own tolerance. */
const CLEARLY = 1 + 1e-6;

/** Whether a bound on rpm alone, or on feed alone, leaves nothing of a region. */
function shutsOut({ quantity, sense, bound }: Limit, { rpm, feed }: Region): boolean {
  const span = quantity === RPM ? rpm : quantity === FEED_PER_REV && feed;
  return span && (sense === 'atMost' ? bound * CLEARLY < span.min : bound > span.max * CLEARLY);
}

/**
 * A region's limits in the rules' order, unless one shuts it out. The last rules are asked first: they are the plain
 * ranges, which in a live cut leave few regions for which the laws must be worked out.
 */
function limitsIn(cut: Cut, rules: readonly LimitRule[], region: Region, near: Setting): Limit[] | undefined {
  const backwards: Limit[] = [];
  for (let index = rules.length - 1; index >= 0; index--) {
    const limits = (rules[index] as LimitRule)(cut, near);
    for (let at = limits.length - 1; at >= 0; at--) {
      const limit = limits[at] as Limit;
      if (shutsOut(limit, region)) return undefined;
      backwards.push(limit);
    }
  }
  return backwards.reverse();
}

/** The best setting in one region, with the limits as they are there. */
interface Candidate {
  region: Region;
  setting: Setting;
  limits: Limit[];
}

export function bestInRegion(cut: Cut, rules: readonly LimitRule[], goal: Goal, region: Region): Candidate | undefined {
  if (fittedRangesOf(cut.tool.laws)) return followCurves(cut, rules, goal, region);
  const near = settingIn(cut, region);
  const limits = limitsIn(cut, rules, region, near);
  if (!limits) return undefined;
  const planes = wallsOf(region);
  for (const limit of limits) planes.push(halfPlane(limit));
  const point = goal.bestOf(planes, near);
  return point && { region, setting: settingWithin(region, point), limits };
}

/** Within a hundredth of a percent. */
const BINDING = 1e-4;

function noteWalls({ min, max, minName, maxName }: Span, value: number, names: Set<string>): void {
  if (minName && value < min * (1 + BINDING)) names.add(minName);
  if (maxName && value > max * (1 - BINDING)) names.add(maxName);
}

export function bindingAt(limits: readonly Limit[], setting: Setting): Set<string> {
  const point = pointAt(setting);
  const names = new Set<string>();
  for (const limit of limits) {
    if (roomAt(halfPlane(limit), point) < BINDING) names.add(limit.name);
  }
  return names;
}

export function optimumOf({ region, setting, limits }: Candidate): Optimum {
  const names = bindingAt(limits, setting);
  noteWalls(region.rpm, setting.rpm, names);
  noteWalls(region.feed, setting.feedMmPerRev, names);
  return { rpm: setting.rpm, feedMmPerRev: setting.feedMmPerRev, limitedBy: [...names] };
}

export function search(
  cut: Cut,
  rules: readonly LimitRule[],
  goal: Goal,
  regions = regionsOf(cut),
): Optimum | undefined {
  let best: Candidate | undefined;
  let least = Infinity;
  for (const region of regions) {
    const found = bestInRegion(cut, rules, goal, region);
    if (!found) continue;
    const loss = goal.loss(found.setting);
    // Regions come slowest spindle first, and a tie stays with the first.
    if (!best || loss < least - 1e-12 * Math.abs(least)) {
      best = found;
      least = loss;
    }
  }
  return best && optimumOf(best);
}
