// The handbook's way, one decision after another. It never goes back to the finish, so it can break a limit.
import type { Cut } from '../../cutting/cut.ts';
import type { Limit } from '../../cutting/limits/limit.ts';
import { rpmFor } from '../../cutting/units.ts';
import { highestFeed } from '../best-setting.ts';
import { type Choice, choiceOf, choose } from '../choice.ts';
import { cutAtWear, type EdgePlan, held, type Task } from '../edge-plan.ts';
import { onSteps } from '../gear-steps.ts';
import { heldFeed, only, type Rules } from '../rules.ts';
import { FASTEST, search } from '../search.ts';

/** Feed tables know neither the speed nor the wear. They are assumed to be for a new edge at this speed. */
const TABLE_SPEED_M_PER_MIN = 100;
const MET_BY_SPEED = ['toolLife', 'power', 'temperature', 'feedRate', 'chatter'];
const MOST_CHECKS = 20;

/** Those that the handbook meets by speed, and every ceiling on speed that no feed could meet. */
const decidesSpeed = (name: string, { quantity, sense }: Limit): boolean =>
  MET_BY_SPEED.includes(name) || (sense === 'atMost' && quantity.feed === 0 && quantity.rpm > 0);

function settableFeed({ machine: { feed } }: Cut, wanted: number): number {
  const steps = feed.stepsMmPerRev;
  return steps?.findLast((step) => step <= wanted * (1 + 1e-9)) ?? steps?.[0] ?? Math.max(wanted, feed.minMmPerRev);
}

function speedFor(cut: Cut, rules: Rules, feedMmPerRev: number) {
  const { stepsRpm, minRpm } = cut.machine.spindle;
  const limits = [...only(rules, decidesSpeed), heldFeed(feedMmPerRev)];
  const found = onSteps(cut, limits, FASTEST, search(cut, limits, FASTEST));
  if (!found || found.rpm < minRpm) return { rpm: stepsRpm?.[0] ?? minRpm, limitedBy: ['minRpm'] };
  return { rpm: found.rpm, limitedBy: found.limitedBy.filter((name) => name !== 'heldFeed') };
}

function sequentialChoice(cut: Cut, rules: Rules): Choice {
  const tableRpm = rpmFor(TABLE_SPEED_M_PER_MIN, cut.diameterMm);
  const strength = only(rules, (name, limit) => name !== 'roughness' && !decidesSpeed(name, limit));
  const candidates = [
    { feedMmPerRev: cut.operation.handbook?.feedMmPerRev ?? Infinity, limitedBy: ['tableFeed'] },
    highestFeed(
      cutAtWear(cut, 0, undefined),
      tableRpm,
      only(rules, (name) => name === 'roughness'),
    ),
    highestFeed(
      cut,
      tableRpm,
      only(strength, (name) => name !== 'torque' && name !== 'chuckGrip'),
    ),
  ];
  let feed = candidates.reduce((lowest, next) => (next.feedMmPerRev < lowest.feedMmPerRev ? next : lowest));
  for (let checks = 0; ; checks++) {
    const feedMmPerRev = settableFeed(cut, feed.feedMmPerRev);
    const { rpm, limitedBy } = speedFor(cut, rules, feedMmPerRev);
    const allowed = highestFeed(cut, rpm, strength);
    if (checks === MOST_CHECKS || settableFeed(cut, allowed.feedMmPerRev) >= feedMmPerRev * (1 - 1e-9)) {
      return choiceOf(cut, rules, { rpm, feedMmPerRev, limitedBy: [...limitedBy, ...feed.limitedBy] });
    }
    feed = allowed;
  }
}

export function sequential({ cuts, rules }: Task): EdgePlan {
  // An impossible job is refused here as by any other method.
  for (const cut of cuts) choose(cut, rules, FASTEST);
  return held(cuts.map((cut) => sequentialChoice(cut, rules)));
}
