import type { Rival } from './rival.ts';

/**
 * After an example in a Sinumerik manual: the override is a falling straight line in the load. The line passes through
 * the operation's feed at `loadPercent`. A steep one needs a smoothed load, or it rings.
 */
export const linearMap: Rival<'loadPercent' | 'slope' | 'smoothingS'> = {
  name: 'linear-map',
  knobs: {
    loadPercent: { start: 'load', min: 5, max: 150 },
    slope: { start: 4, min: 0.25, max: 64, coarse: true },
    smoothingS: { start: 1, min: 0.015, max: 16, coarse: true },
  },
  ruleFor(knobs, pass) {
    let smoothPercent = knobs.loadPercent;
    return (loadPercent, _, seconds) => {
      smoothPercent += (loadPercent - smoothPercent) * (1 - Math.exp(-seconds / knobs.smoothingS));
      return pass.feedPercent - knobs.slope * (smoothPercent - knobs.loadPercent);
    };
  },
};
