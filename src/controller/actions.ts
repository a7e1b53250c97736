// What the machine file says to do about each kind of trouble with a tool.
import type { Action, ControlSettings } from './settings.ts';
import type { ControlState } from './state.ts';
import { presentTool } from './tools.ts';
import { isWornOut } from './wear.ts';

type Trouble = keyof ControlSettings['actions'];

/** The troubles of the tool that is in the turret. */
function troubles(state: ControlState): Trouble[] {
  const tool = presentTool(state, state.reading);
  const { fault } = state.breakage;
  const found: Trouble[] = [];
  if (fault && fault.toolNumber === (tool?.tool.number ?? state.pass?.cut.tool.number)) found.push(fault.kind);
  if (tool && (tool.ending || isWornOut(tool))) found.push('wornEdge');
  if (state.overload.lasting) found.push('overload');
  return found;
}

export const callsFor = (action: Action, { actions }: ControlSettings, state: ControlState): Trouble[] =>
  troubles(state).filter((trouble) => actions[trouble] === action);

export interface Requests {
  /** Time left for which a feed hold is requested. */
  holdMs: number;
  /** The troubles that this feed move has been held for. The operator who restarts has heard of them. */
  heldFor: readonly Trouble[];
  /** The tool that an overload has asked to change. Other troubles stand until the edge is changed. */
  overloadedTool: number | undefined;
}

export const NO_REQUESTS: Requests = { holdMs: 0, heldFor: [], overloadedTool: undefined };

/** Long enough for any control to see the request, and then released so that the operator can restart. */
const HOLD_REQUEST_MS = 2000;

export function nextRequests(
  state: ControlState,
  control: ControlSettings,
  spindleStopped: boolean,
  elapsedMs: number,
): Requests {
  const { requests: last, reading, placing } = state;
  // A move is Turnwise's to stop only if it is an operation's, or runs on from one.
  const ours = placing.expected !== undefined || (state.tally.cut !== undefined && !reading?.synchronised);
  const calling = ours ? callsFor('feedHold', control, state) : [];
  const hold =
    (ours && spindleStopped) || calling.some((trouble) => trouble === 'overload' || !last.heldFor.includes(trouble));
  const overloaded = callsFor('toolChange', control, state).includes('overload');
  if (!hold && !overloaded && last === NO_REQUESTS) return last;
  const toolNumber = reading?.toolNumber ?? 0;
  return {
    holdMs: hold ? HOLD_REQUEST_MS : Math.max(0, last.holdMs - elapsedMs),
    heldFor: !reading?.feedMove ? [] : hold ? [...new Set([...last.heldFor, ...calling])] : last.heldFor,
    overloadedTool: overloaded || (last.overloadedTool === toolNumber && !reading?.newEdge) ? toolNumber : undefined,
  };
}

/** The request is for when the cut ends; the machine's side sees to that. */
export const wantsToolChange = (state: ControlState, control: ControlSettings): boolean =>
  state.requests.overloadedTool !== undefined || callsFor('toolChange', control, state).length > 0;
