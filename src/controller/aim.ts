// What a claimed move is to aim for: the cut that the LP is given.
import { changedCut } from '../cutting/cut.ts';
import type { Operation } from '../cutting/job.ts';
import { wears } from '../cutting/law-forms.ts';
import { roughnessRaUm } from '../cutting/laws.ts';
import type { Machine } from '../cutting/machine.ts';
import { type EdgePrices, edgePriceAt } from '../optimizer/optimal.ts';
import { lifeForRateMin, targetRateMmPerMin } from '../wear-model/schedule.ts';
import { type Programmed, statedFeedMmPerRev } from './claim.ts';
import type { Claim } from './guard.ts';
import { foundAhead } from './look-ahead.ts';
import type { Pass } from './pass.ts';
import { FEED_TOLERANCE } from './programmed-feed.ts';
import type { Setup } from './setup.ts';
import type { ControlState } from './state.ts';
import { isWornOut, type ToolState } from './wear.ts';

export interface Aim {
  claim: Claim;
  /** One or the other, by the job's schedule. */
  targetRateMmPerMin: number | undefined;
  minPerEdge: number | undefined;
}

/** The load is held this far under its limit, or further with a noisy meter, so that noise does not cross it. */
const AIM_UNDER_PERCENT = 1;
/** Leaves room for the resolution of the feed and rpm signals, and less where the job states the feed. */
const ROUGHNESS_SHARE = { measured: 0.988, stated: 0.994 };
/** A spindle that has sagged is held to this share of the load at which it did. */
const AFTER_SAG_SHARE = 0.85;
/** Stock a little heavier than the heaviest seen must stay within the peak load too. */
const BEYOND_WORST = 1.05;
/** A spindle that is slowing leaves the cut more torque. Half of that is used, up to this, since it ends without notice. */
const MOST_BRAKING_PERCENT = 2;
const JUST_UNDER = 0.999;
const LEAST_SHARE_OF_CAUTIOUS = 0.9;

/** The schedule goes by the cautious side of the wear's band, and sees the edge through a part that it has begun. */
function targetRate(
  { machine }: Setup,
  { tool, edge, estimate, thisPart, lastPart, ending }: ToolState,
): number | undefined {
  if (!wears(tool.laws) || !tool.lifeMin) return undefined;
  const partLeftMin = lastPart && !ending ? lastPart.minutes - thisPart.minutes : -Infinity;
  const planned = {
    usedShare: Math.min(estimate.cautiousShare, Math.max(edge.usedShare, 1)),
    cuttingMin: edge.cuttingMin,
    scheduleMin: Math.min(edge.scheduleMin, tool.lifeMin - partLeftMin),
  };
  // The cautious side runs ahead of the estimate in proportion. The rate gives way by that much on average over the
  // edge's life, and least at its start, when there is time to find the caution needless.
  const { start } = tool.wearMm;
  const share =
    estimate.cautiousMm > start
      ? Math.max((estimate.wearMm - start) / (estimate.cautiousMm - start), LEAST_SHARE_OF_CAUTIOUS)
      : 1;
  return (
    share ** (2 * Math.min(edge.usedShare, 1)) *
    targetRateMmPerMin(tool.wearMm, tool.lifeMin, planned, machine.control.wearRatePercent)
  );
}

/** An edge past its limit is spared, as the stabilised schedule spares it. */
const WORN_OUT_PRICE = 4;

/** The price is for a life by the job's law, which is that much less of an edge that lasts longer. */
const edgePriceMin = (prices: EdgePrices, tool: ToolState): number =>
  (edgePriceAt(prices, tool.edge.usedShare) * (isWornOut(tool) ? WORN_OUT_PRICE : (tool.priceFactor ?? 1))) /
  tool.estimate.lifeFactor;

/** The roughness limit, lowered by what the cautious side of the wear would add. */
function withCautiousFinish({ cut }: Pass, programmed: Programmed, cautiousMm: number): Operation {
  const { operation } = cut;
  if (operation.maxRaUm === undefined) return operation;
  const stated = statedFeedMmPerRev(operation, programmed.rpm) ?? 0;
  const share = ROUGHNESS_SHARE[Math.abs(stated / programmed.feedMmPerRev - 1) < 0.005 ? 'stated' : 'measured'];
  const lnRaAt = (wearMm: number) => roughnessRaUm(changedCut(cut, { wearMm }), programmed)?.lnC ?? 0;
  return {
    ...operation,
    maxRaUm: operation.maxRaUm * share * Math.exp(lnRaAt(cut.wearMm) - lnRaAt(cautiousMm)),
  };
}

function spindleShare({ machine }: Setup, { overload, watch }: ControlState): number {
  const { meter, idlePercent, accelerationPercent } = watch;
  const limitPercent = Math.min(
    machine.control.loadLimitPercent,
    100,
    AFTER_SAG_SHARE * (overload.sagLoadPercent ?? Infinity),
  );
  const underPercent = Math.max(AIM_UNDER_PERCENT, 2 * meter.noisePercent, Math.min(meter.stepPercent, 5) / 2);
  return (
    Math.max(
      limitPercent -
        underPercent -
        overload.reliefPercent -
        overload.unshownPercent -
        idlePercent -
        Math.max(accelerationPercent, accelerationPercent / 2, -MOST_BRAKING_PERCENT),
      1,
    ) / 100
  );
}

/** A program that runs at or below the machine's lowest feed or rpm shows that it can. */
function machineFor({ machine, clearOfSteps: { near } }: Setup, { feedMmPerRev, rpm }: Programmed): Machine {
  return {
    id: machine.id,
    chuck: machine.chuck,
    spindle: rpm > near.minRpm ? near : { ...near, minRpm: rpm * JUST_UNDER },
    feed:
      feedMmPerRev > machine.feed.minMmPerRev
        ? machine.feed
        : { ...machine.feed, minMmPerRev: feedMmPerRev * JUST_UNDER },
  };
}

/**
 * A feed a little below the job's is an error of measurement. With no signal from the dial, any feed below it may be
 * the operator's doing, and is not made up for.
 */
function cautiousProgrammed({ link }: Setup, operation: Operation, live: Programmed): Programmed {
  const stated = statedFeedMmPerRev(operation, live.rpm) ?? 0;
  const believed = !link.signals.has('feedDialPercent') || stated < live.feedMmPerRev * (1 + FEED_TOLERANCE);
  return believed && stated > live.feedMmPerRev ? { ...live, feedMmPerRev: stated } : live;
}

export function aimOf(setup: Setup, state: ControlState, pass: Pass): Aim | undefined {
  const { programmed: live, idlePercent } = state.watch;
  const { operation, found } = pass.cut;
  const toolState = state.tools.get(operation.tool);
  if (!live || !toolState) return undefined;
  const programmed = cautiousProgrammed(setup, operation, live);

  const { tool, edge, estimate } = toolState;
  const prices = setup.edgePrices.get(operation.id);
  const rate = prices ? undefined : targetRate(setup, toolState);
  // Under the optimal schedule, a stated life is a floor.
  const lifeMin = rate
    ? lifeForRateMin(tool.wearMm, edge.usedShare, rate)
    : wears(tool.laws)
      ? tool.lifeMin
      : undefined;
  const cut = changedCut(pass.cut, {
    machine: machineFor(setup, programmed),
    operation: withCautiousFinish(pass, programmed, estimate.cautiousMm),
    lifeMin: lifeMin && lifeMin / estimate.lifeFactor,
    spindleShare: spindleShare(setup, state),
    found: foundAhead(pass, state.ahead?.outlook),
  });
  const returnForceRatio = Math.max(
    1 + setup.machine.control.forceMarginPercent / 100,
    found.worstForceRatio * BEYOND_WORST,
  );
  const claim = { cut, programmed, returnForceRatio, idlePercent: idlePercent + pass.unknownIdlePercent };
  return { claim, targetRateMmPerMin: rate, minPerEdge: prices && edgePriceMin(prices, toolState) };
}
