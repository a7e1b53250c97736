// What changed between two readings: the tool, its edge, the part, and the start of a thread.
import { NEUTRAL_PERCENT } from '../drivers/driver.ts';
import { changed } from './changed.ts';
import type { Reading } from './reading.ts';
import type { ControlEvent } from './report.ts';
import type { Setup } from './setup.ts';
import { type ControlState, NEW_READ_BACKS } from './state.ts';
import { endCut, endPart } from './tally.ts';
import { presentTool, scheduleOf, withNewEdge } from './tools.ts';
import { afterPart } from './wear.ts';

function partEnds(setup: Setup, state: ControlState, reading: Reading, events: ControlEvent[]): ControlState {
  const tools = [...state.tools].map(
    ([number, tool]) => [number, afterPart(tool, state.part.whole, scheduleOf(setup, tool))] as const,
  );
  // The next part may be softer, or may not: what this one showed above the law is half forgotten. A drill's load
  // grows as chips pack its flutes, and the next hole begins clean.
  const isDrilled = (id: string) => setup.job?.operations.some((each) => each.id === id && each.kind === 'drill');
  const heaviest = [...state.heaviestRatios].map(
    ([id, ratio]) => [id, Math.min(ratio, isDrilled(id) ? 1 : (ratio + 1) / 2)] as const,
  );
  return {
    ...state,
    tools: new Map(tools),
    heaviestRatios: new Map(heaviest),
    part: { serial: state.part.serial + 1, whole: true },
    tally: endPart(state.tally, reading.partCount, events),
    readBack: NEW_READ_BACKS,
  };
}

const SAME_PLACE_MM = 0.5;

/** A feed move that starts where the last one stopped, as after a dwell, is in the same stock and keeps its reduction. */
function resumed(state: ControlState, reading: Reading): ControlState {
  const { leftOff, last } = state;
  if (!leftOff || !last || reading.zMm === undefined || reading.synchronised) return state;
  const then = leftOff.reading;
  const awayMm = Math.hypot(
    reading.zMm - (then.zMm ?? Infinity),
    ((reading.xDiameterMm ?? 0) - (then.xDiameterMm ?? 0)) / 2,
  );
  if (awayMm > SAME_PLACE_MM || reading.toolNumber !== then.toolNumber || reading.partCount !== then.partCount)
    return state;
  return { ...state, last: { ...last, feedOverridePercent: Math.min(last.feedOverridePercent, leftOff.feedPercent) } };
}

export function noteTransitions(
  setup: Setup,
  before: ControlState,
  reading: Reading,
  events: ControlEvent[],
): ControlState {
  const was = before.reading ?? reading;
  let state = changed(before, { reading, tally: reading.feedMove ? before.tally : endCut(before.tally, events) });
  const cycleEnded = was.cycleRunning && !reading.cycleRunning && !reading.feedHold;
  const counted = reading.partCount !== was.partCount;
  const partEnded = counted || (cycleEnded && !before.countsParts);
  if (counted) state = { ...state, countsParts: true };
  const toolChanged = reading.toolNumber !== was.toolNumber;
  if (toolChanged)
    events.push({ type: 'toolChange', fromToolNumber: was.toolNumber ?? 0, toolNumber: reading.toolNumber ?? 0 });
  if (partEnded) state = partEnds(setup, state, reading, events);
  if (toolChanged || partEnded) state = { ...state, pass: undefined, threadSpeedPercent: undefined };

  if (was.feedMove && !reading.feedMove)
    state = { ...state, leftOff: { reading, feedPercent: before.last?.feedOverridePercent ?? NEUTRAL_PERCENT } };
  if (reading.feedMove && !was.feedMove) state = resumed(state, reading);

  const tool = reading.newEdge && !was.newEdge && presentTool(state, reading);
  if (tool) state = withNewEdge(state, tool.tool.number, events);
  if (reading.synchronised && state.threadSpeedPercent === undefined) {
    // What was last sent is in force or about to be, unless the control has reset its overrides for the thread.
    const sent = before.last?.speedOverridePercent ?? NEUTRAL_PERCENT;
    state = { ...state, threadSpeedPercent: reading.speedOverridePercent === NEUTRAL_PERCENT ? NEUTRAL_PERCENT : sent };
  }
  return state;
}
