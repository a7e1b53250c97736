// The guard has the last word on every command. Each function below is one control rule; they are applied in the
// order of RULES, and a later rule overrides an earlier one. It uses the force law, but nothing of the optimiser.
import type { Cut } from '../cutting/cut.ts';
import { torqueNm } from '../cutting/laws.ts';
import { bandTorqueNm, type Machine, topRpm } from '../cutting/machine.ts';
import { valueAt } from '../cutting/monomial.ts';
import { clamp } from '../cutting/units.ts';
import { type Command, NEUTRAL_PERCENT as NEUTRAL } from '../drivers/driver.ts';
import type { Programmed } from './claim.ts';
import { type Reading, speedFactor } from './reading.ts';
import type { ControlledMachine, Mode, PercentRange } from './settings.ts';

/** A feed move that an operation claims. */
export interface Claim {
  cut: Cut;
  programmed: Programmed;
  /** The force at the programmed depth that must stay within the peak load, as a ratio to the law's. */
  returnForceRatio: number;
  idlePercent: number;
}

export interface Situation {
  machine: ControlledMachine;
  jobMaxRpm: number | undefined;
  mode: Mode;
  elapsedMs: number;
  /** The guard's last command. */
  last: Command;
  /** The last reading that could be used. */
  reading: Reading;
  /** The data is stale, frozen, missing or implausible. */
  doubted: boolean;
  claim: Claim | undefined;
  /** The move may be an operation's, but its programmed feed is not yet known. */
  unsettled: boolean;
  /** Set from the first synchronised move until the tool or the part changes. */
  threadSpeedPercent: number | undefined;
  canChangeSpeed: boolean;
  canBoost: boolean;
  /** How far the commands may run ahead of what the machine has shown that it follows. */
  followed: { feedMaxPercent: number; speedPercent: PercentRange };
  overloaded: boolean;
  infeasible: boolean;
  holdWanted: boolean;
  stopping: boolean;
}

/** A command, and whether it is to be written. */
export type Verdict = Command & { write: boolean };

export type Rule = (verdict: Verdict, situation: Situation) => Verdict;

const verdictOf = ({ feedOverridePercent, speedOverridePercent, feedHold, toolChange }: Command): Verdict => ({
  feedOverridePercent,
  speedOverridePercent,
  feedHold,
  toolChange,
  write: true,
});

const set = (verdict: Verdict, feed: number, speed = verdict.speedOverridePercent): Verdict =>
  feed === verdict.feedOverridePercent && speed === verdict.speedOverridePercent
    ? verdict
    : { ...verdict, feedOverridePercent: feed, speedOverridePercent: speed };

const feedAtMost = (verdict: Verdict, percent: number) => set(verdict, Math.min(verdict.feedOverridePercent, percent));

const towardsNeutral = (percent: number, from: number) => clamp(percent, Math.min(from, NEUTRAL), NEUTRAL);

/** Under G94 the feed override must follow a change of the speed override if the chip is to stay as it is. */
const chipKeeping = (reading: Reading, fromSpeed: number, toSpeed: number) =>
  reading.feedPerRev ? 1 : toSpeed / fromSpeed;

function noBoost(verdict: Verdict, { reading }: Situation): Verdict {
  const speed = Math.min(verdict.speedOverridePercent, NEUTRAL);
  const feed = verdict.feedOverridePercent * chipKeeping(reading, verdict.speedOverridePercent, speed);
  return set(verdict, Math.min(feed, NEUTRAL), speed);
}

/** No boost, no change of speed, and no rise of feed: for when too little is known to do anything else. */
function standStill(verdict: Verdict, situation: Situation): Verdict {
  const was = noBoost({ ...verdict, ...situation.last }, situation);
  const feed = Math.min(noBoost(verdict, situation).feedOverridePercent, was.feedOverridePercent);
  return set(verdict, feed, was.speedOverridePercent);
}

/** A reduction is kept until the feed move ends, because neutral may be what overloaded the spindle. */
const retreat = (verdict: Verdict, situation: Situation): Verdict =>
  situation.reading.feedMove ? standStill(verdict, situation) : noBoost(verdict, situation);

/** Rule 1. */
const monitorOnly: Rule = (verdict, { mode }) => (mode === 'control' ? verdict : { ...verdict, write: false });

/** A cut that takes this share of the load limit at neutral has no room for a jump of speed. */
const HEAVY_SHARE = 0.7;

/** The load at neutral, as a share of the limit. Under G95 a faster spindle takes the same torque from a weaker band. */
function shareAtNeutral({ reading, machine: { spindle, control } }: Situation): number {
  const neutralRpm = (reading.rpm * NEUTRAL) / reading.speedOverridePercent;
  const weakening = reading.feedPerRev ? bandTorqueNm(spindle, reading.rpm) / bandTorqueNm(spindle, neutralRpm) : 1;
  const loadPercent = (reading.loadPercent * NEUTRAL) / reading.feedOverridePercent;
  return (loadPercent * Math.max(weakening, 1)) / control.loadLimitPercent;
}

/** Rule 2. A reduction outlives its claim only in a heavy cut: it stays if neutral would overload, and else fades. */
const claimedOnly: Rule = (verdict, situation) => {
  const { claim, unsettled, doubted, reading, last, machine } = situation;
  if (claim) return verdict;
  if (!reading.feedMove) return set(verdict, NEUTRAL, NEUTRAL);
  const kept = standStill(set(verdict, last.feedOverridePercent), situation);
  if (doubted) return kept;
  // An overload cannot wait for the claim.
  const { loadLimitPercent } = machine.control;
  if (unsettled)
    return feedAtMost(kept, (NEUTRAL * loadLimitPercent) / Math.max(reading.loadPercent, loadLimitPercent));
  const share = shareAtNeutral(situation);
  if (reading.synchronised || share < HEAVY_SHARE) return set(verdict, NEUTRAL, NEUTRAL);
  return share > 1
    ? kept
    : set(
        verdict,
        towardsNeutral(verdict.feedOverridePercent, last.feedOverridePercent),
        towardsNeutral(verdict.speedOverridePercent, last.speedOverridePercent),
      );
};

/** Rule 3. */
const threads: Rule = (verdict, { reading, threadSpeedPercent, canChangeSpeed, last, stopping, doubted }) => {
  const wanted = verdict.speedOverridePercent;
  const speed = threadSpeedPercent ?? (canChangeSpeed ? wanted : towardsNeutral(wanted, last.speedOverridePercent));
  // A thread that began in a boost loses it rather than defy rules 4, 7 and 10: between passes, where that can be known.
  const unboosted = stopping || doubted || (!reading.synchronised && operatorHoldsBack(reading));
  const steady = set(verdict, verdict.feedOverridePercent, unboosted ? Math.min(speed, NEUTRAL) : speed);
  // Stopping the axes in mid-thread would ruin it, and may break the tool.
  return reading.synchronised ? { ...feedAtMost(steady, NEUTRAL), feedHold: false } : steady;
};

export const DIAL_DOWN_PERCENT = 90;

export const operatorHoldsBack = (reading: Reading): boolean =>
  Math.min(reading.feedDialPercent, reading.speedDialPercent) < DIAL_DOWN_PERCENT ||
  !reading.adaptiveEnabled ||
  reading.feedHold ||
  reading.alarm;

/** Rule 4. */
const operator: Rule = (verdict, situation) =>
  operatorHoldsBack(situation.reading) ? noBoost(verdict, situation) : verdict;

/** A dial above 100% counts against the limits. One below gives no room: using it would make up for the dial. */
export const dialFactor = (dialPercent: number): number => Math.max(dialPercent, NEUTRAL) / NEUTRAL;

const machineRpm = ({ spindle, chuck }: Machine) => Math.min(topRpm(spindle), chuck?.maxRpm ?? Infinity);

export const highestRpm = ({ machine, job, operation }: Cut): number =>
  Math.min(machineRpm(machine), job.maxRpm ?? Infinity, operation.maxRpm ?? Infinity);

/** A spindle at its rpm limit may read this much above it. */
export const RPM_SLACK = 1.03;

/** The speed override nearest to `percent` that keeps the spindle within its rpm limits. */
function withinRpm(percent: number, situation: Situation): number {
  const { claim, machine, reading, last, threadSpeedPercent, canChangeSpeed } = situation;
  const highest = claim ? highestRpm(claim.cut) : Math.min(machineRpm(machine), situation.jobMaxRpm ?? Infinity);
  // A speed that is to stay as it is still loses its boost, if the program or the dial takes it past a limit.
  if (!claim || !canChangeSpeed || threadSpeedPercent !== undefined)
    return reading.rpm > highest * RPM_SLACK ? Math.min(percent, NEUTRAL) : percent;
  const rpmPerPercent = (claim.programmed.rpm * dialFactor(reading.speedDialPercent)) / NEUTRAL;
  const lowest = Math.min(NEUTRAL, machine.spindle.minRpm / rpmPerPercent);
  // The programmed rpm is an estimate, which trails while the speed changes: a rise must suit the measured rpm too.
  const measured = Math.max(NEUTRAL, last.speedOverridePercent, (highest * reading.speedOverridePercent) / reading.rpm);
  return Math.min(Math.max(percent, lowest), highest / rpmPerPercent, measured);
}

/** The thickest chip that the tool takes, and that keeps a return to the programmed depth within the peak load. */
function thickestChipMm({ cut, returnForceRatio, idlePercent }: Claim, rpm: number, feedMmPerRev: number): number {
  const { spindle, feed } = cut.machine;
  const byRange = Math.min(
    feed.maxMmPerRev,
    cut.tool.maxFeedMmPerRev ?? Infinity,
    (feed.maxMmPerMin ?? Infinity) / rpm,
  );
  const setting = { rpm, feedMmPerRev };
  const torque = torqueNm(cut, setting);
  if (!torque) return 0;
  const allowedNm = (bandTorqueNm(spindle, rpm) * spindle.efficiency * (spindle.peakLoadPercent - idlePercent)) / 100;
  const room = allowedNm / (valueAt(torque, setting) * returnForceRatio);
  return Math.min(byRange, feedMmPerRev * room ** (1 / torque.feed));
}

/** The highest feed override up to `percent` whose chip is not too thick. */
function withinChip(percent: number, speedPercent: number, claim: Claim, reading: Reading): number {
  const { rpm, feedMmPerRev } = claim.programmed;
  const speedShare = speedPercent / reading.speedOverridePercent;
  // The spindle takes time to follow, so the feed must be safe at the old speed and at the new.
  const factors = [speedFactor(reading) * speedShare, speedFactor(reading)];
  // Under G94 it is the measured rpm that sets the chip.
  if (!reading.feedPerRev) factors.push((reading.rpm / rpm) * Math.min(1, speedShare));
  return factors.reduce((feed, factor) => {
    const mmPerPercent =
      (feedMmPerRev * dialFactor(reading.feedDialPercent)) / NEUTRAL / (reading.feedPerRev ? 1 : factor);
    // What cannot be worked out, as at no rpm, allows no feed.
    return Math.min(feed, thickestChipMm(claim, rpm * factor, mmPerPercent * feed) / mmPerPercent) || 0;
  }, percent);
}

/** Rule 5. The override range comes last, because the machine takes nothing outside it. */
const limits: Rule = (verdict, situation) => {
  const { claim, machine, reading, last } = situation;
  const { feedPercent, speedPercent } = machine.overrides;
  const allowedSpeed = (percent: number) => clamp(withinRpm(percent, situation), speedPercent.min, speedPercent.max);
  const speed = allowedSpeed(verdict.speedOverridePercent);
  const sameChip = claim ? Math.min(1, chipKeeping(reading, verdict.speedOverridePercent, speed)) : 1;
  const wanted = clamp(verdict.feedOverridePercent * sameChip, feedPercent.min, feedPercent.max);
  const feed = claim ? withinChip(wanted, speed, claim, reading) : wanted;
  if (feed >= feedPercent.min) return set(verdict, feed, speed);
  // The lowest feed is too much. Under G94 a slower spindle would thicken the chip further.
  const slowest = reading.feedPerRev ? speed : allowedSpeed(Math.min(last.speedOverridePercent, NEUTRAL));
  return set(verdict, feedPercent.min, Math.max(speed, slowest));
};

const FASTEST_FINISH_PERCENT_PER_S = 5;

const hasFinish = (claim: Claim | undefined) => claim?.cut.operation.maxRaUm !== undefined;

/** Rule 6. */
const gradual: Rule = (verdict, { machine: { control }, claim, last, reading, elapsedMs, overloaded }) => {
  const finish = hasFinish(claim);
  const finishRate = Math.min((control.finishFeedChangePercentPerRev * reading.rpm) / 60, FASTEST_FINISH_PERCENT_PER_S);
  const feedStep = (Math.min(control.feedRisePercentPerS, finish ? finishRate : Infinity) * elapsedMs) / 1000;
  const speedStep = (control.speedChangePercentPerS * elapsedMs) / 1000;
  const speed = clamp(
    verdict.speedOverridePercent,
    last.speedOverridePercent - speedStep,
    last.speedOverridePercent + speedStep,
  );
  const sameChip = last.feedOverridePercent * chipKeeping(reading, last.speedOverridePercent, speed);
  const wanted = verdict.feedOverridePercent * chipKeeping(reading, verdict.speedOverridePercent, speed);
  const lowest = finish && !overloaded ? sameChip - feedStep : 0;
  return set(verdict, clamp(wanted, lowest, sameChip + (overloaded ? 0 : feedStep)), speed);
};

/** Rule 7. */
const soundData: Rule = (verdict, situation) => (situation.doubted ? retreat(verdict, situation) : verdict);

/** Rule 8. Neutral is always allowed, and so is any lower feed. */
const readBack: Rule = (verdict, { followed: { feedMaxPercent, speedPercent }, reading }) => {
  const wanted = verdict.speedOverridePercent;
  const speed = clamp(wanted, Math.min(speedPercent.min, NEUTRAL), Math.max(speedPercent.max, NEUTRAL));
  const sameChip = verdict.feedOverridePercent * chipKeeping(reading, wanted, speed);
  return set(verdict, Math.min(sameChip, feedMaxPercent), speed);
};

/** Rule 9. On a finish, the way down to the lowest feed is rule 6's unless the spindle is overloaded. */
const spindleFirst: Rule = (verdict, { infeasible, holdWanted, claim, machine, last, overloaded }) => {
  const held = holdWanted === verdict.feedHold ? verdict : { ...verdict, feedHold: holdWanted };
  if (!infeasible || !claim || (hasFinish(claim) && !overloaded)) return held;
  const slowest = Math.min(
    (NEUTRAL * machine.feed.minMmPerRev) / claim.programmed.feedMmPerRev,
    last.feedOverridePercent,
  );
  return set(
    held,
    Math.min(slowest, held.feedOverridePercent),
    Math.min(held.speedOverridePercent, last.speedOverridePercent),
  );
};

/** Rule 10. */
const leaveSafe: Rule = (verdict, situation) => {
  if (situation.stopping) return retreat(verdict, situation);
  return situation.canBoost ? verdict : noBoost(verdict, situation);
};

/** From the weakest to the strongest. The names appear in `limitedBy`. */
export const RULES: Readonly<Record<string, Rule>> = {
  gradual,
  readBack,
  claimedOnly,
  spindleFirst,
  operator,
  soundData,
  leaveSafe,
  threads,
  limits,
  monitorOnly,
};

export interface Ruling {
  command: Command;
  write: boolean;
  /** The strongest rule that changed an override. */
  overruledBy: string | undefined;
}

/** Drops the last bits of arithmetic, so that neutral is exactly 100. */
const tidied = (percent: number) => Math.round(percent * 1e7) / 1e7;

export function applyRules(rules: Readonly<Record<string, Rule>>, proposal: Command, situation: Situation): Ruling {
  // A proposal that is not a number would pass every comparison unseen, and the rules divide by its speed.
  const { feedOverridePercent: feed, speedOverridePercent: speed } = proposal;
  const sound = Number.isFinite(feed) && Number.isFinite(speed) && speed >= 1;
  let verdict = sound ? verdictOf(proposal) : noBoost(verdictOf(situation.last), situation);
  let overruledBy: string | undefined;
  for (const name in rules) {
    const next = (rules[name] as Rule)(verdict, situation);
    const change =
      Math.abs(next.feedOverridePercent - verdict.feedOverridePercent) +
      Math.abs(next.speedOverridePercent - verdict.speedOverridePercent);
    if (change > 0.05) overruledBy = name;
    verdict = next;
  }
  const { feedHold, toolChange, write } = verdict;
  const feedOverridePercent = tidied(verdict.feedOverridePercent);
  const speedOverridePercent = tidied(verdict.speedOverridePercent);
  return { command: { feedOverridePercent, speedOverridePercent, feedHold, toolChange }, write, overruledBy };
}

export const guard = (proposal: Command, situation: Situation): Ruling => applyRules(RULES, proposal, situation);
