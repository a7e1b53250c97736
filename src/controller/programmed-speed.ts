// The programmed rpm, from the measured rpm and the overrides in force; and whether the spindle sags below it.
import { clamp } from '../cutting/units.ts';
import { isSteady, lagged, NO_RECENT, type Recent, withRecent } from './filters.ts';
import { type Reading, speedFactor } from './reading.ts';

export interface ProgrammedSpeed {
  /** At the present diameter. */
  rpm: number;
  /** The acceleration that the overrides and G96 ask for, filtered. */
  askedRpmPerS: number;
  /** For how long the spindle has been slower than anything but its load explains. */
  sagMs: number;
  factor: number;
  xDiameterMm: number | undefined;
  factors: Recent;
  slowFactors: Recent;
  /** The highest rpm of this feed move, as measured and as programmed. */
  held: { rpm: number; programmedRpm: number };
  rpms: Recent;
  /** The load before the spindle began to lose speed. */
  loadBeforePercent: number;
  /** What looked like a sag has turned out to be a new programmed speed. */
  reprogrammed: boolean;
}

export const NEW_PROGRAMMED_SPEED: ProgrammedSpeed = {
  rpm: 0,
  askedRpmPerS: 0,
  sagMs: 0,
  factor: 1,
  xDiameterMm: undefined,
  factors: NO_RECENT,
  slowFactors: NO_RECENT,
  held: { rpm: 0, programmedRpm: 0 },
  rpms: NO_RECENT,
  loadBeforePercent: 0,
  reprogrammed: false,
};

const TOLERANCE = 0.015;
const PULL_MS = { fresh: 60, steady: 500 };
const RESPONSE_MS = 400;
const SLOWEST_RESPONSE_MS = 2500;
/** More than the slip of an open-loop drive. */
const SAG_SHARE = 0.08;
/** A spindle that is this lightly loaded and slows down has been told to. */
const UNLOADED_PERCENT = 25;
/** With no diameter to go by, G96 explains a falling rpm up to this load. */
const UNSTRAINED_PERCENT = 80;
/** A stiff drive dips for less than this when the load steps. A deeper sag counts faster. */
const SAG_MS = 80;
const HELD_MS = 160;
const RELIEVED_SHARE = 0.8;

export const isSagging = (speed: ProgrammedSpeed): boolean => speed.sagMs > SAG_MS;

export function trackSpeed(
  speed: ProgrammedSpeed,
  reading: Reading,
  elapsedMs: number,
  delayMs: number,
): ProgrammedSpeed {
  const { rpm, xDiameterMm } = reading;
  const factor = Math.max(speedFactor(reading), 0.01);
  const factors = withRecent(speed.factors, factor, elapsedMs, RESPONSE_MS + delayMs);
  const slowFactors = withRecent(speed.slowFactors, factor, elapsedMs, SLOWEST_RESPONSE_MS);
  const followsDiameter = reading.constantSurfaceSpeed !== false && xDiameterMm && speed.xDiameterMm;
  const growth = followsDiameter ? (speed.xDiameterMm ?? xDiameterMm) / xDiameterMm : 1;
  const css = reading.constantSurfaceSpeed ? growth : 1;

  // Only an rpm that has lasted counts as held, so that one wild sample cannot set it.
  const rpms = withRecent(speed.rpms, rpm, elapsedMs, HELD_MS);
  const held = {
    rpm: Math.max(speed.held.rpm, rpms.low),
    programmedRpm: Math.max(speed.held.programmedRpm * Math.min(growth, 1), rpms.low / slowFactors.high),
  };
  const lostShare = 1 - (rpm + 1) / Math.min(held.rpm, held.programmedRpm * slowFactors.low);
  const slow = lostShare > SAG_SHARE;
  // A drive that is told to slow down lets go of its load. One that sags cannot, and does not settle at speed.
  const settled = isSteady(rpms, TOLERANCE) && reading.spindleAtSpeed;
  const reprogrammed =
    slow && reading.loadPercent < RELIEVED_SHARE * speed.loadBeforePercent && (settled || speed.sagMs === 0);
  const mayBeFacing = xDiameterMm === undefined && reading.constantSurfaceSpeed !== false;
  const cutting =
    reading.feedMove &&
    !reprogrammed &&
    (reading.loadPercent > (mayBeFacing ? UNSTRAINED_PERCENT : UNLOADED_PERCENT) ||
      (slow && !reading.spindleAtSpeed && speed.sagMs > 0));
  const sagMs = slow && cutting ? speed.sagMs + elapsedMs * (lostShare / SAG_SHARE) ** 2 : 0;

  const expected = speed.rpm * css || rpm / factor;
  // The first figure after a gap may have caught the spindle on its way, so it is not held on to.
  const fresh = !factors.full && factors.high === factors.low;
  const pulled =
    fresh || isSteady(factors, TOLERANCE)
      ? lagged(expected, rpm / factor, elapsedMs, fresh ? PULL_MS.fresh : PULL_MS.steady)
      : expected;
  const explained = clamp(pulled, (rpms.low / factors.high) * (1 - TOLERANCE), (rpm / factors.low) * (1 + TOLERANCE));
  // The first sample after a gap has no earlier factor to have changed from.
  const asked = elapsedMs > 0 && speed.rpm > 0 ? (1000 * rpm * Math.log((css * factor) / speed.factor)) / elapsedMs : 0;
  return {
    rpm: sagMs > 0 ? expected : explained,
    askedRpmPerS: lagged(speed.askedRpmPerS, asked, elapsedMs, 100),
    sagMs,
    factor,
    xDiameterMm,
    factors,
    slowFactors,
    held: cutting ? held : { rpm: rpms.low, programmedRpm: rpms.low / slowFactors.high },
    rpms,
    loadBeforePercent: slow
      ? speed.loadBeforePercent
      : lagged(speed.loadBeforePercent, reading.loadPercent, elapsedMs, RESPONSE_MS),
    reprogrammed,
  };
}
