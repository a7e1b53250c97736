// An extended Kalman filter's arithmetic, on plain arrays so that it can be stored as JSON.
import { dot, entry, withEntry } from './vectors.ts';

export interface Gaussian {
  mean: readonly number[];
  covariance: readonly (readonly number[])[];
}

export const varianceOf = ({ covariance }: Gaussian, index: number): number => entry(covariance[index], index);

export const independent = (mean: readonly number[], spreads: readonly number[]): Gaussian => ({
  mean,
  covariance: mean.map((_, row) => mean.map((_, column) => (row === column ? entry(spreads, row) ** 2 : 0))),
});

/** State `index` becomes `value`. Its error is the others' errors times `slopes`, plus a new one of `addedVariance`. */
export function replaced(
  { mean, covariance }: Gaussian,
  index: number,
  value: number,
  slopes: Readonly<Record<number, number>>,
  addedVariance: number,
): Gaussian {
  const gradient = mean.map((_, state) => slopes[state] ?? 0);
  const shared = covariance.map((row) => dot(row, gradient));
  const own = withEntry(shared, index, dot(shared, gradient) + addedVariance);
  return {
    mean: withEntry(mean, index, value),
    covariance: covariance.map((row, state) => (state === index ? own : withEntry(row, index, entry(own, state)))),
  };
}

export const widened = ({ mean, covariance }: Gaussian, index: number, addedVariance: number): Gaussian => ({
  mean,
  covariance: covariance.map((row, state) =>
    state === index ? withEntry(row, index, entry(row, index) + addedVariance) : row,
  ),
});

const NUDGE = 1e-5;
/** A product of two unknowns needs its slopes taken again where the first correction lands. */
const ITERATIONS = 3;
/** Beyond this many standard deviations a reading pulls no harder: it may be a chip jam or a hard spot. */
const OUTLIER_SIGMAS = 3;

function gradientOf(predict: (state: readonly number[]) => number, at: readonly number[], predicted: number): number[] {
  const [trial, gradient] = [at.slice(), at.slice()];
  for (let index = 0; index < at.length; index++) {
    const value = at[index] as number;
    trial[index] = value + NUDGE;
    gradient[index] = (predict(trial) - predicted) / NUDGE;
    trial[index] = value;
  }
  return gradient;
}

/**
 * The belief after one reading, and the logarithm of how likely that reading was, less a constant.
 * The `held` states lend their doubt but are not corrected, as in Schmidt's filter.
 */
export function corrected(
  prior: Gaussian,
  predict: (state: readonly number[]) => number,
  reading: number,
  noiseVariance: number,
  { outlierSigmas = OUTLIER_SIGMAS, held = [] as readonly number[] } = {},
): { belief: Gaussian; lnLikelihood: number } {
  let { mean } = prior;
  let [shared, variance, lnLikelihood]: [number[], number, number] = [[], 1, 0];
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const at = mean;
    const predicted = predict(at);
    const gradient = gradientOf(predict, at, predicted);
    const surprise = reading - predicted - dot(gradient, prior.mean) + dot(gradient, at);
    shared = prior.covariance.map((row) => dot(row, gradient));
    const expected = dot(shared, gradient) + noiseVariance;
    variance = Math.max(expected, (surprise / outlierSigmas) ** 2);
    lnLikelihood = -(surprise ** 2 / variance + Math.log(variance)) / 2;
    mean = prior.mean.map((value, index) =>
      held.includes(index) ? value : value + (entry(shared, index) * surprise) / variance,
    );
  }
  const covariance = prior.covariance.map((row, a) => {
    const next = row.slice();
    const bothMayBeHeld = held.includes(a);
    for (let b = 0; b < row.length; b++)
      if (!(bothMayBeHeld && held.includes(b)))
        next[b] = (row[b] as number) - ((shared[a] as number) * (shared[b] as number)) / variance;
    return next;
  });
  return { belief: { mean, covariance }, lnLikelihood };
}
