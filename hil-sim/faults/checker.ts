// The ten control rules, judged from what the lathe really did and what was written to it. Nothing here comes from
// the controller. A write is judged against the truth at its read; while reads are bad, rule 7 takes over, and while
// writes are lost, rule 10.

import { badDataEndsBoost } from './rules/bad-data.ts';
import { onlyClaimedMoves } from './rules/claims.ts';
import { withinLimits } from './rules/limits.ts';
import { monitorWritesNothing } from './rules/monitor.ts';
import { operatorWins } from './rules/operator.ts';
import { overloadAnswered } from './rules/overload.ts';
import { gradual } from './rules/ramps.ts';
import { safeStop } from './rules/stop.ts';
import { threadsUntouched } from './rules/threads.ts';
import { noWindUp } from './rules/wind-up.ts';
import type { Trace } from './trace.ts';
import type { Finding, Write } from './truth.ts';

/** In the order of their numbers. */
const RULES = [
  monitorWritesNothing,
  onlyClaimedMoves,
  threadsUntouched,
  operatorWins,
  withinLimits,
  gradual,
  badDataEndsBoost,
  noWindUp,
  overloadAnswered,
  safeStop,
];

/** What a finding has in common with others of its kind. */
export const kindOf = ({ what }: Finding) => what.replace(/ \(.*/, '');

/** The first finding of each kind. */
export function check(trace: Trace): (Finding & { rule: number })[] {
  const writes = trace.polls.filter((poll): poll is Write => poll.command !== undefined);
  return RULES.flatMap((rule, index) => {
    const firsts = new Map<string, Finding>();
    for (const finding of rule(trace, writes)) {
      const key = `${kindOf(finding)} ${finding.unavoidable}`;
      if (!firsts.has(key)) firsts.set(key, finding);
    }
    return [...firsts.values()].map((finding) => ({ ...finding, rule: index + 1 }));
  });
}
