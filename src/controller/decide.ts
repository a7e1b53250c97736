// The second half of a step: the wear-rate target, the LP's proposal, and the guard's ruling.
import { type Command, NEUTRAL, NEUTRAL_PERCENT } from '../drivers/driver.ts';
import { wantsToolChange } from './actions.ts';
import { aimOf } from './aim.ts';
import { speedMismatch } from './claim.ts';
import { guard, type Ruling, type Situation } from './guard.ts';
import { followedRange, latitudeOf } from './latitude.ts';
import { CUTTING_PERCENT, isApproach } from './machine-watch.ts';
import { isStill } from './meter.ts';
import { type Proposal, propose } from './propose.ts';
import type { Reading } from './reading.ts';
import type { Setup } from './setup.ts';
import type { ControlState } from './state.ts';
import { staleAfterMs } from './trust.ts';

export interface Decision extends Ruling {
  situation: Situation;
  proposal: Proposal | undefined;
  targetRateMmPerMin: number | undefined;
  /** A signal that is in range but cannot be right. */
  suspect: string | undefined;
  /** How late the machine is, if too late for a boost. */
  lateMs: number | undefined;
}

/** A boost that takes longer than this to withdraw could meet a shoulder for too long. */
const SLOWEST_RESPONSE_MS = 500;
/** A programmed speed this many times off the job's is a wrong scale, not a changed program. */
const WRONG_SCALE = 4;

function suspectSignal(state: ControlState, reading: Reading): string | undefined {
  const { expected } = state.placing;
  const ratio = expected && state.watch.programmed && speedMismatch(expected, reading, state.watch.programmed.rpm);
  if (!ratio || (ratio < WRONG_SCALE && ratio > 1 / WRONG_SCALE)) return state.watch.contradiction;
  return `rpm or xDiameterMm gives ${ratio.toPrecision(2)} times the speed that the job programs for ${expected.id}`;
}

export function decide(
  setup: Setup,
  state: ControlState,
  reading: Reading,
  usedMs: number,
  stopping: boolean,
): Decision {
  const { machine, abilities } = setup;
  const { pass, placing, readBack, trust, overload, watch, last = NEUTRAL } = state;
  const suspect = suspectSignal(state, reading);
  const aim = placing.claimed && pass && !suspect ? aimOf(setup, state, pass) : undefined;
  const claim = aim?.claim;
  // A command takes one poll to be read back even on the quickest machine.
  const responseMs = Math.max(
    readBack.feed.delayMs - trust.pollMs,
    readBack.speed.delayMs - trust.pollMs,
    2 * trust.pollMs,
  );
  const lateMs = responseMs > SLOWEST_RESPONSE_MS ? responseMs : undefined;

  // An approach under load, or one that the position does not bear out, may be a wild feed signal in the cut.
  const falseApproach =
    isApproach(watch, machine) &&
    (reading.loadPercent > watch.idlePercent + CUTTING_PERCENT || watch.path.stretch.misses > 0);

  const situation: Situation = {
    machine,
    jobMaxRpm: setup.job?.maxRpm,
    mode: setup.mode,
    elapsedMs: Math.min(usedMs, trust.pollMs + machine.control.periodMs),
    last,
    reading,
    doubted: state.blindMs > 0 || watch.frozen || isStill(watch.meter, staleAfterMs(trust)) || suspect !== undefined,
    claim,
    unsettled: placing.expected !== undefined && (!watch.programmed || falseApproach),
    threadSpeedPercent: state.threadSpeedPercent,
    canChangeSpeed: abilities.canChangeSpeed && !lateMs,
    canBoost: abilities.canBoost && !lateMs && readBack.feed.floorPercent === undefined,
    followed: followedRange(setup, state, reading),
    overloaded: overload.now,
    infeasible: overload.sagging,
    holdWanted: state.requests.holdMs > 0,
    stopping,
  };
  const proposal = aim && pass && propose(aim.claim, reading, latitudeOf(setup, state, situation, aim, pass));
  if (proposal?.feasible === false) situation.infeasible = true;

  const wanted: Command = {
    feedOverridePercent: proposal?.feedOverridePercent ?? NEUTRAL_PERCENT,
    speedOverridePercent: proposal?.speedOverridePercent ?? NEUTRAL_PERCENT,
    feedHold: false,
    toolChange: wantsToolChange(state, machine.control),
  };
  const { command, write, overruledBy } = guard(wanted, situation);
  return {
    command,
    write,
    overruledBy,
    situation,
    proposal,
    targetRateMmPerMin: aim?.targetRateMmPerMin,
    suspect,
    lateMs,
  };
}
