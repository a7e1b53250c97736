// A part program as the simulated control runs it.
import { InputError } from '../src/config/input-error.ts';
import { keyIn } from '../src/cutting/inches.ts';
import type { Job, Operation } from '../src/cutting/job.ts';
import type { Scenario } from './scenario.ts';
import { type BlockSpec, PLAIN_STOCK, type StockSpec } from './scenario-schema.ts';
import { Stock } from './stock.ts';
import { rpmAtSurfaceSpeed } from './true-units.ts';

export interface Point {
  /** A diameter. */
  xMm: number;
  zMm: number;
}

/** G96 with `speedMPerMin`, G97 with `rpm`. */
export interface SpindleWord {
  speedMPerMin?: number;
  rpm?: number;
  maxRpm?: number;
}

export interface Move {
  do: 'rapid' | 'feed' | 'thread';
  from: Point;
  to: Point;
  lengthMm: number;
  toolNumber: number;
  spindle: SpindleWord;
  feedMmPerRev?: number;
  feedMmPerMin?: number;
  stock?: Stock;
  /** The job's operation, if the move was made from one. */
  operation?: Operation;
}

export type Block = Move | Extract<BlockSpec, { do: 'tool' | 'spindle' | 'dwell' }>;

type PlainSpec = Exclude<BlockSpec, { do: 'operation' }> & { operation?: Operation };

export const HOME: Point = { xMm: 300, zMm: 50 };
const CLEARANCE_MM = 2;
const APPROACH_MM = 0.5;

/** Tool call, spindle start, a rapid, a short feed through air, the pass, and a retract. */
function blocksFor({ units }: Job, operation: Operation, stock: StockSpec): PlainSpec[] {
  const { speedMPerMin, rpm, feedMmPerRev, feedMmPerMin } = operation.programmed ?? {};
  if (!(speedMPerMin ?? rpm) || !(feedMmPerRev ?? feedMmPerMin)) {
    const keys = ['speedMPerMin', 'feedMmPerRev'].map((key) => keyIn(units, key));
    throw new InputError(
      `Operation ${operation.id} has no programmed speed and feed for the simulator to run. ` +
        `Add \`programmed: { ${keys.join(', ')} }\` to it, or write the moves in the scenario.`,
    );
  }
  const feed = { do: 'feed', feedMmPerRev, feedMmPerMin } as const;
  const zMm = operation.startZMm ?? 0;
  const outerMm = operation.diameterMm;
  const start: PlainSpec[] = [{ do: 'tool', number: operation.tool }];
  const spindle: PlainSpec = { do: 'spindle', speedMPerMin, rpm, maxRpm: operation.maxRpm };
  if (operation.kind === 'face') {
    return start.concat(
      { do: 'rapid', xMm: outerMm + 2 * APPROACH_MM, zMm: zMm - operation.depthMm },
      spindle,
      { do: 'dwell', forS: 0.6 },
      { ...feed, xMm: outerMm },
      { ...feed, xMm: operation.innerDiameterMm, stock, operation },
      { do: 'rapid', zMm: zMm + CLEARANCE_MM },
    );
  }
  const drilling = operation.kind === 'drill';
  return start.concat(
    { do: 'rapid', xMm: drilling ? 0 : outerMm, zMm: zMm + APPROACH_MM },
    // A control has no surface speed at X0, so a drill's is programmed as rpm.
    drilling && speedMPerMin ? { do: 'spindle', rpm: Math.round(rpmAtSurfaceSpeed(speedMPerMin, outerMm)) } : spindle,
    { do: 'dwell', forS: 0.6 },
    { ...feed, zMm },
    { ...feed, zMm: zMm - operation.lengthMm, stock, operation },
    drilling
      ? { do: 'rapid', zMm: zMm + CLEARANCE_MM }
      : { do: 'rapid', xMm: outerMm + 2 * (operation.depthMm + CLEARANCE_MM) },
    { do: 'rapid', zMm: zMm + CLEARANCE_MM },
  );
}

function expand(job: Job, block: BlockSpec): PlainSpec[] {
  if (block.do !== 'operation') return [block];
  const operation = job.operations.find(({ id }) => id === block.id);
  if (operation) return blocksFor(job, operation, block.stock);
  const known = job.operations.map(({ id }) => id).join(', ');
  throw new InputError(
    `The scenario runs operation ${block.id}, which job ${job.id} does not have. Use one of: ${known}.`,
  );
}

/** One part's blocks, from home and back, with each move's start and modal words worked out. */
export function compileProgram({ job, program }: Pick<Scenario, 'job' | 'program'>): Block[] {
  const written = program ?? job.operations.map(({ id }) => ({ do: 'operation' as const, id, stock: PLAIN_STOCK }));
  const specs = written.flatMap((block) => expand(job, block));
  specs.push({ do: 'spindle', rpm: 0 }, { do: 'rapid', ...HOME });
  let from = HOME;
  let toolNumber = 0;
  let spindle: SpindleWord = { rpm: 0 };
  return specs.map((spec): Block => {
    if (spec.do === 'tool') toolNumber = spec.number;
    if (spec.do === 'spindle') spindle = spec;
    if (spec.do === 'tool' || spec.do === 'spindle' || spec.do === 'dwell') return spec;
    const to = { xMm: spec.xMm ?? from.xMm, zMm: spec.zMm ?? from.zMm };
    const lengthMm = Math.hypot((to.xMm - from.xMm) / 2, to.zMm - from.zMm);
    const move: Move = { do: spec.do, from, to, lengthMm, toolNumber, spindle, operation: spec.operation };
    from = to;
    if (spec.do === 'rapid') return move;
    if (spec.do === 'feed') Object.assign(move, { feedMmPerRev: spec.feedMmPerRev, feedMmPerMin: spec.feedMmPerMin });
    else move.feedMmPerRev = spec.pitchMm;
    if (spec.do === 'thread' || spec.feedMmPerRev) requireSpindle(spindle);
    if (spec.stock) move.stock = new Stock(spec.stock, spec.operation?.depthMm ?? 0, lengthMm);
    return move;
  });
}

/** How far the tools feed through stock in one part. */
export const cutPathMm = (blocks: readonly Block[]): number =>
  blocks.reduce((sum, block) => sum + (block.do === 'feed' && block.stock ? block.lengthMm : 0), 0);

function requireSpindle(spindle: SpindleWord): void {
  if (spindle.rpm !== 0) return;
  throw new InputError('The scenario feeds per revolution with the spindle stopped. Put a `do: spindle` block first.');
}

export const pointAlong = ({ from, to, lengthMm }: Move, atMm: number): Point => {
  const share = lengthMm > 0 ? Math.min(atMm / lengthMm, 1) : 1;
  return { xMm: from.xMm + (to.xMm - from.xMm) * share, zMm: from.zMm + (to.zMm - from.zMm) * share };
};

/** The rpm that the program asks for at a diameter, before dials, overrides and limits. */
export const programmedRpm = (word: SpindleWord, xMm: number): number =>
  word.speedMPerMin ? rpmAtSurfaceSpeed(word.speedMPerMin, Math.max(Math.abs(xMm), 0.1)) : (word.rpm ?? 0);

/** The feed that the program asks for with the spindle at an rpm, before dials and overrides. */
export const programmedFeedMmPerMin = (move: Move, rpm: number): number =>
  move.feedMmPerMin ?? (move.feedMmPerRev ?? 0) * rpm;
