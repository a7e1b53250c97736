// Each tool's edge, as the cuts wear it, the loads and the operator correct that, and the operator replaces it.
import type { Tool } from '../cutting/job.ts';
import { MS_PER_MIN } from '../cutting/units.ts';
import { wearMmPerLife } from '../cutting/wear-curve.ts';
import { type Edge, measured, worn } from '../wear-model/edge.ts';
import {
  estimateOf,
  learnedFrom,
  observed,
  type Stretch,
  type WearEstimate,
  watchedEdge,
} from '../wear-model/observer.ts';
import { priorFor, type WearPrior } from '../wear-model/prior.ts';
import { nominalRateMmPerMin, priceFactorForWholeParts } from '../wear-model/schedule.ts';
import type { Reading } from './reading.ts';

/** What cutting has taken from an edge. */
export interface Toll {
  minutes: number;
  share: number;
  wearMm: number;
}

export interface ToolState {
  tool: Tool;
  prior: WearPrior;
  edge: Edge;
  /** Worked out again only when the edge has moved on from `estimatedShare`. */
  estimate: WearEstimate;
  estimatedShare: number;
  thisPart: Toll;
  /** Undefined until this tool has cut one whole part. */
  lastPart: Toll | undefined;
  /** Decided between parts: the edge cannot finish another. */
  ending: boolean;
  /** Under the optimal schedule: what the edge's price is scaled by, so that it ends with a part and not within one. */
  priceFactor: number | undefined;
}

export type Schedule = 'stabilised' | 'optimal' | undefined;

export type KnownTool = Partial<Pick<ToolState, 'edge' | 'prior' | 'lastPart'>>;

const NO_TOLL: Toll = { minutes: 0, share: 0, wearMm: 0 };
const ESTIMATE_EVERY_SHARE = 2e-4;

function withEdge(state: Omit<ToolState, 'edge' | 'estimate' | 'estimatedShare'>, edge: Edge): ToolState {
  const { tool, prior, thisPart, lastPart, ending, priceFactor } = state;
  const estimate = estimateOf(edge, tool.wearMm);
  return { tool, prior, edge, estimate, estimatedShare: edge.usedShare, thisPart, lastPart, ending, priceFactor };
}

/** A tool that has not been seen is taken to have a new edge. */
export function toolStateOf(tool: Tool, known: KnownTool = {}): ToolState {
  const { prior = priorFor(tool), lastPart } = known;
  return withEdge(
    { tool, prior, thisPart: NO_TOLL, lastPart, ending: false, priceFactor: undefined },
    watchedEdge(prior, known.edge),
  );
}

export const wearRateMmPerMin = ({ tool, edge, estimate }: ToolState, lawLifeMin: number): number =>
  wearMmPerLife(tool.wearMm, edge.usedShare) / (lawLifeMin * estimate.lifeFactor);

export function afterCutting(state: ToolState, lawLifeMin: number, reading: Reading, elapsedMs: number): ToolState {
  const { tool, prior, estimate, estimatedShare, lastPart, ending, priceFactor } = state;
  const minutes = elapsedMs / MS_PER_MIN;
  const rate = wearRateMmPerMin(state, lawLifeMin);
  // Wear that the operator's dial saved is not a debt for the schedule to make up later.
  const heldBack = Math.min(reading.feedDialPercent, reading.speedDialPercent) < 100 || !reading.adaptiveEnabled;
  const pace = heldBack && tool.lifeMin ? Math.min(1, rate / nominalRateMmPerMin(tool.wearMm, tool.lifeMin)) : 1;
  const edge = worn(state.edge, lawLifeMin, minutes, minutes * pace);
  const thisPart = {
    minutes: state.thisPart.minutes + minutes,
    share: state.thisPart.share + edge.usedShare - state.edge.usedShare,
    wearMm: state.thisPart.wearMm + rate * minutes,
  };
  const next = { tool, prior, edge, estimate, estimatedShare, thisPart, lastPart, ending, priceFactor };
  return edge.usedShare - estimatedShare > ESTIMATE_EVERY_SHARE ? withEdge(next, edge) : next;
}

export const afterStretch = (state: ToolState, stretch: Stretch): ToolState =>
  withEdge(state, observed(state.edge, state.tool.wearMm, stretch));

export const afterMeasurement = (state: ToolState, wearMm: number): ToolState =>
  withEdge({ ...state, ending: false }, measured(state.edge, state.tool.wearMm, wearMm));

export function afterEdgeChange(state: ToolState): ToolState {
  const prior = learnedFrom(state.edge, state.prior);
  const next = withEdge({ ...state, prior, ending: false }, watchedEdge(prior));
  return state.priceFactor ? pricedForWholeParts(next) : next;
}

/**
 * Parts like the last that the edge has left in it, by the cautious side of its band. Under the stabilised schedule
 * each part takes the same wear; otherwise it takes the same share of life.
 */
export function partsLeft({ tool, estimate, lastPart }: ToolState, stabilised: boolean): number | undefined {
  if (!lastPart) return undefined;
  const parts = stabilised
    ? (tool.wearMm.limit - estimate.cautiousMm) / lastPart.wearMm
    : (1 - estimate.cautiousShare) / lastPart.share;
  return Math.max(parts, 0);
}

/** The schedule can stretch an edge over a last part that takes up to this much more than it has left. */
const STRETCHED_PART = 0.87;

function pricedForWholeParts(state: ToolState): ToolState {
  const parts = partsLeft(state, false);
  return parts ? { ...state, priceFactor: priceFactorForWholeParts(parts, state.priceFactor ?? 1) } : state;
}

/** `whole` is false for a part that was joined in its middle, which says nothing of what a part takes. */
export function afterPart(state: ToolState, whole: boolean, schedule: Schedule): ToolState {
  const lastPart = whole && state.thisPart.share > 0 ? state.thisPart : state.lastPart;
  const next = { ...state, lastPart, thisPart: NO_TOLL };
  // A new edge cannot be bettered, even if one part takes more than its life.
  const ending =
    state.edge.cuttingMin > 0 && (partsLeft(next, schedule === 'stabilised') ?? 1) < (schedule ? STRETCHED_PART : 1);
  const ended = { ...next, ending };
  return schedule === 'optimal' && !ending && lastPart !== state.lastPart ? pricedForWholeParts(ended) : ended;
}

export const isWornOut = ({ estimate }: ToolState): boolean => estimate.cautiousShare >= 1;
