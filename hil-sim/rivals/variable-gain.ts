import type { Rival } from './rival.ts';

/** Keeps the gain finite in air. */
const LEAST_SHARE_OF_SET = 0.25;

/** After Masory and Koren: the load's error is integrated into feed, over the measured load for a unit of feed. */
export const variableGain: Rival<'loadPercent' | 'gainPerS'> = {
  name: 'variable-gain',
  knobs: {
    loadPercent: { start: 'load', min: 5, max: 150 },
    gainPerS: { start: 4, min: 0.125, max: 32, coarse: true },
  },
  ruleFor(knobs, pass) {
    const setPercent = Math.min(knobs.loadPercent, pass.limitPercent);
    return (loadPercent, feedPercent, seconds) => {
      const loadPerFeed = Math.max(loadPercent, LEAST_SHARE_OF_SET * setPercent) / feedPercent;
      return feedPercent + (knobs.gainPerS * seconds * (setPercent - loadPercent)) / loadPerFeed;
    };
  },
};
