// The optimiser's proposal for a claimed move: the LP, with the limits that only a live cut has, turned into overrides.
import type { Cut } from '../cutting/cut.ts';
import { lifeMin } from '../cutting/laws.ts';
import { chatter } from '../cutting/limits/chatter.ts';
import { LIMITS } from '../cutting/limits/index.ts';
import { atLeast, atMost, type Limit, type LimitRule } from '../cutting/limits/limit.ts';
import { ranges } from '../cutting/limits/ranges.ts';
import { bandLimits } from '../cutting/limits/spindle.ts';
import type { Spindle } from '../cutting/machine.ts';
import { FEED_PER_MIN, FEED_PER_REV, RPM, valueAt } from '../cutting/monomial.ts';
import { clamp } from '../cutting/units.ts';
import { NEUTRAL_PERCENT } from '../drivers/driver.ts';
import { bestSetting, highestFeed } from '../optimizer/best-setting.ts';
import { bestSettingAtPrice } from '../optimizer/optimal.ts';
import { type Claim, dialFactor, highestRpm, RPM_SLACK } from './guard.ts';
import type { Reading } from './reading.ts';
import type { PercentRange } from './settings.ts';

export interface Latitude {
  feedPercent: PercentRange;
  speedPercent: PercentRange;
  lastFeedPercent: number;
  /** The speed override last sent, and the most that it may change in this step. */
  lastSpeedPercent: number;
  speedStepPercent: number;
  /** The share of the way to the best speed that this step may go. */
  speedShare: number;
  /** In air, and until the meter has shown the cut, there is nothing to choose a speed for: this one is taken. */
  speedAsideFromCut: number | undefined;
  /** What an edge is worth, when the job follows the `optimal` schedule. */
  minPerEdge: number | undefined;
  /** With the bands that the speed is chosen by. */
  spindle: Spindle;
}

export interface Proposal {
  feedOverridePercent: number;
  speedOverridePercent: number;
  feasible: boolean;
  /** Limits that ask for a faster cut were dropped, because the others allow none. */
  eased: boolean;
  limitedBy: string[];
  /** What the LP was given, for drawing its region. */
  cut: Cut;
  rules: readonly LimitRule[];
}

const CHATTER_ROOM = 1.005;
const RPM_WAVER = 1.015;
const FEED_SLACK = 1.0015;
/** An edge at this price is spared as far as it can be. */
const PRICELESS_MIN = 1e4;
const ARRIVED_PERCENT = 0.05;
/** Under G94 every speed gives the same top feed. Tilting that limit both ways makes the programmed speed the best. */
const TILT = 1e-4;

/** Whether a limit is met by cutting slower. The others, such as a least chip or a time allowed, only ask for more. */
function protects({ name, quantity, sense }: Limit): boolean {
  const growth = quantity.feed || quantity.rpm;
  return name === 'minRpm' || name === 'minFeed' || (sense === 'atMost' ? growth > 0 : growth < 0);
}

const PROTECTIVE_LIMITS = LIMITS.map(
  (rule): LimitRule =>
    (cut, near) =>
      rule(cut, near).filter(protects),
);

const peakLoad =
  ({ returnForceRatio, idlePercent }: Claim): LimitRule =>
  (cut, near) =>
    bandLimits(cut, near, returnForceRatio, (cut.machine.spindle.peakLoadPercent - idlePercent) / 100).map((limit) => ({
      ...limit,
      name: 'peakLoad',
    }));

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

/**
 * When the slowest spindle still wears the edge too fast, the LP would turn to a lower feed. But where life grows
 * more slowly than feed falls, that makes each part take longer and wear the edge more. The schedule then gives way.
 */
function reachableLifeMin(cut: Cut, rules: readonly LimitRule[], rpm: number, programmedMmPerRev: number) {
  const slowest = { rpm, feedMmPerRev: programmedMmPerRev };
  const life = lifeMin(cut, slowest);
  if (!life || cut.lifeMin === undefined || life.feed <= -1 || valueAt(life, slowest) >= cut.lifeMin)
    return cut.lifeMin;
  const feedMmPerRev = Math.min(
    programmedMmPerRev,
    highestFeed({ ...cut, lifeMin: undefined }, rpm, rules).feedMmPerRev,
  );
  return Math.min(cut.lifeMin, valueAt(life, { rpm, feedMmPerRev }) * (1 - 1e-6));
}

/** Where the limits conflict, those that only ask for more give way first, and then the schedule. */
function solve(cut: Cut, liveRules: readonly LimitRule[], minPerEdge: number | undefined) {
  const bestWithin = (rules: readonly LimitRule[]) =>
    minPerEdge === undefined ? bestSetting(cut, rules) : bestSettingAtPrice(cut, minPerEdge, rules);
  const all = [...LIMITS, ...liveRules];
  const whole = bestWithin(all);
  if (whole) return { best: whole, eased: false, cut, rules: all };
  const rules = [...PROTECTIVE_LIMITS, ...liveRules];
  const best = bestWithin(rules);
  if (best || cut.lifeMin === undefined) return { best, eased: true, cut, rules };
  const unscheduled = { ...cut, lifeMin: undefined };
  return { best: bestSettingAtPrice(unscheduled, PRICELESS_MIN, rules), eased: false, cut: unscheduled, rules };
}

export function propose(claim: Claim, reading: Reading, latitude: Latitude): Proposal {
  const { programmed } = claim;
  const aside = latitude.speedAsideFromCut !== undefined;
  const rpmPerPercent = (programmed.rpm * dialFactor(reading.speedDialPercent)) / NEUTRAL_PERCENT;
  const programmedFeed = programmed.feedMmPerRev * (reading.feedPerRev ? 1 : programmed.rpm);
  const feedPerPercent = (programmedFeed * dialFactor(reading.feedDialPercent)) / NEUTRAL_PERCENT;
  const rpmAt = (percent: number) => (programmed.rpm * reading.speedDialPercent * percent) / NEUTRAL_PERCENT ** 2;

  const feedPercentFor = (feedMmPerRev: number, speedPercent: number) =>
    (feedMmPerRev * (reading.feedPerRev ? 1 : rpmAt(Math.min(speedPercent, reading.speedOverridePercent)))) /
    feedPerPercent;

  // Under G96 the programmed rpm can pass the limit at which the control itself holds the spindle.
  const lowestRpm = Math.min(
    rpmPerPercent * latitude.speedPercent.min,
    Math.max(highestRpm(claim.cut), reading.rpm / RPM_SLACK),
  );
  const [feed, feedUnit] = reading.feedPerRev ? [FEED_PER_REV, 'mm/rev'] : [FEED_PER_MIN, 'mm/min'];
  const overrideLimits = [
    atLeast('speedOverride', RPM, lowestRpm, 'rpm'),
    atMost('speedOverride', RPM, rpmPerPercent * latitude.speedPercent.max, 'rpm'),
    atLeast('feedOverride', feed, feedPerPercent * latitude.feedPercent.min, feedUnit),
    ...(reading.feedPerRev ? [0] : [-TILT, TILT]).map((tilt) =>
      atMost(
        'feedOverride',
        { ...feed, lnC: -tilt * Math.log(programmed.rpm), rpm: feed.rpm + tilt },
        feedPerPercent * latitude.feedPercent.max,
        feedUnit,
      ),
    ),
  ];
  const liveRules = [
    peakLoad(claim),
    clearOfChatter,
    () => overrideLimits,
    ...(reading.feedPerRev ? [] : [finishRoom(reading)]),
  ];
  const rules = [...LIMITS, ...liveRules];
  const life = aside ? undefined : reachableLifeMin(claim.cut, rules, lowestRpm, programmed.feedMmPerRev);
  const { machine } = claim.cut;
  const cut = {
    ...claim.cut,
    lifeMin: life,
    machine: { ...machine, spindle: { ...machine.spindle, bands: latitude.spindle.bands } },
  };
  const { best, eased, ...solved } = solve(cut, liveRules, aside ? undefined : latitude.minPerEdge);

  // The spindle is slow to reach the optimum, and meanwhile the feed must suit the speed that it has. Tool life is
  // left out here: it is an average, which a few seconds do not spoil.
  const now = highestFeed({ ...claim.cut, lifeMin: undefined }, rpmAt(reading.speedOverridePercent), rules);
  const { lastSpeedPercent, speedStepPercent } = latitude;
  const towards = (percent: number) =>
    clamp(percent, lastSpeedPercent - speedStepPercent, lastSpeedPercent + speedStepPercent);
  if (!best) {
    // A slower spindle eases every limit but torque: force rises a little as speed falls. Under G94 it thickens the chip.
    const speedOverridePercent = towards(
      now.limitedBy.includes('torque') || !reading.feedPerRev ? lastSpeedPercent : latitude.speedPercent.min,
    );
    return {
      feedOverridePercent: latitude.feedPercent.min,
      speedOverridePercent,
      feasible: false,
      eased: false,
      limitedBy: now.limitedBy,
      ...solved,
    };
  }

  // A slower spindle leaves a rougher surface, so it waits for a feed that can only come down slowly.
  const tooRough =
    now.limitedBy.includes('roughness') &&
    latitude.lastFeedPercent > feedPercentFor(now.feedMmPerRev, lastSpeedPercent) * FEED_SLACK;
  const wayPercent = best.rpm / rpmPerPercent - lastSpeedPercent;
  const easedPercent =
    lastSpeedPercent + wayPercent * (Math.abs(wayPercent) < ARRIVED_PERCENT ? 1 : latitude.speedShare);
  const speedOverridePercent = towards(
    latitude.speedAsideFromCut ?? (tooRough ? Math.max(easedPercent, lastSpeedPercent) : easedPercent),
  );
  const bound = aside || now.feedMmPerRev < best.feedMmPerRev * 0.99 ? now : best;
  const feedMmPerRev = Math.max(Math.min(now.feedMmPerRev, bound.feedMmPerRev), claim.cut.machine.feed.minMmPerRev);

  return {
    feedOverridePercent: feedPercentFor(feedMmPerRev, speedOverridePercent),
    speedOverridePercent,
    feasible: true,
    eased,
    limitedBy: bound.limitedBy,
    ...solved,
  };
}
