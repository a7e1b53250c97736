// How the load meter behaves: how noisy it is, and whether it has stopped moving.
import { type Reading, revolutionMs } from './reading.ts';

export interface Meter {
  loadPercent: number;
  /** An estimate of the noise's standard deviation. */
  noisePercent: number;
  /** The smallest change ever seen: the meter's resolution. */
  stepPercent: number;
  lastChangePercent: number;
  /** The share of changes that turn back: about 2/3 for noise, near 0 for a smooth signal. */
  reversalShare: number;
  /** Its recent highest. A load that climbs hides the noise for a while, but the meter is still the same. */
  peakReversalShare: number;
  /** How many samples a value usually lasts. */
  meanRun: number;
  /** How many changes have been seen. */
  changes: number;
  run: number;
  runMs: number;
  feedAtRunStart: number;
  /** For how long the feed has been far enough from that to have moved the meter. */
  unexplainedMs: number;
}

export const NEW_METER: Meter = {
  loadPercent: 0,
  noisePercent: 0.3,
  stepPercent: Infinity,
  lastChangePercent: 0,
  reversalShare: 0,
  peakReversalShare: 0,
  meanRun: 2,
  changes: 0,
  run: 0,
  runMs: 0,
  feedAtRunStart: 0,
  unexplainedMs: 0,
};

const LEARNING_RATE = 0.04;
/** What is assumed of a new meter counts as this many changes. */
const FIRST_WEIGHT = 4;
/** The median size of the difference of two normal samples, in standard deviations. */
const MEDIAN_DIFFERENCE = 0.954;
/** Once the meter has ignored a feed for this long, a return to the old feed does not clear it. */
const LATCH_MS = 300;
const PEAK_KEPT = 0.999;
const NOISY_REVERSALS = 0.42;
const QUIETEST_PERCENT = 0.02;

export function watchMeter(meter: Meter, reading: Reading, elapsedMs: number, idlePercent: number): Meter {
  const { loadPercent, feedMmPerMin } = reading;
  const change = loadPercent - meter.loadPercent;
  // Tracking the median keeps real steps of the load out of the estimate.
  const nudge =
    Math.abs(change) > MEDIAN_DIFFERENCE * meter.noisePercent ? 1 + LEARNING_RATE / 2 : 1 - LEARNING_RATE / 2;
  // A load that swings with each revolution changes a lot, but turns back too seldom to be noise.
  const swinging = nudge > 1 && meter.reversalShare < NOISY_REVERSALS;
  const noisePercent = swinging ? meter.noisePercent : Math.max(meter.noisePercent * nudge, QUIETEST_PERCENT);
  if (change === 0) {
    const feedShare = Math.abs(feedMmPerMin - meter.feedAtRunStart) / Math.max(feedMmPerMin, meter.feedAtRunStart, 1);
    const shouldHaveMoved =
      meter.unexplainedMs > LATCH_MS ||
      ((loadPercent - idlePercent) * feedShare) / 2 > Math.max(4, 3 * Math.min(meter.stepPercent, 5));
    return {
      ...meter,
      noisePercent: meter.run > 2 ? meter.noisePercent : noisePercent,
      run: meter.run + 1,
      runMs: reading.feedMove ? meter.runMs + elapsedMs : 0,
      feedAtRunStart: meter.runMs > 0 ? meter.feedAtRunStart : feedMmPerMin,
      unexplainedMs: shouldHaveMoved && meter.runMs > 0 ? meter.unexplainedMs + elapsedMs : 0,
    };
  }
  const reversed = change * meter.lastChangePercent < 0;
  const rate = Math.max(LEARNING_RATE, 1 / (meter.changes + FIRST_WEIGHT));
  return {
    loadPercent,
    noisePercent,
    stepPercent: Math.min(meter.stepPercent, Math.abs(change)),
    lastChangePercent: change,
    reversalShare: meter.reversalShare + rate * (Number(reversed) - meter.reversalShare),
    peakReversalShare: Math.max(meter.reversalShare, meter.peakReversalShare * PEAK_KEPT),
    meanRun: meter.meanRun + rate * (Math.min(meter.run, 4 * meter.meanRun) + 1 - meter.meanRun),
    changes: meter.changes + 1,
    run: 0,
    runMs: 0,
    feedAtRunStart: feedMmPerMin,
    unexplainedMs: 0,
  };
}

/**
 * What it takes for a meter that stands still to get an alarm. It takes less to end a boost, which costs little: a
 * load that swings with each revolution hides some of the noise's reversals.
 */
const PROOF = { frozen: { odds: 1e-6, reversalShare: 0.4 }, still: { odds: 2e-3, reversalShare: 0.25 } };

const runIsUnlikely = (meter: Meter, { odds, reversalShare }: typeof PROOF.frozen) =>
  meter.peakReversalShare > reversalShare &&
  meter.noisePercent > 1.5 * meter.stepPercent &&
  (1 - 1 / meter.meanRun) ** meter.run < odds;

/** On a slow link, the three polls that rule 7 allows cannot prove a meter frozen. */
export const isStill = (meter: Meter, staleMs: number): boolean =>
  meter.run >= 3 && meter.runMs > staleMs && runIsUnlikely(meter, PROOF.still);

/**
 * A lively meter that has gone still, or any meter that ignores a large change of feed.
 * A quiet or coarse meter may rightly hold one value for ever.
 */
export function isFrozen(meter: Meter, reading: Reading, staleMs: number): boolean {
  if (meter.runMs <= staleMs) return false;

  return runIsUnlikely(meter, PROOF.frozen) || meter.unexplainedMs > staleMs + revolutionMs(reading);
}
