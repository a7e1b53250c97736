import type { Rival } from './rival.ts';

const EVERY_S = 0.1;
const RISES_BELOW = 0.95;

/** After Haas's tool load limit: feed falls by 20% a second over the limit, and comes back at half that pace. */
export const loadLimit: Rival<'loadPercent' | 'fallPercentPerS'> = {
  name: 'load-limit',
  knobs: {
    loadPercent: { start: 'load', min: 5, max: 150 },
    fallPercentPerS: { start: 20, min: 5, max: 320, coarse: true },
  },
  ruleFor(knobs, pass) {
    const setPercent = Math.min(knobs.loadPercent, pass.limitPercent);
    let sinceS = 0;
    return (loadPercent, feedPercent, seconds) => {
      sinceS += seconds;
      if (sinceS < EVERY_S - seconds / 2) return feedPercent;
      // The rule's "programmed feed" is the top that its user has set.
      const fallPercent = (knobs.fallPercentPerS * sinceS * pass.topFeedPercent) / 100;
      sinceS = 0;
      if (loadPercent > setPercent) return feedPercent - fallPercent;
      return loadPercent < RISES_BELOW * setPercent ? feedPercent + fallPercent / 2 : feedPercent;
    };
  },
};
