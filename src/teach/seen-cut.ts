// What is known of a cut that was watched, and how two stretches of one add up.
import { joined, type Range } from './range.ts';

/** Assumed: force grows as feed to this power. It is the handbooks' figure for steel and iron. */
export const FEED_EXPONENT = 0.75;

export interface SeenCut {
  /** The caller's time at its first step. */
  timeMs: number;
  toolNumber: number | undefined;
  /** The job's operation that claimed it. */
  operation: string | undefined;
  synchronised: boolean;
  /** Along X rather than Z. Undefined without positions. */
  radial: boolean | undefined;
  perRev: boolean;
  constantSurfaceSpeed: boolean | undefined;
  durationMs: number;
  /** How long it would have taken at the overrides that the monitor reported. */
  controlledMs: number;
  fedMm: number;
  loadPercentMs: number;
  xDiameterMm: Range;
  zMm: Range;
  loadPercent: Range;
  feedOverridePercent: Range;
  speedOverridePercent: Range;
  /** The time for which the programmed values were known, and their sums over that time. */
  knownMs: number;
  feedMmPerRevMs: number;
  rpmMs: number;
  programmedRpm: Range;
  programmedMPerMin: Range;
  /** The heaviest lasting load that is not idle load, and the torque and force that it means at 1 mm/rev. */
  netPercent: number;
  unitTorqueNm: number;
  unitForceN: number;
}

export const feedMmPerRevOf = (cut: SeenCut): number => cut.feedMmPerRevMs / cut.knownMs;
export const rpmOf = (cut: SeenCut): number => cut.rpmMs / cut.knownMs;

/** Under G94 the program fixes the feed a minute, whatever the spindle does. */
export const feedRatio = (a: SeenCut, b: SeenCut): number =>
  (feedMmPerRevOf(a) / feedMmPerRevOf(b)) * (a.perRev ? 1 : rpmOf(a) / rpmOf(b));

export const joinedCuts = (a: SeenCut, b: SeenCut): SeenCut => ({
  ...a,
  operation: a.operation ?? b.operation,
  radial: a.radial ?? b.radial,
  durationMs: a.durationMs + b.durationMs,
  controlledMs: a.controlledMs + b.controlledMs,
  fedMm: a.fedMm + b.fedMm,
  loadPercentMs: a.loadPercentMs + b.loadPercentMs,
  xDiameterMm: joined(a.xDiameterMm, b.xDiameterMm),
  zMm: joined(a.zMm, b.zMm),
  loadPercent: joined(a.loadPercent, b.loadPercent),
  feedOverridePercent: joined(a.feedOverridePercent, b.feedOverridePercent),
  speedOverridePercent: joined(a.speedOverridePercent, b.speedOverridePercent),
  knownMs: a.knownMs + b.knownMs,
  feedMmPerRevMs: a.feedMmPerRevMs + b.feedMmPerRevMs,
  rpmMs: a.rpmMs + b.rpmMs,
  programmedRpm: joined(a.programmedRpm, b.programmedRpm),
  programmedMPerMin: joined(a.programmedMPerMin, b.programmedMPerMin),
  netPercent: Math.max(a.netPercent, b.netPercent),
  unitTorqueNm: Math.max(a.unitTorqueNm, b.unitTorqueNm),
  unitForceN: Math.max(a.unitForceN, b.unitForceN),
});

/** Feeds within this share of each other are one programmed feed. */
export const SAME_FEED = 0.06;

export const sameMode = (a: SeenCut, b: SeenCut): boolean =>
  a.toolNumber === b.toolNumber && a.synchronised === b.synchronised && a.perRev === b.perRev;
