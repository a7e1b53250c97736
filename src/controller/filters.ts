/** One step of a first-order lag. */
export const lagged = (value: number, input: number, elapsedMs: number, lagMs: number): number =>
  lagMs > 0 ? input + (value - input) * Math.exp(-elapsedMs / lagMs) : input;

interface Bucket {
  low: number;
  high: number;
}

/** The lowest and highest value over a sliding window, in fixed memory. It looks back up to a quarter further. */
export interface Recent extends Bucket {
  /** Whether a whole window has been seen. */
  full: boolean;
  open: Bucket;
  openMs: number;
  closed: readonly Bucket[];
}

const BUCKETS = 4;
const NOTHING: Bucket = { low: Infinity, high: -Infinity };

export const NO_RECENT: Recent = { ...NOTHING, full: false, open: NOTHING, openMs: 0, closed: [] };

export function withRecent(recent: Recent, value: number, elapsedMs: number, windowMs: number): Recent {
  let open = { low: Math.min(recent.open.low, value), high: Math.max(recent.open.high, value) };
  let { closed } = recent;
  let openMs = recent.openMs + elapsedMs;
  if (openMs >= windowMs / BUCKETS) {
    // A long step closes several buckets, so that a slow link does not stretch the window.
    const count = Math.min(Math.floor((openMs * BUCKETS) / windowMs), BUCKETS / 2);
    const kept = closed.slice(Math.max(closed.length + count - BUCKETS, 0));
    for (let added = 0; added < count; added++) kept.push(open);
    closed = kept;
    open = NOTHING;
    openMs = 0;
  }
  let { low, high } = open;
  for (const bucket of closed) {
    low = Math.min(low, bucket.low);
    high = Math.max(high, bucket.high);
  }
  return { low, high, full: closed.length === BUCKETS, open, openMs, closed };
}

/** Whether a whole window stayed within a share of its highest value. */
export const isSteady = (recent: Recent, share: number): boolean =>
  recent.full && recent.high - recent.low <= share * recent.high;

export interface Average {
  value: number;
  weightMs: number;
}

/** A plain mean at first, which turns into a lag once it has seen `memoryMs`. */
export function averaged(last: Average | undefined, input: number, elapsedMs: number, memoryMs: number): Average {
  const weightMs = Math.min(last?.weightMs ?? 0, memoryMs) + elapsedMs;
  return { value: last && weightMs > 0 ? last.value + ((input - last.value) * elapsedMs) / weightMs : input, weightMs };
}
