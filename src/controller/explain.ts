// What a step says of itself: its report, and the conditions that call for an alarm.
import { travelMm } from '../cutting/job.ts';
import { speedMPerMinAt } from '../cutting/units.ts';

import { NEUTRAL } from '../drivers/driver.ts';
import type { Conditions } from './alarms.ts';
import { speedMismatch } from './claim.ts';
import type { Decision } from './decide.ts';
import { operatorHoldsBack } from './guard.ts';
import { isSpindleStopped } from './overload.ts';

import type { ReadBack } from './read-back.ts';
import type { Report } from './report.ts';
import type { Setup } from './setup.ts';
import type { ControlState } from './state.ts';
import { isStabilised, presentTool } from './tools.ts';
import { isStale } from './trust.ts';
import { isWornOut, partsLeft, type ToolState, wearRateMmPerMin } from './wear.ts';

/** A single spike, or the two samples that it takes to see a heartbeat, is not worth an alarm. */
const INFEASIBLE_MS = 200;
const SILENT_AT_START_MS = 1000;
const UNHEEDED_MS = 700;
const SPEED_MATCH = 0.1;

function stoppedFollowing(name: string, { ceilingPercent, floorPercent }: ReadBack): string | undefined {
  if (floorPercent !== undefined)
    return `The machine does not follow the ${name} override below ${Math.round(floorPercent)}%`;
  if (ceilingPercent !== undefined)
    return `The machine does not follow the ${name} override above ${Math.round(ceilingPercent)}%`;
  return undefined;
}

export function conditionsOf(state: ControlState, decision: Decision | undefined): Conditions {
  const { trust, pass, readBack, reading, watch } = state;
  const claim = decision?.situation.claim;
  const mismatch = claim && reading && speedMismatch(claim.cut.operation, reading, claim.programmed.rpm);
  const { fault } = state.breakage;
  const toolsThat = (test: (tool: ToolState) => boolean) => {
    let names = '';
    for (const [number, tool] of state.tools) if (test(tool)) names += names ? `, ${number}` : `Tool ${number}`;
    return names;
  };
  const { awaited } = readBack.feed;
  const starting = state.watch.meter.stepPercent === Infinity && state.blindMs < SILENT_AT_START_MS;
  return {
    staleData: isStale(trust) && !starting,
    implausibleData: trust.fault?.detail ?? decision?.suspect,
    frozenLoad: watch.frozen,
    noLoad: claim && pass?.shownMs === 0 && pass.unshownMm > travelMm(claim.cut.operation) / 2,
    overload: state.overload.alarm,
    spindleSag: state.overload.sagging && !isSpindleStopped(state.overload),
    spindleStopped: isSpindleStopped(state.overload),
    noFeasibleSetting: state.infeasibleMs > INFEASIBLE_MS,
    threadSpeed: (state.threadSpeedPercent ?? 0) < (decision?.situation.threadSpeedPercent ?? 0),
    limitEased: decision?.proposal?.eased,
    storeFault: state.storeFault,
    overrideIgnored:
      stoppedFollowing('feed', readBack.feed) ??
      stoppedFollowing('speed', readBack.speed) ??
      (state.overload.alarm &&
        awaited?.rising === false &&
        awaited.ageMs > UNHEEDED_MS &&
        'The machine has not followed the lower feed override'),
    slowOverride: decision?.lateMs !== undefined && `Overrides take ${Math.round(decision.lateMs)} ms to act`,
    programmedSpeed:
      mismatch !== undefined &&
      Math.abs(mismatch - 1) > SPEED_MATCH &&
      `The program runs ${claim?.cut.operation.id} at ${Math.round(100 * mismatch)}% of the job's speed`,
    breakage: fault?.kind === 'breakage' && `Tool ${fault.toolNumber}`,
    missingTool: fault?.kind === 'missingTool' && `Tool ${fault.toolNumber}`,
    wornEdge: toolsThat(isWornOut),
    edgeEnding: toolsThat(({ ending }) => ending),
    measureEdge: toolsThat(({ estimate }) => estimate.wantsMeasurement),
  };
}

function activityOf(state: ControlState, decision: Decision | undefined): string {
  if (!decision || state.blindMs > 0 || state.watch.frozen || decision.suspect) return 'noData';
  const { reading, claim, unsettled } = decision.situation;
  if (!reading.feedMove) return 'idle';
  if (reading.synchronised) return 'thread';
  if (operatorHoldsBack(reading)) return 'operator';
  if (!claim) return unsettled ? 'settling' : 'unclaimed';
  return state.pass?.inMaterial ? 'adapting' : 'air';
}

/** The optimiser's limits, unless the guard overruled it for a reason other than pace. */
function limitedBy({ proposal, overruledBy }: Decision): string[] {
  if (!proposal) return [];
  return overruledBy && overruledBy !== 'gradual' ? [overruledBy] : proposal.limitedBy;
}

export function reportOf(setup: Setup, state: ControlState, decision: Decision | undefined): Report {
  const reading = state.blindMs > 0 ? undefined : state.reading;
  const pass = reading && state.pass;
  const tool = pass ? state.tools.get(pass.cut.tool.number) : presentTool(state, state.reading);
  const diameterMm = pass?.cut.diameterMm ?? reading?.xDiameterMm;
  const command = decision?.command ?? NEUTRAL;
  const measured = (name: 'loadPercent' | 'rpm' | 'feedMmPerMin') =>
    reading && setup.link.signals.has(name) ? reading[name] : null;
  return {
    mode: setup.mode,
    activity: activityOf(state, decision),
    operation: decision?.situation.claim?.cut.operation.id ?? null,
    toolNumber: reading?.toolNumber ?? null,
    partCount: reading?.partCount ?? null,
    loadPercent: measured('loadPercent'),
    loadLimitPercent: setup.machine.control.loadLimitPercent,
    rpm: measured('rpm'),
    feedMmPerMin: measured('feedMmPerMin'),
    feedMmPerRev: reading?.feedMove && reading.rpm > 0 ? reading.feedMmPerMin / reading.rpm : null,
    speedMPerMin: reading && diameterMm !== undefined ? speedMPerMinAt(reading.rpm, diameterMm) : null,
    feedOverridePercent: command.feedOverridePercent,
    speedOverridePercent: command.speedOverridePercent,
    forceRatio: pass?.force?.mean ?? null,
    wearMm: tool?.estimate.wearMm ?? null,
    wearLowMm: tool?.estimate.lowMm ?? null,
    wearHighMm: tool?.estimate.highMm ?? null,
    partsLeft: (tool && partsLeft(tool, isStabilised(setup, tool))) ?? null,
    wearRateUmPerMin: tool && pass?.lifeMin ? 1000 * wearRateMmPerMin(tool, pass.lifeMin) : null,
    targetWearRateUmPerMin: decision?.targetRateMmPerMin ? 1000 * decision.targetRateMmPerMin : null,
    lookingAhead: state.ahead?.outlook !== undefined,
    limitedBy: decision ? limitedBy(decision) : [],
    alarms: Object.keys(state.alarms),
  };
}
