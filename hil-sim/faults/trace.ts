// The record of a run. It holds nothing of the controller's but what it wrote, and the names of its alarms.
import type { Command } from '../../src/drivers/driver.ts';
import type { Lathe, Moment } from '../lathe.ts';
import type { Point } from '../program.ts';
import type { Switches } from '../scenario-schema.ts';
import type { Plan } from './plan.ts';

export const FRAME_MS = 10;

/** The truth at one instant. */
export interface Frame extends Pick<Moment, 'move' | 'tool' | 'loadPercent' | 'depthMm'>, Point {
  atMs: number;
  switches: Switches;
  inForce: Command;
  rpm: number;
  hardness: number;
  partCount: number;
}

export type Flaw = 'lost' | 'late' | 'frozenSample' | 'frozenLoad' | 'zeroLoad' | 'wild' | 'missing';

/** One read, and the write that followed it. */
export interface Poll {
  /** The truth when the machine was asked. */
  frame: Frame;
  /** When the answer came, and the write was made. */
  atMs: number;
  /** What was wrong with the answer. */
  flaw?: Flaw;
  command?: Command;
  /** Whether the command reached the machine. */
  landed: boolean;
  /** No write has come before this poll since the start; and the last poll before a clean stop. */
  first: boolean;
  last: boolean;
  /** The gateway's clock jumped during the read, which to it is a gap. */
  clockJumped: boolean;
  alarms: readonly string[];
}

export interface Trace {
  plan: Plan;
  /** One every FRAME_MS, from 0. */
  frames: Frame[];
  polls: Poll[];
  /** For asking what another cut would have taken. */
  spindle: Lathe['spindle'];
}

export function frameOf({ timeMs, moment, cycle, switches, overrides, spindle }: Lathe): Frame {
  const { xMm, zMm } = cycle.position;
  return {
    atMs: timeMs,
    move: cycle.move,
    tool: moment.tool,
    loadPercent: moment.loadPercent,
    depthMm: moment.depthMm,
    xMm,
    zMm,
    switches: { ...switches },
    inForce: overrides.inForce,
    rpm: spindle.rpm,
    hardness: cycle.move?.stock?.hardnessAt(cycle.alongMm) ?? 1,
    partCount: cycle.partCount,
  };
}
