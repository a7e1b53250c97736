// The optimiser's proposal for a claimed move: the LP's best setting, turned into overrides.
import { type Cut, changedCut } from '../cutting/cut.ts';
import type { LimitRule } from '../cutting/limits/limit.ts';
import type { Spindle } from '../cutting/machine.ts';
import { clamp } from '../cutting/units.ts';
import { NEUTRAL_PERCENT } from '../drivers/driver.ts';
import { highestFeed, type Optimum } from '../optimizer/best-setting.ts';
import { everyRule, reachableLifeMin, solve } from './give-way.ts';
import { type Claim, dialFactor, highestRpm, RPM_SLACK } from './guard.ts';
import { liveLimits } from './live-limits.ts';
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
  /** The force that the meter cannot rule out, as a ratio to the law's. */
  possibleForceRatio: number;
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

/** A feed this little over the roughness limit is rounding. */
const FEED_SLACK = 1.0015;
/** The speed eases into its aim until it is this near. */
const ARRIVED_PERCENT = 0.05;
/** Force that the meter cannot rule out is no reason to cut slower than the program, but none to cut faster either. */
function highestFeedNow(
  { cut, programmed }: Claim,
  rpm: number,
  rules: readonly LimitRule[],
  possibleRatio: number,
): Optimum {
  const likely = highestFeed(changedCut(cut, { lifeMin: undefined }), rpm, rules);
  if (possibleRatio <= cut.found.worstForceRatio || likely.feedMmPerRev <= programmed.feedMmPerRev) return likely;
  const found = { ...cut.found, worstForceRatio: possibleRatio };
  const sure = highestFeed(changedCut(cut, { lifeMin: undefined, found }), rpm, rules);
  return { ...sure, feedMmPerRev: Math.max(sure.feedMmPerRev, programmed.feedMmPerRev) };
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
  const rpms = { min: lowestRpm, max: rpmPerPercent * latitude.speedPercent.max };
  const feeds = { min: feedPerPercent * latitude.feedPercent.min, max: feedPerPercent * latitude.feedPercent.max };
  const live = liveLimits(claim, reading, rpms, feeds);
  const rules = everyRule(live);
  const life = aside ? undefined : reachableLifeMin(claim.cut, rules, lowestRpm, programmed.feedMmPerRev);
  const { machine } = claim.cut;
  const cut = changedCut(claim.cut, {
    lifeMin: life,
    machine: { ...machine, spindle: { ...machine.spindle, bands: latitude.spindle.bands } },
  });
  const solved = solve(cut, live, aside ? undefined : latitude.minPerEdge);

  const { best } = solved;

  // The spindle is slow to reach the optimum, and meanwhile the feed must suit the speed that it has. Tool life is
  // left out here: it is an average, which a few seconds do not spoil.
  const now = highestFeedNow(claim, rpmAt(reading.speedOverridePercent), rules, latitude.possibleForceRatio);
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
      cut: solved.cut,
      rules: solved.rules,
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
    eased: solved.eased,
    limitedBy: bound.limitedBy,
    cut: solved.cut,
    rules: solved.rules,
  };
}
