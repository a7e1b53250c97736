import type { ControlState } from './state.ts';

/**
 * `{ ...state, ...changes }` for what is done in every step. V8 spreads an object this wide many times more slowly than
 * it builds a literal, and gives the copies different shapes, which slows all that reads them.
 */
export function changed(state: ControlState, changes: Partial<ControlState>): ControlState {
  const copy: ControlState = {
    timeMs: state.timeMs,
    unusedMs: state.unusedMs,
    trust: state.trust,
    blindMs: state.blindMs,
    reading: state.reading,
    last: state.last,
    watch: state.watch,
    placing: state.placing,
    pass: state.pass,
    heaviestRatios: state.heaviestRatios,
    tools: state.tools,
    part: state.part,
    maps: state.maps,
    ahead: state.ahead,
    stretch: state.stretch,
    zAirPercent: state.zAirPercent,
    breakage: state.breakage,
    requests: state.requests,
    readBack: state.readBack,
    overload: state.overload,
    infeasibleMs: state.infeasibleMs,
    fullFeed: state.fullFeed,
    countsParts: state.countsParts,
    bridgedMs: state.bridgedMs,
    leftOff: state.leftOff,
    threadSpeedPercent: state.threadSpeedPercent,
    storeFault: state.storeFault,
    alarms: state.alarms,
    tally: state.tally,
  };
  return Object.assign(copy, changes);
}
