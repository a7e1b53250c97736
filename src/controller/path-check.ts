// The reported feed against the distance that the axes really cover: one check of three signals' scales.
import { fedMm, type Reading } from './reading.ts';

interface Position {
  xDiameterMm: number;
  zMm: number;
}

interface Stretch {
  from: Position | undefined;
  fedMm: number;
  elapsedMs: number;
  /** How many stretches in a row have disagreed. */
  misses: number;
  /** The distance moved over the distance that the feed implies, on the last stretch. */
  ratio: number;
}

export interface PathCheck {
  stretch: Stretch;
  /** Since the position last changed. */
  still: (Position & { fedMm: number; elapsedMs: number }) | undefined;
  /** How long it stood the last time, and how often it is updated: the longer of the last two times. */
  lastStillMs: number;
  updateMs: number;
}

const SLOWEST_UPDATE_MS = 700;

export const NEW_PATH_CHECK: PathCheck = {
  stretch: { from: undefined, fedMm: 0, elapsedMs: 0, misses: 0, ratio: 1 },
  still: undefined,
  lastStillMs: SLOWEST_UPDATE_MS,
  updateMs: SLOWEST_UPDATE_MS,
};

const SHORTEST_MM = 0.05;
/** Wide, because corners and reversals shorten the chord. Unit and scale mistakes are factors of 10 or more. */
const AGREES_WITHIN = 3;

function stretchAfter(last: Stretch, reading: Reading, at: Position, elapsedMs: number, leastMs: number): Stretch {
  const { from, misses, ratio } = last;
  if (!from || !reading.feedMove)
    return { from: reading.feedMove ? at : undefined, fedMm: 0, elapsedMs: 0, misses, ratio };
  const going = {
    from,
    fedMm: last.fedMm + fedMm(reading, elapsedMs),
    elapsedMs: last.elapsedMs + elapsedMs,
    misses,
    ratio,
  };
  const movedMm = Math.hypot((at.xDiameterMm - from.xDiameterMm) / 2, at.zMm - from.zMm);
  if (going.elapsedMs < leastMs || Math.max(movedMm, going.fedMm) < SHORTEST_MM) return going;
  const found = movedMm / going.fedMm;
  const agrees = found > 1 / AGREES_WITHIN && found < AGREES_WITHIN;
  return { from: at, fedMm: 0, elapsedMs: 0, misses: agrees ? 0 : misses + 1, ratio: found };
}

export function checkPath(last: PathCheck, reading: Reading, elapsedMs: number, staleMs: number): PathCheck {
  const { xDiameterMm, zMm } = reading;
  if (xDiameterMm === undefined || zMm === undefined) return last;
  const stood =
    reading.feedMove && last.still?.xDiameterMm === xDiameterMm && last.still.zMm === zMm ? last.still : undefined;
  const still = {
    xDiameterMm,
    zMm,
    fedMm: stood ? stood.fedMm + fedMm(reading, elapsedMs) : 0,
    elapsedMs: stood ? stood.elapsedMs + elapsedMs : 0,
  };
  const stillMs =
    !stood && last.still && reading.feedMove && last.stretch.from && reading.feedMmPerMin > 0
      ? last.still.elapsedMs + elapsedMs
      : undefined;
  return {
    // While the position stands, its next update may still be on its way.
    stretch: stretchAfter(last.stretch, reading, { xDiameterMm, zMm }, elapsedMs, stood ? Infinity : staleMs),
    still,
    lastStillMs: stillMs ?? last.lastStillMs,
    updateMs: stillMs === undefined ? last.updateMs : Math.min(Math.max(stillMs, last.lastStillMs), SLOWEST_UPDATE_MS),
  };
}

export function pathFault(
  { stretch: { misses, ratio }, still, updateMs }: PathCheck,
  staleMs: number,
): string | undefined {
  if (still && still.elapsedMs > Math.max(staleMs, 1.5 * updateMs) && still.fedMm > SHORTEST_MM)
    return 'xDiameterMm and zMm stand still while feedMmPerMin says that the axes move';
  if (misses >= 2) return `xDiameterMm and zMm move ${ratio.toPrecision(2)} times as fast as feedMmPerMin says`;
  return undefined;
}
