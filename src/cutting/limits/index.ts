import { chatter } from './chatter.ts';
import { chip } from './chip.ts';
import { chuckGrip } from './chuck-grip.ts';
import { cuttingTime } from './cutting-time.ts';
import { partDeflection, toolDeflection } from './deflection.ts';
import { drillTable, taperSlip } from './drilling.ts';
import { feedForce } from './feed-force.ts';
import { insertStrength } from './insert-strength.ts';
import { lawRange } from './law-range.ts';
import type { LimitRule } from './limit.ts';
import { ranges } from './ranges.ts';
import { roughness } from './roughness.ts';
import { shankStrength } from './shank-strength.ts';
import { speedWindow } from './speed-window.ts';
import { spindle } from './spindle.ts';
import { temperature } from './temperature.ts';
import { toolLife } from './tool-life.ts';

/** Every limit, for the planner and the daemon alike. `limitedBy` lists names in this order, with the plain ranges last. */
export const LIMITS: readonly LimitRule[] = [
  toolLife,
  spindle,
  roughness,
  insertStrength,
  shankStrength,
  feedForce,
  toolDeflection,
  partDeflection,
  temperature,
  chuckGrip,
  taperSlip,
  drillTable,
  chip,
  chatter,
  cuttingTime,
  speedWindow,
  lawRange,
  ranges,
];
