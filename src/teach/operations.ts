// From groups of passes to a job's tools and operations.
//
// One load signal cannot tell depth from hardness. So each tool's heaviest cut is given an assumed depth, its law is
// scaled to give the load that was seen there, and its other cuts get the depths at which the law gives theirs.

import { forceNAt } from '../cutting/units.ts';
import type { Group } from './lesson.ts';
import { isSeen, type Range } from './range.ts';
import { feedMmPerRevOf, rpmOf, type SeenCut } from './seen-cut.ts';

const ASSUMED_DEPTH_MM = 2;
const ASSUMED_DIAMETER_MM = 50;
const ASSUMED_DRILL_MM = 20;
const SHALLOWEST_MM = 0.01;
/** A window is this much wider than the path, for the travel between two samples. */
const MARGIN_MM = 0.1;
/** Without a flag for G96, an rpm that moves by more than this is taken to follow the diameter. */
const CONSTANT_RPM_SHARE = 1.08;

export interface DraftTool {
  number: number;
  drills: boolean;
  /** Newtons for each mm of depth, or a drill's newton-metres, at 1 mm/rev. */
  c: number;
  topFeedMmPerRev: number;
}

export interface DraftOperation {
  id: string;
  group: Group;
  tool: number;
  sizes: { diameterMm: number; innerDiameterMm?: number; startZMm?: number; lengthMm?: number; depthMm?: number };
  programmed: Record<string, number>;
  /** The stretch of Z in which it claims its tool's moves. */
  window: Range;
}

/** A machine that reports no tool number is taken to have one tool. */
export const toolNumberOf = (cut: SeenCut): number => Math.abs(Math.round(cut.toolNumber ?? 1));

const diameterOf = ({ kind, cut }: Group): number =>
  kind === 'drill' ? ASSUMED_DRILL_MM : isSeen(cut.xDiameterMm) ? cut.xDiameterMm.high : ASSUMED_DIAMETER_MM;

const unitForceOf = ({ cut }: Group): number =>
  isSeen(cut.xDiameterMm) ? cut.unitForceN : forceNAt(cut.unitTorqueNm, ASSUMED_DIAMETER_MM);

/** `groups` are all of one tool, and all drilling or none. */
export function toolFor(number: number, groups: readonly Group[]): DraftTool {
  const most = (of: (group: Group) => number) => Math.max(...groups.map(of));
  const drills = groups[0]?.kind === 'drill';
  const depthMm = Math.min(ASSUMED_DEPTH_MM, ...groups.map((group) => diameterOf(group) / 4));
  return {
    number,
    drills,
    c: drills ? most(({ cut }) => cut.unitTorqueNm) : most(unitForceOf) / depthMm,
    topFeedMmPerRev: most(({ cut }) => feedMmPerRevOf(cut)),
  };
}

function programmedOf({ kind, cut }: Group): DraftOperation['programmed'] {
  const { programmedRpm: rpm, programmedMPerMin: speed } = cut;
  const followsDiameter = cut.constantSurfaceSpeed ?? rpm.high > CONSTANT_RPM_SHARE * rpm.low;
  return {
    // Where the rpm limit holds the spindle back, the speed is under the programmed one.
    ...(followsDiameter && kind !== 'drill' && isSeen(speed) ? { speedMPerMin: speed.high } : { rpm: rpmOf(cut) }),
    ...(cut.perRev ? { feedMmPerRev: feedMmPerRevOf(cut) } : { feedMmPerMin: feedMmPerRevOf(cut) * rpmOf(cut) }),
  };
}

export function operationFor(id: string, group: Group, tool: DraftTool): DraftOperation {
  const { kind, cut, passes } = group;
  const placed = isSeen(cut.zMm);
  const window = placed
    ? { low: cut.zMm.low - MARGIN_MM, high: cut.zMm.high + MARGIN_MM }
    : { low: -Infinity, high: Infinity };
  const depthMm = Math.max(unitForceOf(group) / tool.c, SHALLOWEST_MM);
  const operation = { id, group, tool: tool.number, programmed: programmedOf(group) };
  const diameterMm = diameterOf(group);
  if (kind === 'face') {
    // A face's window is its depth.
    const high = Math.max(window.high, window.low + depthMm);
    const sizes = { diameterMm, innerDiameterMm: cut.xDiameterMm.low, startZMm: high, depthMm: high - window.low };
    return { ...operation, sizes, window: { low: window.low, high } };
  }
  const path = placed
    ? { startZMm: window.high, lengthMm: window.high - window.low }
    : { lengthMm: Math.max(cut.fedMm / passes, MARGIN_MM) };
  return { ...operation, sizes: { diameterMm, ...path, ...(kind === 'turn' && { depthMm }) }, window };
}
