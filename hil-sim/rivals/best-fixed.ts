import type { Rival } from './rival.ts';

/** One feed and one speed for each operation. */
export const bestFixed: Rival = {
  name: 'best-fixed',
  knobs: {},
  ruleFor: (_, pass) => () => pass.feedPercent,
};
