import type { Job } from '../src/cutting/job.ts';
import type { Moment } from './lathe.ts';

/** What the lathe really did. Times and costs are for one part; "the cut" is every feed move through stock. */
export interface Score {
  parts: number;
  cuttingMinPerPart: number;
  edgesPerPart: number;
  /** Null if the job has no economics. */
  pieceTimeMin: number | null;
  costPerPart: number | null;
  wearMmPerPart: number;
  maxRaUm: number | null;
  peakLoadPercent: number;
  /** The share of the cut with the load more than 5 points over the limit. */
  overLimitPercent: number;
  /** Over each 10 s in the material, as a ratio to the planned rate. */
  wearRateOfPlan: { min: number; max: number } | null;
}

export const OVER_BY_PERCENT = 5;
const WINDOW_S = 10;

/** What a minute in the cut costs, and what an edge does with the time to change it. */
export function pricesOf({ economics }: Job, tool: Job['tools'][number]): { perMin: number; perEdge: number } {
  const { machineCostPerMin = 0, timeFactor = 1, toolChangeMin = 0 } = economics ?? {};
  return { perMin: machineCostPerMin * timeFactor, perEdge: machineCostPerMin * toolChangeMin + (tool.edgeCost ?? 0) };
}

export class Scorer {
  readonly #job: Job;
  readonly #limitPercent: number;
  readonly #partPathMm: number;
  readonly #total = { pathMm: 0, cutS: 0, overS: 0, edges: 0, edgeCost: 0, wearMm: 0 };
  readonly #window = { seconds: 0, rateOfPlan: 0, min: Infinity, max: -Infinity };
  #peakLoadPercent = 0;
  #maxRaUm = 0;

  constructor(job: Job, limitPercent: number, partPathMm: number) {
    this.#job = job;
    this.#limitPercent = limitPercent;
    this.#partPathMm = partPathMm;
  }

  /** With `costed` false the moment counts towards the peaks, but not towards time, wear and cost. */
  add(moment: Moment, seconds: number, costed: boolean): void {
    const { move, tool } = moment;
    if (!move?.stock || move.do !== 'feed' || !tool) return;
    this.#peakLoadPercent = Math.max(this.#peakLoadPercent, moment.loadPercent);
    if (move.operation?.maxRaUm) this.#maxRaUm = Math.max(this.#maxRaUm, moment.raUm);
    if (!costed) return;

    const total = this.#total;
    const edges = (moment.lifeUsedPerMin * seconds) / 60;
    total.pathMm += (moment.feedMmPerMin * seconds) / 60;
    total.cutS += seconds;
    total.edges += edges;
    total.edgeCost += edges * (tool.spec.edgeCost ?? 0);
    total.wearMm += (moment.wearRateMmPerMin * seconds) / 60;
    if (moment.loadPercent > this.#limitPercent + OVER_BY_PERCENT) total.overS += seconds;
    if (moment.wearRateMmPerMin > 0 && tool.spec.lifeMin)
      this.#addRate(moment.wearRateMmPerMin / tool.plannedRateMmPerMin, seconds);
  }

  #addRate(rateOfPlan: number, seconds: number): void {
    const window = this.#window;
    window.seconds += seconds;
    window.rateOfPlan += rateOfPlan * seconds;
    if (window.seconds < WINDOW_S) return;
    window.min = Math.min(window.min, window.rateOfPlan / window.seconds);
    window.max = Math.max(window.max, window.rateOfPlan / window.seconds);
    window.seconds = 0;
    window.rateOfPlan = 0;
  }

  get score(): Score {
    const total = this.#total;
    const parts = this.#partPathMm > 0 ? total.pathMm / this.#partPathMm : 0;
    const perPart = (sum: number) => (parts > 0 ? sum / parts : 0);
    const economics = this.#job.economics;
    const pieceTimeMin =
      economics && perPart((total.cutS / 60) * economics.timeFactor + total.edges * economics.toolChangeMin);
    const { min, max } = this.#window;
    return {
      parts,
      cuttingMinPerPart: perPart(total.cutS / 60),
      edgesPerPart: perPart(total.edges),
      pieceTimeMin: pieceTimeMin ?? null,
      costPerPart: economics ? (pieceTimeMin ?? 0) * economics.machineCostPerMin + perPart(total.edgeCost) : null,
      wearMmPerPart: perPart(total.wearMm),
      maxRaUm: this.#maxRaUm || null,
      peakLoadPercent: this.#peakLoadPercent,
      overLimitPercent: total.cutS > 0 ? (100 * total.overS) / total.cutS : 0,
      wearRateOfPlan: min <= max ? { min, max } : null,
    };
  }
}
