import { bestFixed } from './best-fixed.ts';
import { fixedProgram } from './fixed-program.ts';
import { linearMap } from './linear-map.ts';
import { loadLimit } from './load-limit.ts';
import type { Rival } from './rival.ts';
import { teachAndHold } from './teach-and-hold.ts';
import { variableGain } from './variable-gain.ts';

export const RIVALS: readonly Rival[] = [fixedProgram, bestFixed, loadLimit, linearMap, teachAndHold, variableGain];
