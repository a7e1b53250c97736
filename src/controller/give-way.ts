// The best setting of a live cut, and what gives way when no setting meets every limit.
import { type Cut, changedCut } from '../cutting/cut.ts';
import { lifeMin } from '../cutting/laws.ts';
import { LIMITS } from '../cutting/limits/index.ts';
import type { Limit, LimitRule } from '../cutting/limits/limit.ts';
import { valueAt } from '../cutting/monomial.ts';
import { bestSetting, highestFeed } from '../optimizer/best-setting.ts';
import { bestSettingAtPrice } from '../optimizer/optimal.ts';
import type { LiveLimits } from './live-limits.ts';

/** An edge at this price is spared as far as it can be. */
const PRICELESS_MIN = 1e4;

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

/**
 * When the slowest spindle still wears the edge too fast, the LP would turn to a lower feed. But where life grows
 * more slowly than feed falls, that makes each part take longer and wear the edge more. The schedule then gives way.
 */
export function reachableLifeMin(cut: Cut, rules: readonly LimitRule[], rpm: number, programmedMmPerRev: number) {
  const slowest = { rpm, feedMmPerRev: programmedMmPerRev };
  const life = lifeMin(cut, slowest);
  if (!life || cut.lifeMin === undefined || life.feed <= -1 || valueAt(life, slowest) >= cut.lifeMin)
    return cut.lifeMin;
  const feedMmPerRev = Math.min(
    programmedMmPerRev,
    highestFeed(changedCut(cut, { lifeMin: undefined }), rpm, rules).feedMmPerRev,
  );
  return Math.min(cut.lifeMin, valueAt(life, { rpm, feedMmPerRev }) * (1 - 1e-6));
}

export const everyRule = ({ firm, margins }: LiveLimits): LimitRule[] => [...LIMITS, ...firm, ...margins];

/** The margins give way first, then the limits that only ask for more, and then the schedule. */
export function solve(cut: Cut, live: LiveLimits, minPerEdge: number | undefined) {
  const within = (rules: readonly LimitRule[], eased: boolean) => {
    const best = minPerEdge === undefined ? bestSetting(cut, rules) : bestSettingAtPrice(cut, minPerEdge, rules);
    return best && { best, eased, cut, rules };
  };
  const whole = within(everyRule(live), false) ?? within(LIMITS.concat(live.firm), false);
  if (whole) return whole;
  const rules = PROTECTIVE_LIMITS.concat(live.firm);
  const unscheduled = changedCut(cut, { lifeMin: undefined });
  const sparing = () => (cut.lifeMin === undefined ? undefined : bestSettingAtPrice(unscheduled, PRICELESS_MIN, rules));
  return within(rules, true) ?? { best: sparing(), eased: false, cut: unscheduled, rules };
}
