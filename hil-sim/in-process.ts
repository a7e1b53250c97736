// The lathe and the controller in one process, with no link between them, as fast as the computer goes.
import type { ControlEvent } from '../src/controller/report.ts';
import type { Mode } from '../src/controller/settings.ts';
import { type Setup, setUp } from '../src/controller/setup.ts';
import { type ControlState, initialState } from '../src/controller/state.ts';
import { type StepResult, step } from '../src/controller/step.ts';
import { type Capabilities, type Command, NEUTRAL, type Sample, type SignalName } from '../src/drivers/driver.ts';
import { Lathe } from './lathe.ts';
import type { Scenario } from './scenario.ts';
import type { Score } from './score.ts';

export interface BenchOptions {
  mode?: Mode;
  /** Signals that this machine does not report. */
  without?: readonly SignalName[];
  /** Stands between the lathe and the controller. Returning undefined is a failed read. */
  link?(sample: Sample, lathe: Lathe): Sample | undefined;
}

/** A run that takes longer than this in simulated time has stalled, as under a feed hold that nobody releases. */
export const LONGEST_MS = 4 * 3_600_000;

/** A test bench: one lathe, one controller, and a clock that moves one period with each `step`. */
export class Bench {
  readonly lathe: Lathe;
  readonly setup: Setup;
  readonly events: (ControlEvent & { atMs: number })[] = [];
  state: ControlState;
  readonly #options: BenchOptions;
  #heartbeat = 0;

  constructor(scenario: Scenario, options: BenchOptions = {}) {
    this.lathe = new Lathe(scenario);
    this.#options = options;
    const signals = Object.keys(this.#read()) as SignalName[];
    const link: Capabilities = {
      signals: new Set(signals),
      outputs: new Set(Object.keys(NEUTRAL) as (keyof Command)[]),
      watchdog: scenario.lathe.watchdog,
      overrideStepPercent: { feed: 0.1, speed: 0.1 },
    };
    this.setup = setUp(scenario.machine, scenario.job, options.mode ?? 'control', link);
    this.state = initialState(this.setup);
  }

  #read(): Sample {
    const sample: Sample = this.lathe.read();
    for (const name of this.#options.without ?? []) delete sample[name];
    return sample;
  }

  step(stopping = false): StepResult & { sample: Sample | undefined } {
    const { lathe } = this;
    const { link = (sample) => sample } = this.#options;
    lathe.advance(this.setup.machine.control.periodMs);
    const sample = link(this.#read(), lathe);
    const result = step(this.setup, this.state, { sample, nowMs: lathe.timeMs, stopping });
    this.state = result.state;
    for (const event of result.events) this.events.push({ ...event, atMs: lathe.timeMs });
    if (result.command) {
      const register = (percent: number) => Math.round(percent * 10) / 10;
      const feedOverridePercent = register(result.command.feedOverridePercent);
      const speedOverridePercent = register(result.command.speedOverridePercent);
      lathe.write({ ...result.command, feedOverridePercent, speedOverridePercent }, ++this.#heartbeat);
    }
    return Object.assign(result, { sample });
  }

  /** To the end of the scenario. */
  run(): Score {
    while (!this.lathe.finished && this.lathe.timeMs < LONGEST_MS) this.step();
    return this.lathe.score;
  }
}

/** The same program with no gateway at all. */
export function runUncontrolled(scenario: Scenario): Score {
  const lathe = new Lathe(scenario);
  while (!lathe.finished && lathe.timeMs < LONGEST_MS) lathe.advance(100);
  return lathe.score;
}
