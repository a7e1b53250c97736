import type { Cut } from '../cutting/cut.ts';
import { fittedRangesOf } from '../cutting/law-forms.ts';
import { LIMITS } from '../cutting/limits/index.ts';
import { type LimitRule, limitsNear } from '../cutting/limits/limit.ts';
import { feedSpansOf, middleWithin, type Span } from '../cutting/regions.ts';
import { clamp } from '../cutting/units.ts';
import { FASTEST, halfPlane, type Optimum, search } from './search.ts';

export type { Optimum };

/** The setting with the most feed a minute that meets every limit, or undefined if none does. */
export const bestSetting = (cut: Cut, rules: readonly LimitRule[] = LIMITS): Optimum | undefined =>
  search(cut, rules, FASTEST);

/** The highest feed that the limits allow as they are at `nearFeed`. One that makes no sense allows none. */
function ceilingNear(cut: Cut, rpm: number, nearFeed: number, rules: readonly LimitRule[]) {
  let lnFeed = Infinity;
  let name = '';
  for (const limit of limitsNear(cut, { rpm, feedMmPerRev: nearFeed }, rules)) {
    const { a, b, c } = halfPlane(limit);
    const senseless = Number.isNaN(limit.quantity.lnC + limit.bound);
    const allowed = senseless ? -Infinity : b > 0 ? (c - a * Math.log(rpm)) / b : Infinity;
    if (allowed < lnFeed) {
      lnFeed = allowed;
      name = limit.name;
    }
  }
  return { feed: Math.exp(lnFeed), name };
}

const NEWTON_STEPS = 8;

function ceilingIn(cut: Cut, rpm: number, span: Span, rules: readonly LimitRule[]) {
  const fitted = fittedRangesOf(cut.tool.laws)?.feedMmPerRev;
  let near = middleWithin(span, fitted);
  let ceiling = ceilingNear(cut, rpm, near, rules);
  for (let step = 0; fitted && step < NEWTON_STEPS; step++) {
    const next = clamp(clamp(ceiling.feed, ...fitted), span.min, span.max);
    if (Math.abs(next / near - 1) < 1e-7) break;
    near = next;
    ceiling = ceilingNear(cut, rpm, near, rules);
  }
  return ceiling;
}

/**
 * The highest feed at an rpm that is given, not chosen. Only limits that a lower feed eases count, so there is
 * always an answer, though it may lie below the machine's lowest feed.
 */
export function highestFeed(cut: Cut, rpm: number, rules: readonly LimitRule[] = LIMITS): Optimum {
  let best = { feed: 0, name: '' };
  let above: string | undefined;
  for (const span of feedSpansOf(cut).toReversed()) {
    best = ceilingIn(cut, rpm, span, rules);
    if (above !== undefined && best.feed > span.max) best = { feed: span.max, name: above };
    if (best.feed >= span.min) break;
    above = best.name;
  }
  return { rpm, feedMmPerRev: best.feed, limitedBy: [best.name] };
}
