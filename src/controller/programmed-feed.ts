// The programmed feed, from the real feed and the overrides in force.
//
// Dividing one by the other is wrong whenever the override has just changed, or the machine is at its top feed.
// So the quotient is taken once, while all is steady, and then kept for as long as the real feed is explained by it:
// anywhere between where it was and where the overrides are taking it. Any other change is the program's.
import { clamp } from '../cutting/units.ts';
import { isSteady, lagged, NO_RECENT, type Recent, withRecent } from './filters.ts';
import { feedFactor, type Reading } from './reading.ts';

interface Lock {
  /** In mm/rev under G95 and mm/min under G94. */
  feed: number;
  firstFeed: number;
  perRev: boolean;
  /** The real feed over the programmed one: what the dial and the override have really achieved. */
  achievedFactor: number;
  lastMmPerMin: number;
  strayMs: number;
}

export interface ProgrammedFeed {
  /** Undefined until the feed has settled. */
  lock: Lock | undefined;
  feeds: Recent;
  /** In mm/min. The axes trail a spindle that is changing speed, and their quotient is then off. */
  paces: Recent;
  factors: Recent;
}

export const NEW_PROGRAMMED_FEED: ProgrammedFeed = {
  lock: undefined,
  feeds: NO_RECENT,
  paces: NO_RECENT,
  factors: NO_RECENT,
};

/** How far the programmed feed that is found may be off. */
export const FEED_TOLERANCE = 0.03;
const SETTLE_MS = 80;
/** How long the axes may take to follow an override that reads back as in force. */
export const RESPONSE_MS = 240;
const STRAY_MS = 30;
const STILL = 0.005;

export function trackFeed(
  tracker: ProgrammedFeed,
  reading: Reading,
  elapsedMs: number,
  delayMs: number,
): ProgrammedFeed {
  const factor = feedFactor(reading);
  const factors = withRecent(tracker.factors, factor, elapsedMs, RESPONSE_MS + delayMs);
  const { feedMmPerMin, feedPerRev: perRev, rpm } = reading;
  if (!reading.feedMove || feedMmPerMin <= 0 || rpm <= 0 || factor <= 0) return { ...NEW_PROGRAMMED_FEED, factors };

  const feed = perRev ? feedMmPerMin / rpm : feedMmPerMin;
  const tolerance = FEED_TOLERANCE + 0.1 / feedMmPerMin + (perRev ? 1 / rpm : 0);
  const { lock } = tracker;
  if (!lock) {
    // Axes that a hold or an alarm brings to rest creep steadily at the end, and that is no programmed feed.
    if (reading.feedHold || reading.alarm) return { ...NEW_PROGRAMMED_FEED, factors };
    const feeds = withRecent(tracker.feeds, feed, elapsedMs, SETTLE_MS);
    const paces = withRecent(tracker.paces, feedMmPerMin, elapsedMs, SETTLE_MS);
    if (!isSteady(feeds, tolerance) || !isSteady(paces, tolerance) || !isSteady(factors, STILL))
      return { lock, feeds, paces, factors };
    const first = { feed: feed / factor, firstFeed: feed / factor, achievedFactor: factor, lastMmPerMin: feedMmPerMin };
    return { lock: { ...first, perRev, strayMs: 0 }, feeds: NO_RECENT, paces: NO_RECENT, factors };
  }
  return {
    lock: lock.perRev === perRev ? follow(lock, feed, tolerance, factors, reading, elapsedMs) : undefined,
    feeds: NO_RECENT,
    paces: NO_RECENT,
    factors,
  };
}

function follow(lock: Lock, feed: number, tolerance: number, factors: Recent, reading: Reading, elapsedMs: number) {
  const seen = feed / lock.feed;
  const low = Math.min(factors.low, lock.achievedFactor);
  const high = Math.max(factors.high, lock.achievedFactor);
  if (seen < low * (1 - tolerance) || seen > high * (1 + tolerance)) {
    // At the machine's top feed a faster spindle thins the chip, though the axes keep their pace.
    const atTopFeed = seen < low && Math.abs(reading.feedMmPerMin / lock.lastMmPerMin - 1) < FEED_TOLERANCE / 2;
    if (atTopFeed) return { ...lock, achievedFactor: seen, strayMs: 0 };
    return lock.strayMs > STRAY_MS ? undefined : { ...lock, strayMs: lock.strayMs + elapsedMs };
  }
  const factor = feedFactor(reading);
  const refinable = isSteady(factors, 4 * STILL) && Math.abs(seen / factor - 1) < tolerance;
  const refined = refinable ? lagged(lock.feed, feed / factor, elapsedMs, 400) : lock.feed;
  return {
    feed: clamp(refined, lock.firstFeed * (1 - tolerance), lock.firstFeed * (1 + tolerance)),
    firstFeed: lock.firstFeed,
    perRev: lock.perRev,
    achievedFactor: clamp(seen, low, high),
    lastMmPerMin: reading.feedMmPerMin,
    strayMs: 0,
  };
}
