// Judges every controller alike, from what the lathe really did. Scrap and time over the limit are defined here.
import type { Lathe } from '../../hil-sim/lathe.ts';
import { type Move, programmedRpm } from '../../hil-sim/program.ts';
import type { Scenario } from '../../hil-sim/scenario.ts';
import { OVER_BY_PERCENT, pricesOf } from '../../hil-sim/score.ts';
import { chatterAt, type Limits, limitsOf, withTolerances } from '../../hil-sim/true-limits.ts';
import type { TrueTool } from '../../hil-sim/true-tool.ts';

/** No controller may act before a pass begins, so its first stretch is not judged for finish or size. */
const ENTRY_MM = 1;
/** The continuous limit is on the load averaged over about this long. */
const SUSTAINED_S = 1;
const THREAD_SPEED_SPREAD = 0.005;
const LEAST_ALLOWANCE_PERCENT = 2;

/** The share of the cut that may be over the limit: what the scenario asks of Turnwise. */
export const allowancePercent = ({ expect }: Scenario): number =>
  Math.max(expect?.overLimitPercent?.max ?? 0, LEAST_ALLOWANCE_PERCENT);

/** Each cause of scrap at its worst, over what is tolerated: above 1, the part is scrap. */
const unblemished = () => ({ finish: 0, bending: 0, wear: 0, peakLoad: 0, thrust: 0, feed: 0, rpm: 0, thread: 0 });

export interface Part {
  cuttingMin: number;
  /** With the share of an edge that it wore away. */
  cost: number;
  /** Empty for a good part. */
  scrap: string[];
}

export interface Outcome {
  parts: Part[];
  /** These three are for one part made, good or not. */
  cost: number;
  cycleS: number;
  edges: number;
  overLimitPercent: number;
  peakLoadPercent: number;
  /** The nearest that any part came to scrap: above 1, one was. */
  worstOfTolerated: number;
}

export class Inspector {
  edgeChanges = 0;
  readonly #lathe: Lathe;
  readonly #scenario: Scenario;
  readonly #parts: Part[] = [];
  readonly #usedShares = new Map<TrueTool, number>();
  readonly #total = { cutS: 0, overS: 0, edges: 0, edgeCost: 0, timeCost: 0, worst: 0, endedAtMs: 0 };
  #part = { cuttingMin: 0, cost: 0, worst: unblemished(), threadLow: Infinity, threadHigh: 0 };
  #cut: { move: Move; limits: Limits; prices: ReturnType<typeof pricesOf> } | undefined;
  #sustainedPercent = 0;

  constructor(lathe: Lathe, scenario: Scenario) {
    this.#lathe = lathe;
    this.#scenario = scenario;
    lathe.onTick = (seconds) => this.#tick(seconds);
  }

  /** Call it once, when the run is over. `unfinished` says why the part in the chuck was never finished. */
  outcome(unfinished?: string): Outcome {
    if (unfinished || this.#lathe.cycle.partCount > this.#parts.length) this.#endPart(unfinished);
    // An edge that is still in use has life left for later parts.
    for (const tool of this.#lathe.tools.values()) this.#charge(tool, Math.min(this.#usedShares.get(tool) ?? 0, 1));
    const [total, count] = [this.#total, this.#parts.length];
    return {
      parts: this.#parts,
      cost: (total.timeCost + total.edgeCost) / count,
      cycleS: total.endedAtMs / 1000 / count,
      edges: total.edges / count,
      overLimitPercent: (100 * total.overS) / total.cutS,
      peakLoadPercent: this.#lathe.score.peakLoadPercent,
      worstOfTolerated: total.worst,
    };
  }

  #charge(tool: TrueTool, edges: number): void {
    this.#total.edges += edges;
    this.#total.edgeCost += edges * pricesOf(this.#scenario.job, tool.spec).perEdge;
  }

  #endPart(unfinished?: string): void {
    const { cuttingMin, cost, worst } = this.#part;
    const scrap = Object.entries(worst).flatMap(([cause, ratio]) => (ratio > 1 ? cause : []));
    this.#parts.push({ cuttingMin, cost, scrap: unfinished ? [...scrap, unfinished] : scrap });
    this.#total.worst = Math.max(this.#total.worst, ...Object.values(worst));
    this.#total.endedAtMs = this.#lathe.timeMs;
    this.#part = { cuttingMin: 0, cost: 0, worst: unblemished(), threadLow: Infinity, threadHigh: 0 };
  }

  #tick(seconds: number): void {
    const { moment, cycle, spindle } = this.#lathe;
    const { move, tool } = moment;
    if (cycle.partCount > this.#parts.length) this.#endPart();
    if (!tool) return;
    if (cycle.pause === 'edgeChange' && this.#usedShares.delete(tool)) {
      this.#charge(tool, 1);
      this.edgeChanges++;
    }
    if (move?.do === 'thread') {
      const part = this.#part;
      const ratio = spindle.rpm / programmedRpm(move.spindle, cycle.position.xMm);
      part.threadLow = Math.min(part.threadLow, ratio);
      part.threadHigh = Math.max(part.threadHigh, ratio);
      part.worst.thread = part.threadHigh / part.threadLow / (1 + THREAD_SPEED_SPREAD);
    }
    if (move?.do === 'feed' && move.stock) this.#inCut(move, tool, seconds);
  }

  #inCut(move: Move, tool: TrueTool, seconds: number): void {
    const { moment, cycle, spindle } = this.#lathe;
    const scenario = this.#scenario;
    if (this.#cut?.move !== move)
      this.#cut = { move, limits: withTolerances(limitsOf(scenario, move)), prices: pricesOf(scenario.job, tool.spec) };
    const { limits, prices } = this.#cut;
    const [part, total, minutes] = [this.#part, this.#total, seconds / 60];
    this.#usedShares.set(tool, tool.usedShare);
    part.cuttingMin += minutes;
    part.cost += (prices.perMin + prices.perEdge * moment.lifeUsedPerMin) * minutes;
    total.timeCost += prices.perMin * minutes;
    total.cutS += seconds;

    this.#sustainedPercent += ((moment.loadPercent - this.#sustainedPercent) * seconds) / SUSTAINED_S;
    const over =
      moment.loadPercent > scenario.machine.control.loadLimitPercent + OVER_BY_PERCENT ||
      this.#sustainedPercent > limits.loadPercent ||
      chatterAt(scenario, move.operation, spindle.rpm);
    if (over) total.overS += seconds;

    const { worst } = part;
    worst.peakLoad = Math.max(worst.peakLoad, moment.loadPercent / limits.peakLoadPercent);
    worst.rpm = Math.max(worst.rpm, spindle.rpm / limits.rpm);
    if (moment.depthMm === 0) return;
    worst.thrust = Math.max(worst.thrust, moment.feedForceN / limits.feedForceN);
    worst.feed = Math.max(worst.feed, moment.chipMm / limits.feedMmPerRev);
    worst.wear = Math.max(worst.wear, tool.wearMm / tool.spec.wearMm.limit / limits.wearOfLimit);
    if (cycle.alongMm < ENTRY_MM) return;
    worst.finish = Math.max(worst.finish, moment.raUm / limits.raUm);
    worst.bending = Math.max(worst.bending, moment.cuttingForceN / limits.cuttingForceN);
  }
}
