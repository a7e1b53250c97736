import type { Rival } from './rival.ts';

const AIR_BELOW = 0.08;

/**
 * After Heidenhain's AFC: feed holds a share of the peak load that a teaching cut recorded, and air is crossed at a
 * feed of its own. The lowest and air feeds are shares of the operation's.
 */
export const teachAndHold: Rival<'holdShare' | 'gainPerS' | 'lowestShare' | 'airShare'> = {
  name: 'teach-and-hold',
  needsTeaching: true,
  knobs: {
    holdShare: { start: 1, min: 0.3, max: 3 },
    gainPerS: { start: 4, min: 0.125, max: 32, coarse: true },
    lowestShare: { start: 0.7, min: 0.35, max: 1, coarse: true },
    airShare: { start: 1, min: 1, max: 4, coarse: true },
  },
  ruleFor(knobs, pass) {
    const heldPercent = Math.min(knobs.holdShare * pass.taughtPercent, pass.limitPercent);
    return (loadPercent, feedPercent, seconds) => {
      if (loadPercent < AIR_BELOW * heldPercent) return knobs.airShare * pass.feedPercent;
      const changePercent = knobs.gainPerS * seconds * pass.feedPercent * (1 - loadPercent / heldPercent);
      return Math.max(feedPercent + changePercent, knobs.lowestShare * pass.feedPercent);
    };
  },
};
