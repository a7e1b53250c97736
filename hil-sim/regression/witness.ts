// Stands at the lathe and notes what it really does. It knows nothing of the controller, so it judges a live one too.
import { LONGEST_MS } from '../in-process.ts';
import type { Lathe } from '../lathe.ts';
import { type Move, programmedRpm } from '../program.ts';
import type { Scenario } from '../scenario.ts';
import { record, type Trace } from './trace.ts';

export type Ending = 'finished' | 'feedHold' | 'stalled' | 'tooLong' | 'interrupted';

/** Axes that move less than this in so long, outside a dwell, have stopped. */
const STILL = { mm: 0.01, ms: 10_000 };

/** When the scenario's operator last does something that could set a stopped lathe going. */
const lastReleaseMs = ({ events }: Scenario): number =>
  events
    .filter((event) => event.feedDialPercent || [event.feedHold, event.alarm, event.spindleFault].includes(false))
    .reduce((last, { atS }) => Math.max(last, 1000 * atS), 0);

export class Witness {
  readonly trace: Trace = { spanMs: 20, spans: [] };
  /** Each part's time in the cut. */
  readonly partMinutes: number[] = [];
  readonly #lathe: Lathe;
  readonly #lastReleaseMs: number;
  readonly #most = { wearPercent: 0, cuttingForceN: 0, feedForceN: 0, chipMm: 0, rpm: 0 };
  readonly #feed = { lastPercent: 100, travelPercent: 0, seconds: 0 };
  /** By part and tool: the real rpm over the programmed one. */
  readonly #threads = new Map<string, { low: number; high: number }>();
  readonly #watchdog = { expired: true, trips: 0 };
  readonly #moved = { atMs: 0, sinceMm: 0 };

  constructor(lathe: Lathe, scenario: Scenario) {
    this.#lathe = lathe;
    this.#lastReleaseMs = lastReleaseMs(scenario);
    lathe.onTick = (seconds) => this.#tick(seconds);
  }

  /** Undefined while the run goes on. */
  get ending(): Ending | undefined {
    const { finished, timeMs, switches } = this.#lathe;
    if (finished) return 'finished';
    if (timeMs - Math.max(this.#moved.atMs, this.#lastReleaseMs) > STILL.ms)
      return switches.feedHold ? 'feedHold' : 'stalled';
    return timeMs < LONGEST_MS ? undefined : 'tooLong';
  }

  /** When the axes last moved, or the program last paused by itself. */
  get movedAtMs(): number {
    return this.#moved.atMs;
  }

  get figures() {
    const most = this.#most;
    const spreads = [...this.#threads.values()].map(({ low, high }) => 100 * (high - low));
    return {
      maxWearPercent: most.wearPercent || null,
      peakCuttingForceN: most.cuttingForceN || null,
      peakFeedForceN: most.feedForceN || null,
      maxFeedMmPerRev: most.chipMm || null,
      maxRpm: most.rpm,
      feedTravelPercentPerS: this.#feed.seconds > 0 ? this.#feed.travelPercent / this.#feed.seconds : null,
      threadSpeedSpreadPercent: spreads.length > 0 ? spreads.reduce((a, b) => Math.max(a, b)) : null,
      watchdogTrips: this.#watchdog.trips,
    };
  }

  #tick(seconds: number): void {
    const { moment, overrides, spindle, cycle, timeMs, finished } = this.#lathe;
    if (finished) return;
    const { move, tool, loadPercent, depthMm } = moment;
    const { feedOverridePercent, speedOverridePercent } = overrides.inForce;
    const { rpm } = spindle;
    const wearMm = tool?.wearMm ?? 0;
    record(this.trace, timeMs, [loadPercent, feedOverridePercent, speedOverridePercent, rpm, depthMm, wearMm]);

    this.#moved.sinceMm += (moment.feedMmPerMin * seconds) / 60;
    if (cycle.pause || this.#moved.sinceMm > STILL.mm) {
      this.#moved.atMs = timeMs;
      this.#moved.sinceMm = 0;
    }
    if (overrides.expired && !this.#watchdog.expired) this.#watchdog.trips++;
    this.#watchdog.expired = overrides.expired;

    const most = this.#most;
    most.rpm = Math.max(most.rpm, rpm);
    if (move?.do === 'thread') this.#inThread(move);
    if (move?.do === 'feed' && move.stock && tool) {
      this.partMinutes[cycle.partCount] = (this.partMinutes[cycle.partCount] ?? 0) + seconds / 60;
      this.#feed.travelPercent += Math.abs(feedOverridePercent - this.#feed.lastPercent);
      this.#feed.seconds += seconds;
      most.wearPercent = Math.max(most.wearPercent, (100 * wearMm) / tool.spec.wearMm.limit);
      most.cuttingForceN = Math.max(most.cuttingForceN, moment.cuttingForceN);
      most.feedForceN = Math.max(most.feedForceN, moment.feedForceN);
      if (depthMm > 0) most.chipMm = Math.max(most.chipMm, moment.chipMm);
    }
    this.#feed.lastPercent = feedOverridePercent;
  }

  #inThread(move: Move): void {
    const { cycle, spindle } = this.#lathe;
    const ratio = spindle.rpm / programmedRpm(move.spindle, cycle.position.xMm);
    const key = `${cycle.partCount} ${move.toolNumber}`;
    const { low = ratio, high = ratio } = this.#threads.get(key) ?? {};
    this.#threads.set(key, { low: Math.min(low, ratio), high: Math.max(high, ratio) });
  }
}
