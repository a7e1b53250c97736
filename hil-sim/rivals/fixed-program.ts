import type { Rival } from './rival.ts';

/** The part program as it was written. */
export const fixedProgram: Rival = { name: 'program', knobs: {} };
