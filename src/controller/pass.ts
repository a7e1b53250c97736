// The cut as it really is: the job's model of it, corrected by the load.
import { type Cut, changedCut, plannedCut } from '../cutting/cut.ts';
import type { Job, Operation } from '../cutting/job.ts';
import { lifeMin, torqueNm } from '../cutting/laws.ts';
import { bandTorqueNm } from '../cutting/machine.ts';
import { valueAt } from '../cutting/monomial.ts';
import { forceNAt } from '../cutting/units.ts';

import { advanceChip, type Chip, NO_CHIP } from './chip.ts';
import { cuttingDiameterMm } from './claim.ts';
import { estimateRatio, type ForceRatio } from './force-ratio.ts';
import { type Blur, foundFrom, isInMaterial, isVisible, lastingRatio, possibleRatio, showsTheCut } from './found.ts';
import type { MachineWatch } from './machine-watch.ts';
import { fedMm, type Reading, revolutionMs } from './reading.ts';
import type { ControlledMachine } from './settings.ts';
import { knowsIdleAt, RUN_UP_SHARE_PER_S } from './spindle-losses.ts';

/** One operation within one feed move. */
export interface Pass {
  cut: Cut;
  chip: Chip;
  /** Undefined while the meter can say nothing. */
  force: ForceRatio | undefined;
  /** How far the tool has fed where the job expects this operation. */
  travelMm: number;
  /** For how long the meter has shown the cut, and for how far it has not where it should have. */
  shownMs: number;
  unshownMm: number;
  /** The most that idle load may be, where it has not been learned. */
  unknownIdlePercent: number;
  /** The meter has shown the cut for long enough to be believed when it later shows air. */
  proven: boolean;
  /** The life that the edge would have in this cut; undefined when it is not wearing. */
  lifeMin: number | undefined;
  inMaterial: boolean;
  /** Whether the meter is fine enough to tell this cut from air. */
  visible: boolean;
  /** The meter less idle load and acceleration. */
  cuttingPercent: number;
  /** What the law gives for a new edge in this cut. */
  newEdge: { loadPercent: number; forceN: number } | undefined;
  heaviestRatio: number;
  /** The force that the meter cannot rule out, as a ratio to the law's. */
  possibleRatio: number;
}

export interface PassContext {
  machine: ControlledMachine;
  job: Job;
  operation: Operation;
  /** Whether tool and position say that this is the operation, or it only lends its laws. */
  expected: boolean;
  claimed: boolean;
  wearMm: number;
  heaviestRatio: number;
  lawRatio: number;
}

/** Assumed: the most idle load that may pass for cutting load until it is learned, at the lowest rpm and at any. */
const UNKNOWN_IDLE_PERCENT = { lowRpm: 8, most: 20 };
const THINNEST_CHIP_MM = 0.002;

function blurOf({ meter, learner }: MachineWatch, { spindle }: ControlledMachine, rpm: number): Blur {
  const weakening = bandTorqueNm(spindle, spindle.minRpm) / bandTorqueNm(spindle, rpm);
  const idlePercent = Math.min(UNKNOWN_IDLE_PERCENT.lowRpm * weakening, UNKNOWN_IDLE_PERCENT.most);
  const lowPercent = 0.25 + meter.noisePercent / 2 + Math.min(meter.stepPercent, 5) / 2;
  return { lowPercent, highPercent: lowPercent + (knowsIdleAt(learner.losses, rpm) ? 0 : idlePercent) };
}

export function watchPass(
  previous: Pass | undefined,
  context: PassContext,
  watch: MachineWatch,
  reading: Reading,
  elapsedMs: number,
): Pass {
  const { machine, job, operation, expected } = context;

  const last = previous?.cut.operation === operation ? previous : undefined;
  const chip = advanceChip(previous?.chip ?? NO_CHIP, reading, elapsedMs);
  const travelMm = expected ? (last?.travelMm ?? 0) + fedMm(reading, elapsedMs) : 0;
  const cut = changedCut(last?.cut ?? plannedCut(machine, job, operation), {
    diameterMm: cuttingDiameterMm(operation, reading),
    wearMm: context.wearMm,
    found: { forceRatio: 1, worstForceRatio: Math.max(1, context.heaviestRatio), depthRatio: 1, hardnessRatio: 1 },
  });
  const blur = blurOf(watch, machine, reading.rpm);
  const doubted = watch.frozen || watch.contradiction !== undefined;
  const atRest = chip === NO_CHIP;
  const blind: Pass = {
    cut,
    chip,
    force: undefined,
    travelMm,
    shownMs: doubted || atRest ? 0 : (last?.shownMs ?? 0),
    unshownMm: atRest ? 0 : (last?.unshownMm ?? 0),
    unknownIdlePercent: blur.highPercent - blur.lowPercent,
    proven: false,
    lifeMin: undefined,
    inMaterial: false,
    visible: false,
    cuttingPercent: reading.loadPercent - watch.idlePercent - watch.accelerationPercent,
    newEdge: undefined,
    heaviestRatio: context.heaviestRatio,
    // With idle load unknown, a light stretch says nothing of the heavy one before it, which may return.
    possibleRatio: blur.highPercent > blur.lowPercent ? (last?.possibleRatio ?? 0) : 0,
  };
  const setting = { rpm: reading.rpm, feedMmPerRev: chip.thicknessMm };
  if (reading.rpm < machine.spindle.minRpm / 2 || chip.thicknessMm < THINNEST_CHIP_MM) return blind;

  // The tail of a run-up would pass for a very heavy cut.
  const runningUp = watch.learner.rpmPerS - Math.max(watch.speed.askedRpmPerS, 0) > RUN_UP_SHARE_PER_S * reading.rpm;
  if (runningUp && !last?.force) return blind;

  // A meter in doubt is never read as air. Above the limit, it is still a reason to slow down.
  const readable = !doubted || reading.loadPercent > machine.control.loadLimitPercent;
  const pass = readable
    ? weigh(blind, last?.force, { context, watch, reading, blur, elapsedMs })
    : { ...blind, inMaterial: expected };
  const life = pass.inMaterial ? lifeMin(pass.cut, setting) : undefined;
  if (life) pass.lifeMin = valueAt(life, setting);
  return pass;
}

interface Weighing {
  context: PassContext;
  watch: MachineWatch;
  reading: Reading;
  blur: Blur;
  elapsedMs: number;
}

/** The pass with what the meter says of it. */
function weigh(
  pass: Pass,
  lastForce: ForceRatio | undefined,
  { context, watch, reading, blur, elapsedMs }: Weighing,
): Pass {
  const { cut } = pass;
  const { spindle, control } = context.machine;
  const setting = { rpm: reading.rpm, feedMmPerRev: pass.chip.thicknessMm };
  const [torque, newTorque] = [
    torqueNm(cut, setting),
    torqueNm(changedCut(cut, { wearMm: cut.tool.wearMm.start }), setting),
  ];
  if (!torque || !newTorque) return pass;
  const percentPerNm = 100 / (bandTorqueNm(spindle, reading.rpm) * spindle.efficiency);
  const load = {
    cuttingPercent: pass.cuttingPercent,
    predictedPercent: percentPerNm * valueAt(torque, setting),
    noisePercent: watch.meter.noisePercent,
    meterLagMs: control.meterLagMs,
    revolutionMs: revolutionMs(reading),
    overloaded: reading.loadPercent > control.loadLimitPercent,
  };
  const force = estimateRatio(lastForce, load, elapsedMs);
  const heaviestRatio = Math.max(pass.heaviestRatio, lastingRatio(force, blur));
  const shown = context.expected && !watch.frozen && showsTheCut(force, blur);
  const visible = isVisible(force, blur);
  const shownMs = pass.shownMs + (shown ? elapsedMs : 0);
  const newEdgeNm = valueAt(newTorque, setting);
  return {
    cut: changedCut(cut, { found: foundFrom(cut, force, blur, heaviestRatio, context.lawRatio) }),
    chip: pass.chip,
    force,
    travelMm: pass.travelMm,
    shownMs,
    unshownMm: pass.unshownMm + (context.claimed && visible && !shown ? fedMm(reading, elapsedMs) : 0),
    unknownIdlePercent: pass.unknownIdlePercent,
    proven: shownMs > load.revolutionMs + control.meterLagMs,
    lifeMin: undefined,
    inMaterial: isInMaterial(force, blur, context.expected),
    visible,
    cuttingPercent: pass.cuttingPercent,
    newEdge: { loadPercent: percentPerNm * newEdgeNm, forceN: forceNAt(newEdgeNm, cut.diameterMm) },
    heaviestRatio,
    possibleRatio: Math.max(pass.possibleRatio, possibleRatio(force, blur)),
  };
}
