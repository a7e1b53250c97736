// Edges whose wear was lost with the store. Each counts as worn out until it is measured or changed.
import { withTool } from '../../controller/tools.ts';
import { afterMeasurement, toolStateOf } from '../../controller/wear.ts';
import type { Tool } from '../../cutting/job.ts';
import { wears } from '../../cutting/law-forms.ts';
import type { Store, StoredEdge, ToolRequest } from '../../store/index.ts';
import { isWearUnknown } from '../../store/records.ts';
import type { Edge } from '../../wear-model/edge.ts';
import type { Turn } from './orders.ts';

/** At its limit an edge is still worn at the nominal rate. This share of the range beyond, it gets the lowest. */
const BEYOND_LIMIT_SHARE = 0.1;

/** Past its wear limit, or as far on as it has been counted since. */
export function assumedEdge(tool: Tool, stored: StoredEdge | undefined): Edge {
  const { start, limit } = tool.wearMm;
  const wearMm = Math.max(limit + BEYOND_LIMIT_SHARE * (limit - start), stored?.wearMm ?? 0);
  return afterMeasurement(toolStateOf(tool), wearMm).edge;
}

/**
 * Ends the assumption for each edge that this step has measured or changed, and has the alarm own up to it for the
 * rest. Gives the store's new `knownSinceLoss` if that has changed.
 */
export function settleLostWear(store: Store, turn: Turn, requests: readonly ToolRequest[]): number[] | undefined {
  const { events, measurements } = turn;
  if (events.length + measurements.length + requests.length === 0) return undefined;
  const { learned } = store.stored;
  const told = [...requests, ...measurements, ...events.filter((event) => event.type === 'edgeChange')];
  const [settled, assumed]: [number[], number[]] = [[], []];
  for (const [toolNumber, { tool, edge, estimate, thisPart, lastPart }] of turn.state.tools) {
    if (!isWearUnknown(learned, toolNumber)) continue;
    if (told.some((entry) => entry.toolNumber === toolNumber)) {
      // Wear that was only assumed must teach nothing about how long this tool's edges last.
      const fresh = { ...toolStateOf(tool), thisPart, lastPart };
      turn.state = withTool(turn.state, edge.usedShare > 0 ? afterMeasurement(fresh, estimate.wearMm) : fresh);
      settled.push(toolNumber);
    } else if (wears(tool.laws)) assumed.push(toolNumber);
  }
  for (const [index, event] of events.entries()) {
    if (event.type !== 'alarm' || event.kind !== 'wornEdge' || assumed.length === 0) continue;
    const why = `The wear of tool ${assumed.join(', ')} was lost with the store, so it is taken to be past its limit`;
    events[index] = { ...event, message: `${why} until the edge is measured or changed. ${event.message}` };
  }
  return settled.length > 0 ? [...(learned.knownSinceLoss as number[]), ...settled] : undefined;
}
