// The lathe and the controller in one process, with no link between them, as fast as the computer goes.
import type { ControlEvent } from '../src/controller/report.ts';
import type { Mode } from '../src/controller/settings.ts';
import { type Setup, setUp } from '../src/controller/setup.ts';
import { type ControlState, initialState } from '../src/controller/state.ts';
import { type StepResult, step } from '../src/controller/step.ts';
import type { Sample, SignalName } from '../src/drivers/driver.ts';
import { asRegistered, capabilitiesOf, sampleOf } from './direct-link.ts';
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
    const link = capabilitiesOf(sampleOf(this.lathe, options.without), scenario.lathe.watchdog);
    this.setup = setUp(scenario.machine, scenario.job, options.mode ?? 'control', link);
    this.state = initialState(this.setup);
  }

  step(stopping = false): StepResult & { sample: Sample | undefined } {
    const { lathe } = this;
    const { link = (sample) => sample, without } = this.#options;
    lathe.advance(this.setup.machine.control.periodMs);
    const sample = link(sampleOf(lathe, without), lathe);
    const { state, command, report, events, decision } = step(this.setup, this.state, {
      sample,
      nowMs: lathe.timeMs,
      stopping,
    });
    this.state = state;
    for (const event of events) this.events.push({ ...event, atMs: lathe.timeMs });
    if (command) lathe.write(asRegistered(command), ++this.#heartbeat);
    return { state, command, report, events, decision, sample };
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
