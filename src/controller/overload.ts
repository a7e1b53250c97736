// How long the spindle has been in trouble, and what follows from that.
import { clamp } from '../cutting/units.ts';
import { type Reading, revolutionMs } from './reading.ts';
import type { ControlledMachine } from './settings.ts';

export interface Overload {
  /** The meter is over the limit, or the spindle sags, at this moment. */
  now: boolean;
  sagging: boolean;
  /** Time in serious overload, less time out of it. */
  overMs: number;
  alarm: boolean;
  /** Time for which the axes have fed with the spindle stopped. */
  stoppedMs: number;
  /** The overload has outlasted what the machine file allows. */
  lasting: boolean;
  /** The load at which this spindle was seen to sag, if it has been in this feed move. */
  sagLoadPercent: number | undefined;
  /** How far the aim is lowered for the moment, so that load comes back under the limit at once and not by halves. */
  reliefPercent: number;
  /** How much of a rising overload the meter has yet to show. */
  unshownPercent: number;
  loadPercent: number;
}

export const NO_OVERLOAD: Overload = {
  now: false,
  sagging: false,
  overMs: 0,
  alarm: false,
  stoppedMs: 0,
  lasting: false,
  sagLoadPercent: undefined,
  reliefPercent: 0,
  unshownPercent: 0,
  loadPercent: 0,
};

export interface Strain {
  /** In a feed move or, on a machine that reports none, whenever it runs. */
  mayBeCutting: boolean;
  noisePercent: number;
  sagging: boolean;
  /** The spindle was only following its program. */
  reprogrammed: boolean;
  /** The spindle is running up or braking, which is load but no overload. */
  changingSpeed: boolean;
  /** The feed is already as low as it goes. */
  atLowestFeed: boolean;
  /** This move is one in which a stopped spindle is a fault. */
  needsSpindle: boolean;
}

const SERIOUS_PERCENT = 5;
const ALARM_MS = 600;
const STOPPED_MS = 100;
/** In one step, which may span a jump of the clock. */
const MOST_FADED_MS = 50;
/** Sag ends in a stall, so its time counts this many times over. */
const SAG_WEIGHT = 3;

const MOST_RELIEF_PERCENT = 6;
const RELIEF_MS = 800;
const LEAST_RISE_PERCENT = 3;
const MOST_UNSHOWN_PERCENT = 25;

export const isSpindleStopped = (overload: Overload): boolean => overload.stoppedMs > STOPPED_MS;

/** The time of an overload fades slowly while the data is bad: a poor link must not put off a feed hold for ever. */
export const unwatched = ({ overMs }: Overload, elapsedMs: number): Overload => ({
  ...NO_OVERLOAD,
  overMs: Math.max(overMs - Math.min(elapsedMs / 4, MOST_FADED_MS), 0),
});

export function watchOverload(
  last: Overload,
  reading: Reading,
  strain: Strain,
  elapsedMs: number,
  { control, spindle }: ControlledMachine,
): Overload {
  const excessPercent = strain.mayBeCutting ? reading.loadPercent - control.loadLimitPercent : -Infinity;
  const serious = !strain.changingSpeed && excessPercent > (strain.atLowestFeed ? 0 : SERIOUS_PERCENT);
  // Feed needs a revolution to reach force, so that much overload is not yet a failure to cope.
  const graceMs = Math.min(revolutionMs(reading), 2000);
  const holdAtMs = control.overloadHoldMs + graceMs;
  const weight = strain.sagging ? SAG_WEIGHT : serious ? 1 : -0.5;
  const overMs = strain.mayBeCutting ? Math.max(0, Math.min(last.overMs + weight * elapsedMs, holdAtMs)) : 0;

  const stopped = strain.needsSpindle && reading.feedMmPerMin > 0 && reading.rpm < spindle.minRpm / 2;
  const stoppedMs = stopped ? last.stoppedMs + elapsedMs : 0;
  const lasting = overMs >= holdAtMs;
  const sagLoadPercent = strain.sagging && !last.sagging ? reading.loadPercent : last.sagLoadPercent;
  // On a fast spindle the meter's lag, not the revolution, is what keeps an overload going.
  const risePercent = reading.loadPercent - last.loadPercent;
  const rising = risePercent > Math.max(LEAST_RISE_PERCENT, 6 * strain.noisePercent);
  const meterIsSlower = rising && excessPercent > 0 && elapsedMs > 0 && graceMs < 1.5 * control.meterLagMs;
  return {
    loadPercent: reading.loadPercent,
    unshownPercent: meterIsSlower ? clamp((risePercent * control.meterLagMs) / elapsedMs, 0, MOST_UNSHOWN_PERCENT) : 0,
    sagging: strain.sagging,
    now: excessPercent > 0 || strain.sagging,
    overMs,
    alarm: lasting || overMs > (last.alarm ? 0 : ALARM_MS + graceMs),
    stoppedMs,
    lasting,
    sagLoadPercent: reading.feedMove && !strain.reprogrammed ? sagLoadPercent : undefined,
    reliefPercent: Math.max(
      last.reliefPercent * Math.exp(-elapsedMs / (RELIEF_MS + graceMs)),
      Math.min((excessPercent - 2) / 2, MOST_RELIEF_PERCENT),
    ),
  };
}
