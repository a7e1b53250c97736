// Ways to derive one set of limits from another.
import { atLeast, atMost, type Limit, type LimitRule, limitsNear } from '../cutting/limits/limit.ts';
import { FEED_PER_REV } from '../cutting/monomial.ts';

export type Rules = readonly LimitRule[];

export const only = (rules: Rules, wanted: (name: string, limit: Limit) => boolean): Rules => [
  (cut, near) => limitsNear(cut, near, rules).filter((limit) => wanted(limit.name, limit)),
];

/** The named limit with its ceiling times `up`, or its floor times `down`. */
export function eased(rules: Rules, name: string, up: number, down = 1 / up): Rules {
  const ease = (limit: Limit): Limit =>
    limit.name === name ? { ...limit, bound: limit.bound * (limit.sense === 'atMost' ? up : down) } : limit;
  return [(cut, near) => limitsNear(cut, near, rules).map(ease)];
}

export const feedAtMost =
  (name: string, feedMmPerRev: number): LimitRule =>
  () => [atMost(name, FEED_PER_REV, feedMmPerRev, 'mm/rev')];

export const heldFeed =
  (feedMmPerRev: number): LimitRule =>
  () =>
    [atMost, atLeast].map((limit) => limit('heldFeed', FEED_PER_REV, feedMmPerRev, 'mm/rev'));
