// The first half of a step: bring the controller's picture of the machine and the cut up to date.
import { travelMm } from '../cutting/job.ts';
import { type Command, NEUTRAL, NEUTRAL_PERCENT, type Sample } from '../drivers/driver.ts';
import { nextRequests } from './actions.ts';
import { changed } from './changed.ts';
import { NOWHERE, place } from './claim.ts';
import { learn, wearEdge } from './learn.ts';
import { lawRatioOf } from './load-map.ts';
import { AIR_RATIO } from './look-ahead.ts';
import { afterGap, CUTTING_PERCENT, isApproach, type MachineWatch, watchMachine } from './machine-watch.ts';
import { isSpindleStopped, unwatched, watchOverload } from './overload.ts';
import { watchPass } from './pass.ts';
import { isSagging } from './programmed-speed.ts';
import { afresh, watchReadBack } from './read-back.ts';
import { fedMm, type Reading, readingOf } from './reading.ts';
import type { ControlEvent } from './report.ts';
import type { Setup } from './setup.ts';
import { RUN_UP_SHARE_PER_S } from './spindle-losses.ts';
import { type ControlState, NEW_READ_BACKS } from './state.ts';
import { noteTransitions } from './transitions.ts';
import { isStale, judge, staleAfterMs } from './trust.ts';

export interface Observation {
  state: ControlState;
  /** The time that this step's sample covers, or 0 if none was used. */
  usedMs: number;
}

/**
 * One wild sample may be wild in its flags too. A signal that stays wrong is a fault of that signal alone, which a
 * running heartbeat shows sooner.
 */
const BELIEVE_FLAGS_AFTER_MS = { withHeartbeat: 50, without: 1000 };

/** Some controls drop the feed-move signal for a moment between blocks. */
const LONGEST_FLICKER_MS = 100;

const feedsOn = (was: Reading | undefined, now: Reading): boolean =>
  was?.feedMove === true &&
  !was.synchronised &&
  !now.feedMove &&
  now.cycleRunning &&
  Math.abs(now.feedMmPerMin - was.feedMmPerMin) < 0.15 * was.feedMmPerMin;

export function observe(
  setup: Setup,
  before: ControlState,
  sample: Sample | undefined,
  elapsedMs: number,
  events: ControlEvent[],
): Observation {
  // A link that takes no commands has no boost to end, so it goes on watching with the signals that are left.
  const promised = setup.link.outputs.size > 0 ? setup.link.signals : undefined;
  const trust = judge(before.trust, sample, elapsedMs, setup.machine, promised);
  const told =
    sample &&
    readingOf(sample, (setup.mode === 'control' && before.last) || NEUTRAL, before.reading?.feedMove ?? false);
  const bridged =
    told !== undefined && before.bridgedMs + elapsedMs <= LONGEST_FLICKER_MS && feedsOn(before.reading, told);
  const reading = bridged ? { ...told, feedMove: true } : told;
  const last = before.last ?? (reading && atOrBelowNeutral(NEUTRAL, reading));
  const passedMs = Math.max(elapsedMs, 0);
  const state = changed(before, {
    trust,
    last,
    bridgedMs: bridged ? before.bridgedMs + passedMs : 0,
    reading: before.reading ?? reading,
  });

  if (isStale(trust) || trust.fault) {
    const believed =
      reading && !isStale(trust) && state.blindMs > BELIEVE_FLAGS_AFTER_MS[trust.counts ? 'withHeartbeat' : 'without'];
    return { state: goBlind(believed ? noteTransitions(setup, state, reading, events) : state, passedMs), usedMs: 0 };
  }
  const usedMs = before.unusedMs + passedMs;
  if (!reading || !last || trust.repeated) return { state: changed(state, { unusedMs: usedMs }), usedMs: 0 };

  const resumed = before.blindMs > 0 ? afterBlindness(state, last, reading) : state;
  return { state: see(setup, noteTransitions(setup, resumed, reading, events), reading, usedMs), usedMs };
}

function afterBlindness(state: ControlState, last: Command, reading: Reading): ControlState {
  const whole = state.part.whole && !(reading.cycleRunning && (state.pass ?? reading.feedMove));
  return { ...state, part: { ...state.part, whole }, pass: undefined, last: atOrBelowNeutral(last, reading) };
}

/** Control begins from neutral, or from a reduction that the machine's watchdog has kept. */
function atOrBelowNeutral(command: Command, reading: Reading): Command {
  const lower = (sent: number, inForce: number) =>
    Math.min(sent, NEUTRAL_PERCENT, reading.feedMove && inForce >= 1 ? inForce : NEUTRAL_PERCENT);
  return {
    ...command,
    feedOverridePercent: lower(command.feedOverridePercent, reading.feedOverridePercent),
    speedOverridePercent: lower(command.speedOverridePercent, reading.speedOverridePercent),
  };
}

/** Forgets the move. The edge is taken to go on wearing as it was, for as long as the pass could have lasted. */
function goBlind(state: ControlState, passedMs: number): ControlState {
  const { pass, reading, watch } = state;
  const leftMm = pass ? travelMm(pass.cut.operation) - pass.travelMm : 0;
  const wearingMs = reading && leftMm > 0 ? Math.min(state.unusedMs + passedMs, leftMm / fedMm(reading, 1)) : 0;
  return {
    ...(reading && wearingMs > 0 ? wearEdge(state, reading, wearingMs) : state),
    ahead: undefined,
    stretch: undefined,
    unusedMs: 0,
    blindMs: state.blindMs + Math.max(passedMs, 1),
    watch: afterGap(watch),
    placing: NOWHERE,
    pass: pass && reading && { ...pass, travelMm: pass.travelMm + fedMm(reading, wearingMs) },

    readBack: { feed: afresh(state.readBack.feed), speed: afresh(state.readBack.speed) },
    overload: unwatched(state.overload, passedMs),
  };
}

function see(setup: Setup, state: ControlState, reading: Reading, usedMs: number): ControlState {
  const { machine, job, abilities, link } = setup;
  const { delayMs, lastDelayMs } = state.readBack.feed;
  const { pass } = state;
  const hints = {
    // A thread's chip is so thick that a real cut can be a small share of what the law gives for it.
    seemsAir:
      !reading.synchronised && (pass?.force?.now ?? 1) < AIR_RATIO && (pass?.cuttingPercent ?? 0) < CUTTING_PERCENT,
    staleMs: staleAfterMs(state.trust),
    delayMs: Math.max(delayMs, lastDelayMs),
  };
  const watch = watchMachine(state.watch, reading, usedMs, hints, machine);
  const placing = place(abilities.known, reading, isApproach(watch, machine) ? undefined : watch.programmed);
  const operation = placing.model;
  const context = job &&
    operation && {
      machine,
      job,
      operation,
      expected: placing.expected !== undefined,
      claimed: placing.claimed !== undefined,
      wearMm: state.tools.get(operation.tool)?.estimate.wearMm ?? 0,
      heaviestRatio: state.heaviestRatios.get(operation.id) ?? 0,
      lawRatio: lawRatioOf(state.ahead?.operation === operation ? state.ahead.map : undefined),
    };
  const seesFeed = link.signals.has('feedMove') || link.signals.has('feedMmPerMin');
  const strain = {
    noisePercent: watch.meter.noisePercent,
    mayBeCutting: seesFeed ? reading.feedMove : reading.cycleRunning && reading.rpm > 0,
    // Only in a known cut is a falling rpm sure not to be the program's doing.
    sagging: isSagging(watch.speed) && placing.expected !== undefined,
    reprogrammed: watch.speed.reprogrammed,
    // A spindle that the overrides are slowing takes less load, not more: an overload then is real.
    changingSpeed:
      Math.max(watch.learner.rpmPerS, Math.min(watch.speed.askedRpmPerS, 0) - watch.learner.rpmPerS) >
      RUN_UP_SHARE_PER_S * reading.rpm,
    atLowestFeed: state.infeasibleMs > 0,
    needsSpindle:
      reading.feedMove && !reading.synchronised && (link.signals.has('feedMove') || state.tally.cut !== undefined),
  };
  const seen = changed(state, {
    unusedMs: 0,
    blindMs: 0,
    watch,
    placing,
    pass: context && watchPass(state.pass, context, watch, reading, usedMs),
    readBack: compareReadBack(setup, state, reading, achievedFeedPercent(watch, reading), usedMs),
    overload: abilities.readsLoad ? watchOverload(state.overload, reading, strain, usedMs, machine) : state.overload,
  });
  const learned = learn(seen, state.pass, reading, usedMs);
  const requests = nextRequests(learned, machine.control, isSpindleStopped(seen.overload), usedMs);
  return requests === learned.requests ? learned : changed(learned, { requests });
}

/** Feed is judged by what the axes really do, where that is known: a read-back can be ahead of them, or wrong. */
function achievedFeedPercent({ feed: { lock }, feedDials }: MachineWatch, reading: Reading): number {
  if (!lock?.achievedFactor) return reading.feedOverridePercent;
  const at = (dialPercent: number) => (1e4 * lock.achievedFactor) / dialPercent;
  // Axes that have yet to follow a dial turned up are not ignoring the override.
  return Math.max(at(reading.feedDialPercent), Math.min(at(feedDials.low), reading.feedOverridePercent));
}

function compareReadBack(
  { mode, link }: Setup,
  { readBack, last = NEUTRAL }: ControlState,
  reading: Reading,
  feedPercent: number,
  usedMs: number,
): ControlState['readBack'] {
  if (mode !== 'control') return NEW_READ_BACKS;
  const compare = (channel: 'feed' | 'speed', sent: number, achieved: number, slackShare: number) => {
    const watched = reading.feedMove && reading.adaptiveEnabled;
    if (!watched) return afresh(readBack[channel], achieved);
    return watchReadBack(
      readBack[channel],
      sent,
      achieved,
      slackShare * achieved + link.overrideStepPercent[channel],
      usedMs,
    );
  };
  return {
    feed: compare('feed', last.feedOverridePercent, feedPercent, 0.06),
    speed: compare('speed', last.speedOverridePercent, reading.speedOverridePercent, 0.02),
  };
}
