// The limits that only a live cut has.
import { chatter } from '../cutting/limits/chatter.ts';
import { atLeast, atMost, type Limit, type LimitRule } from '../cutting/limits/limit.ts';
import { ranges } from '../cutting/limits/ranges.ts';
import { bandLimits } from '../cutting/limits/spindle.ts';
import { FEED_PER_MIN, FEED_PER_REV, RPM } from '../cutting/monomial.ts';
import { type Claim, dialFactor } from './guard.ts';
import type { Reading } from './reading.ts';

export interface LiveLimits {
  firm: LimitRule[];
  /** Room beside other limits, which is given up before any of them is. */
  margins: LimitRule[];
}

interface Bounds {
  min: number;
  max: number;
}

const CHATTER_ROOM = 1.005;
const RPM_WAVER = 1.015;
/** Under G94 every speed gives the same top feed. Tilting that limit both ways makes the programmed speed the best. */
const TILT = 1e-4;

const peakLoad =
  ({ returnForceRatio, idlePercent }: Claim): LimitRule =>
  (cut, near) =>
    bandLimits(cut, near, returnForceRatio, (cut.machine.spindle.peakLoadPercent - idlePercent) / 100).map(
      ({ quantity, bound, unit }) => atMost('peakLoad', quantity, bound, unit),
    );

/** The rpm wavers with the load, and must not dip into a forbidden range. */
const clearOfChatter: LimitRule = (cut, near) =>
  chatter(cut, near).map((limit) => ({
    ...limit,
    bound: limit.bound * CHATTER_ROOM ** (limit.sense === 'atMost' ? -1 : 1),
  }));

/**
 * Under G94 the chip wavers with the rpm, and thickens when a raised speed dial is turned back. A finish keeps that
 * clear of the thickest chip, where the guard would cut feed at once.
 */
const finishRoom =
  ({ speedDialPercent }: Reading): LimitRule =>
  (cut, near) =>
    cut.operation.maxRaUm === undefined
      ? []
      : ranges(cut, near)
          .filter(({ quantity, sense }) => quantity === FEED_PER_REV && sense === 'atMost')
          .map((limit) => ({ ...limit, bound: limit.bound / RPM_WAVER / dialFactor(speedDialPercent) }));

function overrideLimits({ programmed }: Claim, { feedPerRev }: Reading, rpms: Bounds, feeds: Bounds): Limit[] {
  const [feed, unit] = feedPerRev ? [FEED_PER_REV, 'mm/rev'] : [FEED_PER_MIN, 'mm/min'];
  const topFeed = (tilt: number) =>
    atMost(
      'feedOverride',
      { lnC: -tilt * Math.log(programmed.rpm), rpm: feed.rpm + tilt, feed: feed.feed },
      feeds.max,
      unit,
    );
  return [
    atLeast('speedOverride', RPM, rpms.min, 'rpm'),
    atMost('speedOverride', RPM, rpms.max, 'rpm'),
    atLeast('feedOverride', feed, feeds.min, unit),
    ...(feedPerRev ? [0] : [-TILT, TILT]).map(topFeed),
  ];
}

/** `rpms` and `feeds` are what the overrides can reach, in mm/rev under G95 and mm/min under G94. */
export function liveLimits(claim: Claim, reading: Reading, rpms: Bounds, feeds: Bounds): LiveLimits {
  const overrides = overrideLimits(claim, reading, rpms, feeds);
  return {
    firm: [peakLoad(claim), () => overrides],
    margins: reading.feedPerRev ? [clearOfChatter] : [clearOfChatter, finishRoom(reading)],
  };
}
