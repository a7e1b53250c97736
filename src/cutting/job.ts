import type { Units } from './inches.ts';
import type { Laws } from './law-forms.ts';
import type { RpmRange } from './machine.ts';

/** Flank wear over the used share of life u: start + (limit - start)·(a₁u + a₂u² + ...), with `shape` the a's. */
export interface WearCurve {
  start: number;
  limit: number;
  shape: number[];
}

export interface Tool {
  number: number;
  lifeMin?: number;
  edgeCost?: number;
  maxFeedMmPerRev?: number;
  minSpeedMPerMin?: number;
  maxSpeedMPerMin?: number;
  maxTemperatureC?: number;
  minFeedToDepthRatio?: number;
  wearMm: WearCurve;
  insert?: { thicknessMm: number; leadAngleDeg: number };
  shank?: { widthMm: number; heightMm: number; overhangMm: number; allowedStressMPa: number; modulusGPa: number };
  /** A drill's Morse taper. `angleDeg` is the whole cone's. */
  taper?: {
    largeDiameterMm: number;
    smallDiameterMm: number;
    angleDeg: number;
    angleErrorArcMin: number;
    friction: number;
  };
  cutter?: { teeth: number; maxFeedMmPerTooth?: number; minChipMm?: number };
  laws: Laws;
  /** Where each constant that the job file did not state comes from. */
  sources?: string[];
}

export type Stage = 'rough' | 'semiFinish' | 'finish';

interface OperationBase {
  id: string;
  tool: number;
  diameterMm: number;
  depthMm: number;
  startZMm?: number;
  /** False leaves the cut as programmed. */
  adapt?: boolean;
  maxRaUm?: number;
  maxRpm?: number;
  forbiddenRpm?: RpmRange[];
  maxCuttingMin?: number;
  /** Tabulated values, with their correction factors applied. */
  handbook?: { feedMmPerRev?: number; speedMPerMin?: number };
  programmed?: { speedMPerMin?: number; rpm?: number; feedMmPerRev?: number; feedMmPerMin?: number };
}

interface SinglePoint extends OperationBase {
  stage?: Stage;
  toleranceMm?: number;
  maxToolDeflectionMm?: number;
  /** The depth of all passes together. `depthMm` is then the deepest that one pass may be. */
  allowanceMm?: number;
  /** The part of the allowance that is left for a finishing pass. */
  finishDepthMm?: number;
}

/** A pass from `startZMm` towards -Z. */
export interface Turning extends SinglePoint {
  kind: 'turn';
  lengthMm: number;
}

/** A pass between `diameterMm` and `innerDiameterMm` that takes `depthMm` off the face at `startZMm`. */
export interface Facing extends SinglePoint {
  kind: 'face';
  innerDiameterMm: number;
}

/** A hole `lengthMm` deep from `startZMm` towards -Z. `diameterMm` is the drill's, and `depthMm` half of it. */
export interface Drilling extends OperationBase {
  kind: 'drill';
  lengthMm: number;
}

/** `diameterMm` is the cutter's, `depthMm` the radial depth and `widthMm` the axial one. */
export interface Milling extends OperationBase {
  kind: 'mill';
  lengthMm: number;
  widthMm: number;
  /** Approach and overrun together. */
  approachMm: number;
  passes: number;
}

export type Operation = Turning | Facing | Drilling | Milling;

export interface Economics {
  machineCostPerMin: number;
  toolChangeMin: number;
  timeFactor: number;
  revenuePerPart?: number;
  setupCost?: number;
}

export interface Workpiece {
  holding?: 'chuck' | 'centres' | 'chuckAndCentre';
  /** The overhang from the chuck, or the length between the supports. */
  lengthMm?: number;
  diameterMm?: number;
  gripDiameterMm?: number;
  modulusGPa?: number;
  densityKgPerM3?: number;
  /** The share of a tolerance that the part's deflection may take. */
  toleranceShare: number;
}

export interface Job {
  id: string;
  /** What its file is written in, and so its results are shown in; metric if left out. Every value here is metric. */
  units?: Units;
  maxRpm?: number;
  /** What the daemon follows over an edge's life. */
  schedule: 'stabilised' | 'optimal';
  economics?: Economics;
  workpiece?: Workpiece;
  tools: Tool[];
  operations: Operation[];
}

export function toolOf(job: Job, operation: Operation): Tool {
  const tool = job.tools.find(({ number }) => number === operation.tool);
  if (!tool) throw new RangeError(`Operation ${operation.id} uses tool ${operation.tool}, which the job does not list`);
  return tool;
}

export const isSinglePoint = (operation: Operation): operation is Turning | Facing =>
  operation.kind === 'turn' || operation.kind === 'face';

export const stageOf = ({ stage, maxRaUm, toleranceMm }: Turning | Facing): Stage =>
  stage ?? (maxRaUm === undefined && toleranceMm === undefined ? 'rough' : 'finish');

/** How far the tool feeds in one pass. A milling operation's passes count as one. */
export function travelMm(operation: Operation): number {
  if (operation.kind === 'face') return (operation.diameterMm - operation.innerDiameterMm) / 2;
  if (operation.kind === 'mill') return operation.passes * (operation.lengthMm + operation.approachMm);
  return operation.lengthMm;
}

/** The metal that the same pass removes. */
export function volumeMm3(operation: Operation): number {
  const { diameterMm, depthMm } = operation;
  if (operation.kind === 'mill') return operation.passes * operation.lengthMm * operation.widthMm * depthMm;
  if (operation.kind === 'face') return (Math.PI / 4) * (diameterMm ** 2 - operation.innerDiameterMm ** 2) * depthMm;
  return Math.PI * (diameterMm - depthMm) * depthMm * operation.lengthMm;
}
