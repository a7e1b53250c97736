import { NEUTRAL } from '../../src/drivers/driver.ts';
import { Lathe } from '../lathe.ts';
import type { Scenario } from '../scenario.ts';
import { EdgeCounter } from './edge-counter.ts';
import { Envelope } from './envelope.ts';
import type { Rival, Rule, Tuning } from './rival.ts';

/** By operation: the highest reading of the meter. */
export type Peaks = Record<string, number>;

const register = (percent: number) => Math.round(percent * 10) / 10;

/** One lathe and one rival, which reads and writes once a period, as Turnwise does. */
export class RivalBench {
  readonly lathe: Lathe;
  readonly peaks: Peaks = {};
  readonly #control: Scenario['machine']['control'];
  readonly #rival: Rival;
  readonly #tuning: Tuning;
  readonly #taught: Peaks;
  readonly #envelopes: Envelope[];
  readonly #counters: Map<number, EdgeCounter>;
  #pass: { envelope: Envelope; rule: Rule; feedPercent: number; speedPercent: number } | undefined;
  #partCount = 0;
  #heartbeat = 0;

  constructor(scenario: Scenario, rival: Rival, tuning: Tuning, taught: Peaks = {}) {
    const { tools, operations } = scenario.job;
    this.lathe = new Lathe(scenario);
    this.#control = scenario.machine.control;
    this.#rival = rival;
    this.#tuning = tuning;
    this.#taught = taught;
    this.#envelopes = tools.flatMap((tool) =>
      operations.filter((each) => each.tool === tool.number).map((each) => new Envelope(scenario, each, tool)),
    );
    this.#counters = new Map(tools.map(({ number }) => [number, new EdgeCounter(tuning.edgeShare)]));
  }

  step(): void {
    this.lathe.advance(this.#control.periodMs);
    const sample = this.lathe.read();
    const { toolNumber, zMm, xDiameterMm, rpm } = sample;
    const adaptable = sample.feedMove && !sample.synchronised;
    const envelope = adaptable ? this.#envelopes.find((each) => each.claims(toolNumber, zMm)) : undefined;

    const counter = this.#counters.get(toolNumber);
    if (envelope) {
      const { id } = envelope.operation;
      this.peaks[id] = Math.max(this.peaks[id] ?? 0, sample.loadPercent);
      counter?.add((envelope.lifeUsedPerMin(sample.feedMmPerMin, rpm, xDiameterMm) * this.#control.periodMs) / 60_000);
    }
    if (sample.partCount !== this.#partCount) for (const each of this.#counters.values()) each.endPart();
    this.#partCount = sample.partCount;
    if (sample.newEdge) counter?.newEdge();

    this.#adapt(envelope, sample);
    const feedOverridePercent = register(this.#pass?.feedPercent ?? NEUTRAL.feedOverridePercent);
    const speedOverridePercent = register(this.#pass?.speedPercent ?? NEUTRAL.speedOverridePercent);
    const toolChange = counter?.due ?? false;
    this.lathe.write({ feedOverridePercent, speedOverridePercent, feedHold: false, toolChange }, ++this.#heartbeat);
  }

  #adapt(envelope: Envelope | undefined, { loadPercent, rpm, xDiameterMm }: ReturnType<Lathe['read']>): void {
    const setting = envelope && this.#tuning.operations[envelope.operation.id];
    if (!envelope || !setting || !this.#rival.ruleFor) {
      this.#pass = undefined;
      return;
    }
    if (this.#pass?.envelope !== envelope) {
      const limitPercent = this.#control.loadLimitPercent;
      const taughtPercent = this.#taught[envelope.operation.id] ?? limitPercent;
      const rule = this.#rival.ruleFor(this.#tuning.knobs, { ...setting, limitPercent, taughtPercent });
      const speedPercent = this.#pass?.speedPercent ?? NEUTRAL.speedOverridePercent;
      this.#pass = { envelope, rule, feedPercent: setting.feedPercent, speedPercent };
    }
    const pass = this.#pass;
    const seconds = this.#control.periodMs / 1000;
    const wantedPercent = Math.min(pass.rule(loadPercent, pass.feedPercent, seconds), setting.topFeedPercent);
    pass.feedPercent = envelope.feedPercent(wantedPercent, rpm, xDiameterMm);
    pass.speedPercent = envelope.speedPercent(setting.speedPercent, pass.speedPercent, xDiameterMm, seconds);
  }
}
