import type { Moment } from './lathe.ts';
import { Random } from './random.ts';
import type { Scenario } from './scenario.ts';
import type { LatheSpec } from './scenario-schema.ts';

/** Assumed: the thrust that reads 100% on the Z axis, and what its slideways take. */
const Z_RATED_N = 4000;
const Z_FRICTION_PERCENT = 5;

/** The share of its way that a first-order lag goes in one tick. */
export const lagShare = (lagMs: number, tickMs: number): number => (lagMs > 0 ? 1 - Math.exp(-tickMs / lagMs) : 1);

export const rounded = (value: number, step: number): number => Math.round(value / step) / (1 / step);

/** The load meters of the spindle and the Z axis, with their lag, noise and steps. */
export class LoadMeters {
  readonly #spec: LatheSpec;
  readonly #random: Random;
  readonly #share: number;
  #spindlePercent = 0;
  #zPercent = 0;

  constructor({ lathe, seed }: Scenario, tickMs: number) {
    this.#spec = lathe;
    this.#random = new Random(seed);
    this.#share = lagShare(lathe.meterLagMs, tickMs);
  }

  /** By one tick. */
  advance({ move, loadPercent, feedForceN }: Moment): void {
    const zPercent = move && move.from.zMm !== move.to.zMm ? Z_FRICTION_PERCENT + (100 * feedForceN) / Z_RATED_N : 0;
    this.#spindlePercent += (loadPercent - this.#spindlePercent) * this.#share;
    this.#zPercent += (zPercent - this.#zPercent) * this.#share;
  }

  readSpindle(): number {
    return this.#shown(this.#spindlePercent);
  }

  readZ(): number {
    return this.#shown(this.#zPercent);
  }

  #shown(percent: number): number {
    const { meterNoisePercent, meterStepPercent } = this.#spec;
    return rounded(percent + meterNoisePercent * this.#random.normal(), meterStepPercent);
  }
}
