import { type Driver, LinkError, NEUTRAL_PERCENT, type Sample, WATCHDOG_MS } from '../drivers/driver.ts';
import type { Clock } from './clock.ts';
import type { Setup } from './setup.ts';
import type { ControlState } from './state.ts';
import { type StepResult, step } from './step.ts';

export interface LoopStep extends StepResult {
  /** Undefined when the read failed. */
  sample: Sample | undefined;
  /** Why this step's read or write failed, if one did. */
  linkError: LinkError | undefined;
  /** How long after its deadline the step began. */
  lateMs: number;
}

export interface LoopOptions {
  setup: Setup;
  state: ControlState;
  driver: Driver;
  clock: Clock;
  /** Aborting it stops the loop, after one last step that leaves nothing above neutral. */
  signal: AbortSignal;
  /** Called after the write, and must not wait for anything. It may return a changed state for the next step. */
  onStep(step: LoopStep): ControlState | undefined;
}

/** The share of its time that a slow link is left idle, for other masters and for the devices' own work. */
const LINK_REST = 0.05;

/** A thread that began above neutral is finished at that speed before the loop stops. */
const inFastThread = ({ reading, threadSpeedPercent = NEUTRAL_PERCENT, blindMs }: ControlState) =>
  reading?.synchronised === true && threadSpeedPercent > NEUTRAL_PERCENT && blindMs === 0;

/**
 * Once the watchdog has taken over, it alone knows whether the feed move has ended. A lower speed sent again without
 * sound data could land in the middle of a thread.
 */
const slowsBlindly = ({ state, command }: StepResult) =>
  state.blindMs > 0 && command !== undefined && command.speedOverridePercent < NEUTRAL_PERCENT;

/** A reduction found at the start is in force already, and a sample that is not yet trusted may misstate it. */
const echoesBlindly = ({ state: { blindMs, reading } }: StepResult) =>
  blindMs > 0 &&
  reading !== undefined &&
  reading.feedMove &&
  reading.feedOverridePercent < NEUTRAL_PERCENT &&
  reading.speedOverridePercent <= NEUTRAL_PERCENT;

/** Read, step, write, on absolute deadlines. Resolves with the last state. */
export async function runLoop(options: LoopOptions): Promise<ControlState> {
  const { setup, driver, clock, signal } = options;
  const { periodMs } = setup.machine.control;
  let { state } = options;
  let deadlineMs = clock.nowMs();
  let writtenMs = -Infinity;
  for (;;) {
    const startedMs = clock.nowMs();
    const stopping = signal.aborted && !inFastThread(state);
    let linkError: LinkError | undefined;
    const failed = (error: unknown): undefined => {
      if (!(error instanceof LinkError)) throw error;
      linkError ??= error;
    };

    const sample = await driver.read().catch(failed);
    const result = step(setup, state, { sample, nowMs: clock.nowMs(), stopping });
    const lapsed = setup.link.watchdog && Math.abs(clock.nowMs() - writtenMs) > WATCHDOG_MS;
    const withheld = (lapsed && slowsBlindly(result)) || (writtenMs === -Infinity && echoesBlindly(result));
    if (result.command && !withheld)
      await driver.write(result.command).then(() => {
        writtenMs = clock.nowMs();
      }, failed);
    // The spread comes last, because V8 is slow to add keys to a copy.
    state = options.onStep({ sample, linkError, lateMs: startedMs - deadlineMs, ...result }) ?? result.state;
    if (stopping) return state;

    // Deadlines that have passed are dropped, not caught up: a burst of polls would flood the link that was slow.
    const endedMs = clock.nowMs();
    deadlineMs += periodMs;
    if (deadlineMs < endedMs) deadlineMs = endedMs + Math.min(LINK_REST * (endedMs - startedMs), periodMs);
    // A clock that was set back must not put the loop to sleep until it has caught up.
    if (deadlineMs > endedMs + 2 * periodMs) deadlineMs = endedMs + periodMs;
    await clock.sleepUntil(deadlineMs);
  }
}
