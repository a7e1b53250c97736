import { Random } from './random.ts';
import type { StockSpec } from './scenario-schema.ts';

type Points = readonly (readonly [number, number])[];

const pointsOf = (profile: number | Points): Points => (typeof profile === 'number' ? [[0, profile]] : profile);

function valueAt(points: Points, atMm: number): number {
  let before = points[0] as Points[number];
  for (const point of points) {
    if (point[0] > atMm) {
      return point === before
        ? point[1]
        : before[1] + ((point[1] - before[1]) * (atMm - before[0])) / (point[0] - before[0]);
    }
    before = point;
  }
  return before[1];
}

/** The material along one move. Distances are from the start of the move. */
export class Stock {
  readonly lengthMm: number;
  readonly #spec: StockSpec;
  readonly #depth: Points;
  readonly #cornersMm: readonly number[];
  readonly #hardness: Points;

  constructor(spec: StockSpec, plainDepthMm: number, lengthMm: number) {
    this.lengthMm = lengthMm;
    this.#spec = spec;
    this.#depth = pointsOf(spec.depthMm ?? plainDepthMm);
    this.#cornersMm = this.#depth.map(([atMm]) => atMm);
    this.#hardness = pointsOf(spec.hardness);
  }

  /** How much deeper than stated the stock of one part is. It is the same for the same seed, whoever asks. */
  depthFactor(seed: number, partIndex: number): number {
    const share = this.#spec.variationPercent / 100;
    return 1 + new Random(Math.imul(seed + 1, 7919) + Math.imul(partIndex, 104_729)).between(-share, share);
  }

  depthMmAt(atMm: number): number {
    return valueAt(this.#depth, atMm);
  }

  hardnessAt(atMm: number): number {
    return valueAt(this.#hardness, atMm);
  }

  /** The mean depth over the chip being cut, so that force builds over one revolution at an entry or a shoulder. */
  engagedDepthMm(atMm: number, chipMm: number, revolutions: number): number {
    const turn = revolutions % 1;
    if (chipMm <= 0 || atMm <= 0 || turn < this.#spec.interruptedShare) return 0;
    let from = Math.max(atMm - chipMm, 0);
    let area = 0;
    for (const corner of this.#cornersMm) {
      if (corner <= from || corner >= atMm) continue;
      area += (corner - from) * this.depthMmAt((from + corner) / 2);
      from = corner;
    }
    area += (atMm - from) * this.depthMmAt((from + atMm) / 2);
    if (area === 0) return 0;
    const { eccentricityMm } = this.#spec;
    return Math.max(area / chipMm + (eccentricityMm && eccentricityMm * Math.cos(2 * Math.PI * turn)), 0);
  }
}
