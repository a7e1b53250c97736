// The job's tools as the controller has them: look-ups, the operator's entries, and what to tell the shop.
import { wears } from '../cutting/law-forms.ts';
import { changed } from './changed.ts';
import type { Reading } from './reading.ts';
import type { ControlEvent, ToolReport } from './report.ts';
import type { Setup } from './setup.ts';
import type { ControlState } from './state.ts';
import { afterEdgeChange, afterMeasurement, isWornOut, partsLeft, type Schedule, type ToolState } from './wear.ts';

/** The tool in the turret, if the job has it. A machine with no tool number can only have the job's one tool. */
export function presentTool({ tools }: ControlState, reading: Reading | undefined): ToolState | undefined {
  if (reading?.toolNumber !== undefined) return tools.get(reading.toolNumber);
  return reading && tools.size === 1 ? [...tools.values()][0] : undefined;
}

export const withTool = (state: ControlState, tool: ToolState): ControlState =>
  changed(state, { tools: new Map(state.tools).set(tool.tool.number, tool) });

/** What the daemon paces this tool's wear by, if it can pace it at all. */
export function scheduleOf({ mode, abilities, edgePrices }: Setup, { tool }: ToolState): Schedule {
  if (mode !== 'control' || !abilities.canChangeSpeed) return undefined;
  if (abilities.operations.some(({ id, tool: number }) => number === tool.number && edgePrices.has(id)))
    return 'optimal';
  return tool.lifeMin === undefined ? undefined : 'stabilised';
}

export const isStabilised = (setup: Setup, tool: ToolState): boolean => scheduleOf(setup, tool) === 'stabilised';

/** A tool that the job does not have is left alone, here and below. */
export function withNewEdge(state: ControlState, toolNumber: number, events: ControlEvent[]): ControlState {
  const tool = state.tools.get(toolNumber);
  if (!tool) return state;
  events.push({ type: 'edgeChange', toolNumber, wearMm: tool.estimate.wearMm, cuttingMin: tool.edge.cuttingMin });
  const fault = state.breakage.fault?.toolNumber === toolNumber ? undefined : state.breakage.fault;
  return withTool({ ...state, breakage: { ...state.breakage, fault } }, afterEdgeChange(tool));
}

export function withMeasuredWear(state: ControlState, toolNumber: number, wearMm: number): ControlState {
  const tool = state.tools.get(toolNumber);
  return tool ? withTool(state, afterMeasurement(tool, wearMm)) : state;
}

export function toolReport(setup: Setup, state: ToolState): ToolReport {
  const { tool, edge, estimate, lastPart } = state;
  const stabilised = isStabilised(setup, state);
  const parts = partsLeft(state, stabilised);
  const { start, limit } = tool.wearMm;
  const shareLeft = stabilised ? (limit - estimate.cautiousMm) / (limit - start) : 1 - estimate.cautiousShare;
  const plannedMin = wears(tool.laws) && tool.lifeMin ? Math.max(shareLeft, 0) * tool.lifeMin : null;
  return {
    toolNumber: tool.number,
    wearMm: estimate.wearMm,
    wearLowMm: estimate.lowMm,
    wearHighMm: estimate.highMm,
    wearLimitMm: limit,
    scheduledWearMm:
      stabilised && tool.lifeMin ? start + (limit - start) * Math.min(edge.scheduleMin / tool.lifeMin, 1) : null,
    cuttingMin: edge.cuttingMin,
    lifeLeftMin: lastPart && parts !== undefined ? parts * lastPart.minutes : plannedMin,
    partsLeft: parts ?? null,
    lifeFactor: estimate.lifeFactor,
    due: state.ending || isWornOut(state),
  };
}
