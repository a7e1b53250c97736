// What a force ratio is taken to mean. One load signal cannot tell depth from hardness, so this is assumed:
// a ratio is depth up to 1.2, which covers an ordinary error in the job's constants, and hardness beyond,
// which costs the edge far more and so slows the cut more.
import type { Cut, Found } from '../cutting/cut.ts';
import { depthRatioFor } from '../cutting/laws.ts';
import { clamp } from '../cutting/units.ts';
import type { ForceRatio } from './force-ratio.ts';

const DEEPEST_RATIO = 1.2;
const HARDEST_RATIO = 1.5;
/** Further above the mean than this, the force is a shoulder or a wild reading, and has yet to show that it lasts. */
const SPIKE = 1.1;
const MOST_DOUBT = 1.15;
const LIGHTEST_RATIO = 0.02;
/** Until the full force has been seen, this much of a shortfall is put down to the job's law and not to depth. */
const LOWEST_LAW_RATIO = 0.93;
const AIR_RATIO = 0.2;

/** How far the cutting load may be off, in points of the meter, either way. */
export interface Blur {
  /** Idle load that has not been learned reads as cut. */
  highPercent: number;
  lowPercent: number;
}

/** The ratio with as much of its departure from 1 taken off as the blur could explain. */
function significant(ratio: number, predictedPercent: number, blur: Blur): number {
  return ratio > 1
    ? Math.max(1, ratio - blur.highPercent / predictedPercent)
    : Math.min(1, ratio + blur.lowPercent / predictedPercent);
}

/** For what can break or bend, the blur counts as force: up to a point, or a cut too light to see would get no feed. */
const doubted = (ratio: number, { predictedPercent }: ForceRatio, blur: Blur): number =>
  Math.min(ratio, MOST_DOUBT * Math.max(significant(ratio, predictedPercent, blur), 1));

export const lastingRatio = (force: ForceRatio, blur: Blur): number =>
  force.lasting > 1 ? doubted(force.lasting, force, blur) : significant(force.lasting, force.predictedPercent, blur);

/** The most that the force may be, with all of the blur counted as force. */
export const possibleRatio = (force: ForceRatio, blur: Blur): number =>
  Math.min(force.crest, SPIKE * force.mean) + blur.lowPercent / force.predictedPercent;

/** `heaviestRatio` is the highest lasting ratio of this operation so far, and `lawRatio` the law's known error. */
export function foundFrom(cut: Cut, force: ForceRatio, blur: Blur, heaviestRatio: number, lawRatio: number): Found {
  const mean = Math.max(significant(force.mean / lawRatio, force.predictedPercent, blur), LIGHTEST_RATIO);

  // A drill's depth of cut is its own radius, so all that it meets beyond the law is hardness.
  const deepestRatio = cut.operation.kind === 'drill' ? 1 : DEEPEST_RATIO;
  return {
    forceRatio: Math.max(force.crest, LIGHTEST_RATIO),
    worstForceRatio: Math.max(1, heaviestRatio, doubted(possibleRatio(force, blur), force, blur)),
    depthRatio: depthRatioFor(cut, Math.min(mean / clamp(heaviestRatio, LOWEST_LAW_RATIO, 1), DEEPEST_RATIO)),
    hardnessRatio: clamp(mean / deepestRatio, 1, HARDEST_RATIO),
  };
}

/** Less than this is air, a wrong scale or a dead meter. */
const SHOWN_RATIO = 0.2;

export const showsTheCut = ({ mean, predictedPercent }: ForceRatio, blur: Blur): boolean =>
  mean - blur.highPercent / predictedPercent > SHOWN_RATIO;

export const isVisible = ({ predictedPercent }: ForceRatio, blur: Blur): boolean =>
  predictedPercent > 2 * blur.highPercent + 4 * blur.lowPercent;

/** A cut too light for the meter to show is taken to be there if the job expects it. */
export function isInMaterial(force: ForceRatio, blur: Blur, expected: boolean): boolean {
  const unseenPercent = blur.highPercent + 2 * blur.lowPercent;
  if (expected && !isVisible(force, blur)) return true;
  return force.peak * force.predictedPercent > unseenPercent || (expected && force.peak > AIR_RATIO);
}
