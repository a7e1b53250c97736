// The ratio of measured to predicted cutting load.
//
// The prediction comes from the chip that was really cut, so neither a late override nor the delay of a revolution
// enters the loop, and a ratio has the same gain at any depth. What remains unknown is the meter's own lag. The true
// ratio lies between the one against an unfiltered prediction and the one against a very slow one, and the estimate
// moves only when it falls outside that span. It therefore never chases the echo of its own correction.
import { clamp } from '../cutting/units.ts';
import { lagged, NO_RECENT, type Recent, withRecent } from './filters.ts';

export interface ForceRatio {
  now: number;
  /** The highest of the last revolution: an eccentric part is as heavy as its high side. */
  peak: number;
  /** The peak or, where the force swings in every revolution, the highest that it can be behind the meter's filter. */
  crest: number;
  mean: number;
  /** What the peak has stayed above for a while: no spike counts, however high. */
  lasting: number;

  predictedPercent: number;
  slowPredictedPercent: number;
  /** The mean, smoothed again so that it does not ripple within a revolution. */
  level: number;
  recent: Recent;
  peaks: Recent;
  swings: Recent;
}

export interface LoadPair {
  /** Both as percentages of the band's limit, without idle load or acceleration. */
  cuttingPercent: number;
  predictedPercent: number;
  noisePercent: number;
  meterLagMs: number;
  revolutionMs: number;
  overloaded: boolean;
}

const SLOWEST_METER = 3;
const SMOOTHING_MS = 120;
const MEAN_MS = 250;
const LASTING_MS = 500;
/** Beyond this the feed is at its lowest anyway, and a spike would take long to leave the mean. */
const HIGHEST_RATIO = 10;
const NOISE_SIGMAS = 3;
/** A step or a slope of the stock also spans a range in one revolution, but not this much for this many. */
const LEAST_SWING = 0.06;
const SWING_REVOLUTIONS = 4;
const MOST_HIDDEN = 2;
/** Samples catch the high side now better and now worse, and the feed must not follow that. */
const CREST_MS = 1500;
/** A flat top is seen in every revolution, so a sample this little above the others is noise. */
const CREST_SCATTER = 0.025;

export function estimateRatio(last: ForceRatio | undefined, load: LoadPair, elapsedMs: number): ForceRatio {
  const { cuttingPercent, predictedPercent: instant, meterLagMs } = load;
  const predictedPercent = lagged(last?.predictedPercent ?? instant, instant, elapsedMs, meterLagMs);
  const slowPredictedPercent = lagged(
    last?.slowPredictedPercent ?? instant,
    instant,
    elapsedMs,
    SLOWEST_METER * meterLagMs,
  );
  // An overload is no time for patience: take the meter's lag as stated, and at worst cut the feed too far.
  const largest = load.overloaded ? predictedPercent : Math.max(instant, slowPredictedPercent);
  const smallest = Math.min(instant, predictedPercent, slowPredictedPercent);
  const before = last?.now ?? cuttingPercent / instant;
  const nearest = clamp(
    before,
    cuttingPercent / largest,
    Math.max(cuttingPercent / smallest, cuttingPercent / largest),
  );
  const noise = NOISE_SIGMAS * load.noisePercent;
  const smoothed = lagged(before, nearest, elapsedMs, SMOOTHING_MS);
  const now = clamp(
    clamp(smoothed, (cuttingPercent - noise) / largest, (cuttingPercent + noise) / smallest),
    0,
    HIGHEST_RATIO,
  );

  const recent = withRecent(last?.recent ?? NO_RECENT, now, elapsedMs, Math.max(load.revolutionMs, 40));
  const mean = lagged(last?.mean ?? now, now, elapsedMs, Math.max(load.revolutionMs, MEAN_MS));
  const peaks = withRecent(last?.peaks ?? NO_RECENT, recent.high, elapsedMs, LASTING_MS + 1.25 * load.revolutionMs);
  const swings = withRecent(
    last?.swings ?? NO_RECENT,
    recent.high - recent.low,
    elapsedMs,
    SWING_REVOLUTIONS * Math.max(load.revolutionMs, 80),
  );
  const swinging = swings.full && swings.low > LEAST_SWING * recent.high + noise / instant;
  // A first-order filter passes a swing of frequency f smaller by this factor.
  const hidden = Math.min(Math.hypot(1, (2 * Math.PI * meterLagMs) / load.revolutionMs), MOST_HIDDEN) - 1;
  const level = lagged(last?.level ?? now, mean, elapsedMs, Math.max(load.revolutionMs, MEAN_MS));
  const above = clamp(recent.high - level, 0, (recent.high - recent.low) / 2);
  // A force that is high for most of the revolution, as beside a slot, has time to show nearly all of itself.
  const pointedness = above > 0 ? (above / (recent.high - recent.low - above)) ** 2 : 0;
  const swungTo = swinging ? recent.high + hidden * pointedness * above : recent.high;
  const crest = swinging
    ? Math.max(
        swungTo / (1 + CREST_SCATTER * (1 - pointedness)),
        lagged(last?.crest ?? 0, swungTo, elapsedMs, CREST_MS),
      )
    : swungTo;
  return {
    now,
    peaks,
    swings,
    crest,
    peak: recent.high,
    mean,
    lasting: peaks.full ? peaks.low : 0,

    predictedPercent,
    slowPredictedPercent,
    level,
    recent,
  };
}
