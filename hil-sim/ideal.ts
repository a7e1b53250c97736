// The bounds on any controller: they know the true stock and constants, and move at once. They keep to the same limits
// and override ranges. They search plainly, and share nothing with the LP.
import { compileProgram, cutPathMm, type Move, pointAlong, programmedRpm } from './program.ts';
import type { Scenario } from './scenario.ts';
import { OVER_BY_PERCENT, pricesOf } from './score.ts';
import { SpindleDrive } from './spindle-drive.ts';
import type { Stock } from './stock.ts';
import { chatterAt, type Limits, limitsOf, withTolerances } from './true-limits.ts';
import { type Chip, TrueTool } from './true-tool.ts';
import { surfaceSpeedMPerMin, tangentialForceN } from './true-units.ts';

const SLICE_MM = 0.5;
const SPEEDS = 12;
const ZOOMS = 3;
const BISECTIONS = 16;
/** Angles at which stock that is not round is looked at. */
const ANGLES = 20;
/** A slice like the last keeps its setting until the edge has worn this much more. */
const SAME_WEAR_MM = 0.0002;

/** `fastest` holds the planned wear rate. `cheapest` wears as fast as pays, and may use the tolerances. */
type Goal = 'fastest' | 'cheapest';

export interface IdealPart {
  cuttingMin: number;
  /** Shares of an edge's life. */
  edges: number;
  cost: number;
}

/** One part's least time in the cut, in minutes. Parts count from 0, and the earlier ones have worn the edges. */
export const idealCuttingMin = (scenario: Scenario, partIndex = 0): number =>
  fastestParts(scenario, partIndex + 1)[partIndex]?.cuttingMin ?? 0;

export function fastestParts(scenario: Scenario, count: number): IdealPart[] {
  const tools = toolsOf(scenario);
  const parts = Array.from({ length: count }, () => ({ cuttingMin: 0, edges: 0, cost: 0 }));
  for (const [index, part] of parts.entries())
    for (const slice of slicesOf(scenario, tools, index, 'fastest')) addTo(part, slice);
  return parts;
}

/**
 * The least cost of the scenario's parts. An edge is changed at the end of its tolerance, in mid-cut if need be, so
 * under `edgeLife` the count of parts is not whole.
 */
export function cheapestRun(scenario: Scenario): { total: IdealPart; count: number; parts: IdealPart[] } {
  const tools = toolsOf(scenario);
  const total = { cuttingMin: 0, edges: 0, cost: 0 };
  const parts: IdealPart[] = [];
  const partMm = cutPathMm(compileProgram(scenario));
  let cutMm = 0;
  while (scenario.parts === 'edgeLife' ? parts.length === 0 || total.edges > 0 : parts.length < scenario.parts) {
    const part = { cuttingMin: 0, edges: 0, cost: 0 };
    for (const slice of slicesOf(scenario, tools, parts.length, 'cheapest')) {
      addTo(part, slice);
      addTo(total, slice);
      cutMm += slice.lengthMm;
      if (!slice.endsEdge) continue;
      if (scenario.parts === 'edgeLife') return { total, count: cutMm / partMm, parts };
      slice.tool.usedShare = 0;
    }
    parts.push(part);
  }
  return { total, count: parts.length, parts };
}

function addTo(sum: IdealPart, { cuttingMin, edges, cost }: IdealPart): void {
  sum.cuttingMin += cuttingMin;
  sum.edges += edges;
  sum.cost += cost;
}

const toolsOf = ({ job, truth }: Scenario) =>
  new Map(job.tools.map((tool) => [tool.number, new TrueTool(tool, truth)]));

/** One part's feed moves through stock. */
export const cutsOf = (scenario: Scenario) =>
  compileProgram(scenario).flatMap((move) => (move.do === 'feed' && move.stock ? { move, stock: move.stock } : []));

/** Cuts one part, and wears the tools as it goes. */
function* slicesOf(scenario: Scenario, tools: ReadonlyMap<number, TrueTool>, partIndex: number, goal: Goal) {
  for (const { move, stock } of cutsOf(scenario)) {
    const tool = tools.get(move.toolNumber);
    if (!tool) continue;
    const limits = goal === 'cheapest' ? withTolerances(limitsOf(scenario, move)) : limitsOf(scenario, move);
    const { perMin, perEdge } = pricesOf(scenario.job, tool.spec);
    const slices = Math.ceil(move.lengthMm / SLICE_MM);
    const lengthMm = move.lengthMm / slices;
    let last: { key: string; wearMm: number; best: Setting } | undefined;
    for (let slice = 0; slice < slices; slice++) {
      const place = placeAt(move, stock, (slice + 0.5) * lengthMm, stock.depthFactor(scenario.seed, partIndex));
      const key = JSON.stringify(place);
      if (last?.key !== key || Math.abs(tool.wearMm - last.wearMm) > SAME_WEAR_MM)
        last = { key, wearMm: tool.wearMm, best: bestSetting(scenario, move, tool, place, limits, goal) };
      const cuttingMin = lengthMm / last.best.feedMmPerMin;
      const paidShare = Math.min(tool.usedShare, 1);
      tool.usedShare += last.best.lifeUsedPerMin * cuttingMin;
      const edges = Math.min(tool.usedShare, 1) - paidShare;
      const endsEdge = tool.wearMm >= limits.wearOfLimit * tool.spec.wearMm.limit;
      yield { tool, lengthMm, cuttingMin, edges, cost: perMin * cuttingMin + perEdge * edges, endsEdge };
    }
  }
}

/** The stock at one place: its depth all round, or at each angle if it runs out or has a slot. */
function placeAt(move: Move, stock: Stock, atMm: number, depthFactor: number) {
  const around = Array.from({ length: ANGLES }, (_, angle) => stock.engagedDepthMm(atMm, 1e-6, (angle + 0.5) / ANGLES));
  const depthsMm = new Set(around).size > 1 ? around : [stock.depthMmAt(atMm)];
  return {
    xMm: pointAlong(move, atMm).xMm,
    hardness: stock.hardnessAt(atMm),
    depthsMm: depthsMm.map((depthMm) => Number((depthMm * depthFactor).toFixed(6))),
  };
}

interface Setting {
  speed: number;
  allowed: boolean;
  feedMmPerMin: number;
  lifeUsedPerMin: number;
  /** Time or cost, for a millimetre. */
  spent: number;
}

/** Gives what a pair of overrides would do at a place. */
function settingsAt(
  scenario: Scenario,
  move: Move,
  tool: TrueTool,
  { xMm, hardness, depthsMm }: ReturnType<typeof placeAt>,
  limits: Limits,
  goal: Goal,
): (speed: number, feed: number) => Setting {
  const drive = new SpindleDrive(scenario.machine.spindle, scenario.lathe);
  const diameterMm = tool.isDrill ? (move.operation?.diameterMm ?? xMm) : xMm;
  const depthMm = Math.max(...depthsMm);
  const cheapest = goal === 'cheapest';
  const { perMin, perEdge } = cheapest ? pricesOf(scenario.job, tool.spec) : { perMin: 1, perEdge: 0 };
  // Under power laws, a revolution's mean over its high side is the same at any feed and speed.
  const meanShare = (of: (chip: Chip) => number) => {
    const at = (each: number) =>
      each > 0 ? of({ diameterMm, depthMm: each, feedMmPerRev: 0.2, speedMPerMin: 100, hardness }) : 0;
    return depthsMm.reduce((sum, each) => sum + at(each), 0) / depthsMm.length / (at(depthMm) || 1);
  };
  const torqueShare = meanShare((chip) => tool.torqueNm(chip));
  const wearShare = meanShare((chip) => tool.lifeUsedPerMin(chip));
  const highSidePercent = scenario.machine.control.loadLimitPercent + (cheapest ? OVER_BY_PERCENT : 0);

  const cuts = (chip: Chip, rpm: number, lifeUsedPerMin: number) => {
    const torqueNm = tool.torqueNm(chip);
    return (
      drive.steadyLoadPercent(rpm, torqueNm) <= highSidePercent &&
      drive.steadyLoadPercent(rpm, torqueNm * torqueShare) <= limits.loadPercent &&
      tangentialForceN(torqueNm, diameterMm) <= limits.cuttingForceN &&
      (limits.feedForceN === Infinity || tool.feedForceN(chip) <= limits.feedForceN) &&
      (limits.raUm === Infinity || tool.raUm(chip) <= limits.raUm) &&
      (cheapest || !tool.spec.lifeMin || lifeUsedPerMin * tool.wearMmPerLife <= tool.plannedRateMmPerMin)
    );
  };
  // Rule 5 is for controllers that can be surprised. One that keeps it by the job's law may be nearer the peak than
  // the truth would allow, so the bound on cost leaves it out.
  const survivesReturn = (chip: Chip, rpm: number) =>
    drive.steadyLoadPercent(rpm, tool.torqueNm({ ...chip, depthMm: move.operation?.depthMm ?? depthMm })) <=
    limits.peakLoadPercent;

  return (speed, feed) => {
    const rpm = Math.min((programmedRpm(move.spindle, xMm) * speed) / 100, move.spindle.maxRpm ?? Infinity, limits.rpm);
    const feedMmPerRev = ((move.feedMmPerRev ?? (move.feedMmPerMin ?? 0) / rpm) * feed) / 100;
    const chip = { diameterMm, depthMm, feedMmPerRev, speedMPerMin: surfaceSpeedMPerMin(diameterMm, rpm), hardness };
    const lifeUsedPerMin = depthMm > 0 ? tool.lifeUsedPerMin(chip) * wearShare : 0;
    const allowed =
      feedMmPerRev <= limits.feedMmPerRev &&
      !chatterAt(scenario, move.operation, rpm) &&
      (depthMm === 0 || cuts(chip, rpm, lifeUsedPerMin)) &&
      (cheapest || survivesReturn(chip, rpm));
    const feedMmPerMin = feedMmPerRev * rpm;
    return { speed, allowed, feedMmPerMin, lifeUsedPerMin, spent: (perMin + perEdge * lifeUsedPerMin) / feedMmPerMin };
  };
}

function bestSetting(...where: Parameters<typeof settingsAt>): Setting {
  const { feedPercent, speedPercent } = where[0].machine.overrides;
  const at = settingsAt(...where);

  const bestAtSpeed = (speed: number) => {
    let { min: low, max: high } = feedPercent;
    for (let halving = 0; halving < BISECTIONS; halving++) {
      if (at(speed, (low + high) / 2).allowed) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    // Where wear rises faster than feed, the highest feed may not be the cheapest.
    let best = at(speed, low);
    for (let feed = 0.99 * low; feed >= feedPercent.min; feed *= 0.99) {
      const lower = at(speed, feed);
      if (lower.spent >= best.spent) break;
      best = lower;
    }
    return best;
  };

  let best = at(speedPercent.min, feedPercent.min);
  let { min: slowest, max: quickest } = speedPercent;
  for (let zoom = 0; zoom < ZOOMS; zoom++) {
    const spacing = (quickest - slowest) / SPEEDS;
    for (let index = 0; index <= SPEEDS; index++) {
      const found = bestAtSpeed(slowest + index * spacing);
      if (found.allowed && found.spent < best.spent) best = found;
    }
    slowest = Math.max(speedPercent.min, best.speed - spacing);
    quickest = Math.min(speedPercent.max, best.speed + spacing);
  }
  return best;
}
