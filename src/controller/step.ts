import { MS_PER_MIN } from '../cutting/units.ts';
import type { Command, Sample } from '../drivers/driver.ts';
import { updateAlarms } from './alarms.ts';
import { changed } from './changed.ts';
import { type Decision, decide } from './decide.ts';
import { conditionsOf, reportOf } from './explain.ts';
import { fullFeedAfter } from './latitude.ts';
import { observe } from './observe.ts';
import type { ControlEvent, Report } from './report.ts';
import type { Setup } from './setup.ts';
import type { ControlState } from './state.ts';
import { addSlice, type Tally } from './tally.ts';

export interface StepInput {
  /** Undefined when the read failed. */
  sample: Sample | undefined;
  nowMs: number;
  /** This is the last step before the daemon stops. */
  stopping?: boolean;
}

export interface StepResult {
  state: ControlState;
  /** What to write. Undefined in `monitor`, and until the machine has answered once. */
  command: Command | undefined;
  report: Report;
  events: ControlEvent[];
  /** How the command came about. Undefined until the machine has answered once. */
  decision: Decision | undefined;
}

/** One control step. It has no I/O and no clock, and changes nothing that it is given. */
export function step(setup: Setup, before: ControlState, { sample, nowMs, stopping = false }: StepInput): StepResult {
  const events: ControlEvent[] = [];
  const elapsedMs = nowMs - (before.timeMs ?? nowMs);
  const { state: seen, usedMs } = observe(setup, before, sample, elapsedMs, events);
  const decision = seen.reading && decide(setup, seen, seen.reading, usedMs, stopping);

  const state = changed(seen, {
    timeMs: nowMs,
    last: decision?.command,
    threadSpeedPercent: seen.threadSpeedPercent && decision?.command.speedOverridePercent,
    fullFeed: fullFeedAfter(seen, decision),
    infeasibleMs: decision?.proposal?.feasible === false ? seen.infeasibleMs + usedMs : 0,
    tally: decision ? tallied(setup, seen, decision, usedMs, events) : seen.tally,
  });
  const [alarms, alarmEvents] = updateAlarms(before.alarms, conditionsOf(state, decision), Math.max(elapsedMs, 0));
  state.alarms = alarms;
  return {
    state,
    command: decision?.write ? decision.command : undefined,
    report: reportOf(setup, state, decision),
    events: events.concat(alarmEvents),
    decision,
  };
}

function tallied(setup: Setup, state: ControlState, decision: Decision, usedMs: number, events: ControlEvent[]): Tally {
  const { claim, reading } = decision.situation;
  if (!claim) return state.tally;
  const { cut, programmed } = claim;
  const timeS = usedMs / 1000;
  const slice = {
    operation: cut.operation.id,
    toolNumber: cut.tool.number,
    wearMm: cut.wearMm,
    timeS,
    programmedTimeS: (timeS * reading.feedMmPerMin) / (programmed.feedMmPerRev * programmed.rpm),
    loadPercent: reading.loadPercent,
    feedOverridePercent: decision.command.feedOverridePercent,
    speedOverridePercent: decision.command.speedOverridePercent,
    edgesUsed:
      usedMs /
      MS_PER_MIN /
      (state.pass?.lifeMin ?? Infinity) /
      (state.tools.get(cut.tool.number)?.estimate.lifeFactor ?? 1),
    edgeCost: cut.tool.edgeCost ?? 0,
  };
  return addSlice(state.tally, slice, setup.job?.economics, events);
}
