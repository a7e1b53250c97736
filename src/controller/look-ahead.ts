// What the last part says of the next few millimetres, for as long as this part agrees with it.
import type { Found } from '../cutting/cut.ts';
import type { Operation } from '../cutting/job.ts';
import { depthRatioFor } from '../cutting/laws.ts';
import { clamp } from '../cutting/units.ts';
import { lagged } from './filters.ts';
import {
  binMmOf,
  distanceBelowMm,
  extended,
  type LoadMap,
  mapFor,
  positionOf,
  rangeBetween,
  ratioAt,
  type Trail,
} from './load-map.ts';
import type { Pass } from './pass.ts';
import { fedMm, type Reading, revolutionMs } from './reading.ts';

export interface Outlook {
  /** The force that the map allows for here, as ratios to the law's, whatever this part's scale. */
  here: { low: number; high: number };
  /** The heaviest force that comes too soon for feedback to meet. */
  comingRatio: number;
  /** Below 1 where the stock is known to fall away: the estimate, which lags, is too high by this much. */
  trend: number;
  /** Known air ahead, up to where feed must be down again. */
  airMm: number;
}

export interface LookAhead {
  operation: Operation;
  acrossMm: number;
  alongMm: number;
  /** 1 or -1 once the tool has moved. */
  direction: number;
  trail: Trail | undefined;
  /** Undefined on a first part, and from where this part stopped matching. */
  map: LoadMap | undefined;
  /** This part's force over the map's. */
  scale: number;
  strayMs: number;
  outlook: Outlook | undefined;
}

/** Assumed: how far a shoulder or a gap moves from part to part, for matching and for slowing down. */
const PLACE_TOLERANCE_MM = 2;
const EARLY_BY_MM = 0.5;
/** Beyond these ratios to the map, the part is another one. */
const MATCH = { low: 0.7, high: 1.35, slack: 0.08 };
const STRAY_MS = 200;
/** Below this share of the law's force, the tool is in air. */
export const AIR_RATIO = 0.12;
const REACTION_MS = 150;
/** The force estimate trails falling stock by about this long, besides a revolution. */
const ESTIMATE_LAG_MS = 250;
const STEEPEST_TREND = 0.95;
/** So far below the map, the tool is not cutting: that is for the tool watch to judge, not a mismatch. */
export const COLLAPSE_SHARE = 0.35;

export function lookAhead(
  previous: LookAhead | undefined,
  maps: readonly LoadMap[],
  pass: Pass,
  reading: Reading,
  elapsedMs: number,
  delayMs: number,
): LookAhead | undefined {
  const { operation } = pass.cut;
  const position = positionOf(operation, reading);
  if (!position) return undefined;
  const { alongMm } = position;
  const last = previous ?? {
    operation,
    ...position,
    direction: 0,
    trail: undefined,
    map: mapFor(maps, operation, position.acrossMm),
    scale: 1,
    strayMs: 0,
    outlook: undefined,
  };
  const direction = Math.sign(alongMm - last.alongMm) || last.direction;
  const { map } = last;
  const peak = pass.force?.peak;
  const trail = peak === undefined ? last.trail : extended(last.trail, Math.floor(alongMm / binMmOf(operation)), peak);
  const { acrossMm } = last;
  const blind = {
    operation,
    acrossMm,
    alongMm,
    direction,
    trail,
    map,
    scale: last.scale,
    strayMs: last.strayMs,
    outlook: undefined,
  };
  if (!map || peak === undefined || direction === 0) return blind;

  const chipMm = pass.chip.thicknessMm;
  const spanMm = PLACE_TOLERANCE_MM + 2 * chipMm + fedMm(reading, REACTION_MS);
  const here = rangeBetween(map, alongMm - spanMm, alongMm + spanMm);
  const light = peak < MATCH.low * here.low - MATCH.slack && peak > COLLAPSE_SHARE * here.low;
  const strayMs = light || peak > MATCH.high * here.high + MATCH.slack ? last.strayMs + elapsedMs : 0;
  if (strayMs > STRAY_MS + revolutionMs(reading)) return { ...blind, map: undefined };

  const mapped = ratioAt(map, alongMm) ?? 0;
  const comparable = mapped > 2 * AIR_RATIO && here.high < 1.5 * here.low;
  const scale = comparable
    ? lagged(last.scale, clamp(peak / mapped, MATCH.low, MATCH.high), elapsedMs, 1500)
    : last.scale;
  // The map trails its stock by up to a chip, and a lower feed takes a revolution to thin the chip.
  const reachMm = EARLY_BY_MM + 1.5 * chipMm + fedMm(reading, REACTION_MS + delayMs);
  const caughtUp = ratioAt(map, alongMm + direction * (chipMm + fedMm(reading, ESTIMATE_LAG_MS)));
  const outlook = {
    here,
    comingRatio: scale * rangeBetween(map, alongMm, alongMm + direction * reachMm).high,
    trend: comparable && caughtUp !== undefined && strayMs === 0 ? clamp(caughtUp / mapped, STEEPEST_TREND, 1) : 1,
    airMm: peak < AIR_RATIO ? Math.max(0, distanceBelowMm(map, alongMm, direction, AIR_RATIO) - reachMm) : 0,
  };
  return { operation, acrossMm, alongMm, direction, trail, map, scale, strayMs, outlook };
}

/** A rise of this much is left to feedback: slowing for every gentle slope would give away what adapting gains. */
const TOLERATED_RISE = 1.12;

/** A map says how heavy an entry will be, so the meter need only show that the cut has begun. */
export const isProven = (pass: Pass, outlook: Outlook | undefined): boolean =>
  pass.proven || (outlook !== undefined && pass.shownMs > 0);

/** What was found in the cut, corrected for what is coming. */
export function foundAhead({ cut, proven }: Pass, outlook: Outlook | undefined): Found {
  const { found } = cut;
  if (!outlook) return found;
  // While the chip is still building, the meter says less than the map.
  const forceRatio = Math.max(found.forceRatio * outlook.trend, outlook.comingRatio / (proven ? TOLERATED_RISE : 1));
  const coming =
    proven && forceRatio <= found.forceRatio ? 0 : depthRatioFor(cut, outlook.comingRatio / TOLERATED_RISE);
  const { worstForceRatio, hardnessRatio } = found;
  return { forceRatio, worstForceRatio, depthRatio: Math.max(found.depthRatio, Math.min(coming, 1)), hardnessRatio };
}
