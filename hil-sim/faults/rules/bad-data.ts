// Rule 7: bad data ends a boost.
import { GAP_MS, LANDING_MS } from '../allowances.ts';
import type { Trace } from '../trace.ts';
import { boosts, feeding, found, type Rule, STALE_MS, type Write } from '../truth.ts';

/** Bad readings that a sound machine could have given too. */
function whyUnseen({ plan }: Trace, bad: Write[]) {
  const has = (kind: Write['flaw']) => bad.some(({ flaw }) => flaw === kind);
  if (has('frozenLoad') && plan.scenario.lathe.meterNoisePercent === 0)
    return 'a meter with no noise froze, which looks like a steady cut';
  return has('zeroLoad') && bad.some(({ first }) => first)
    ? 'the load read zero from a restart on, when no idle load was known to tell that from air'
    : undefined;
}

export const badDataEndsBoost: Rule = function* (trace, writes) {
  let bad: Write[] = [];
  for (const [index, write] of writes.entries()) {
    const before = writes[index - 1];
    const { command } = write;
    if ((write.first || write.atMs - (before?.atMs ?? 0) > GAP_MS) && boosts(command))
      yield found(write, 'a boost straight after a gap or a restart');
    bad = write.flaw ? [...bad, write] : [];
    if (!bad[0] || bad.length < 3 || write.atMs + LANDING_MS - bad[0].frame.atMs <= STALE_MS) continue;
    const unseen = whyUnseen(trace, bad);
    if (boosts(command)) yield found(write, `a boost on ${write.flaw} data`, unseen);
    else if (
      feeding(write.frame) &&
      write.frame.depthMm > 0 &&
      before &&
      command.feedOverridePercent >
        Math.max(before.command.feedOverridePercent, write.frame.inForce.feedOverridePercent)
    )
      yield found(write, `feed rose in the cut on ${write.flaw} data`, unseen);
  }
};
