// What a pass leaves behind: wear on its edge, the heaviest force, a map for the next part, and any sign of breakage.
import { NO_BREAKAGE, watchBreakage } from './breakage.ts';
import { changed } from './changed.ts';
import { averaged } from './filters.ts';
import { withPass } from './load-map.ts';
import { lookAhead } from './look-ahead.ts';
import type { Pass } from './pass.ts';
import { type Reading, revolutionMs } from './reading.ts';
import type { ControlState } from './state.ts';
import { sumStretch } from './stretch.ts';
import { withTool } from './tools.ts';
import { afterCutting, afterStretch } from './wear.ts';

export function wearEdge(state: ControlState, reading: Reading, elapsedMs: number): ControlState {
  const { pass } = state;
  const tool = pass && state.tools.get(pass.cut.tool.number);
  return tool && pass.lifeMin ? withTool(state, afterCutting(tool, pass.lifeMin, reading, elapsedMs)) : state;
}

/** A pass that ended with its tool at fault, or that the meter never showed, is no guide to the next. */
function endPass(state: ControlState, ended: Pass | undefined): ControlState {
  const { ahead, maps, breakage } = state;
  if (!ahead) return state;
  const sound = ended?.proven && breakage.fault?.toolNumber !== ahead.operation.tool;
  return {
    ...state,
    maps: sound && ahead.trail ? withPass(maps, ahead.operation, ahead.acrossMm, ahead.trail) : maps,
    ahead: undefined,
    stretch: undefined,
    breakage: { ...NO_BREAKAGE, fault: breakage.fault },
  };
}

const Z_AIR_MEMORY_MS = 3000;
/** The Z axis and its meter take this long to settle after a feed move begins. */
const Z_SETTLING_MS = 250;

function learnZAir(state: ControlState, reading: Reading, elapsedMs: number): ControlState {
  const { pass, watch } = state;
  if (!pass?.visible || pass.inMaterial || reading.zLoadPercent === undefined || pass.cut.operation.kind === 'face')
    return state;
  const settled = watch.programmed && pass.chip.now.revolutions * revolutionMs(reading) > Z_SETTLING_MS;
  if (!settled || pass.cuttingPercent > 0.5 + pass.unknownIdlePercent + 2 * watch.meter.noisePercent) return state;
  return changed(state, {
    zAirPercent: averaged(state.zAirPercent, Math.abs(reading.zLoadPercent), elapsedMs, Z_AIR_MEMORY_MS),
  });
}

/** `before` is the pass as it was a step ago. */
export function learn(seen: ControlState, before: Pass | undefined, reading: Reading, elapsedMs: number): ControlState {
  const { pass, placing, watch } = seen;
  let state = learnZAir(wearEdge(seen, reading, elapsedMs), reading, elapsedMs);
  // A feed that is settling may yet be claimed, so it does not end the pass.
  const operation = placing.claimed ?? (watch.programmed ? undefined : placing.expected);
  if (state.ahead?.operation !== operation) state = endPass(state, before);
  if (!pass || !operation) return state;

  const ahead = lookAhead(state.ahead, state.maps, pass, reading, elapsedMs, state.readBack.feed.delayMs);
  if (!placing.claimed) return changed(state, { ahead });
  const breakage = watchBreakage(state.breakage, pass, ahead?.outlook, revolutionMs(reading), elapsedMs);
  const [stretch, done] = sumStretch(state.stretch, pass, reading, state.zAirPercent?.value, elapsedMs);
  const heavier = pass.heaviestRatio > (state.heaviestRatios.get(operation.id) ?? 0);
  const heaviestRatios = heavier
    ? new Map(state.heaviestRatios).set(operation.id, pass.heaviestRatio)
    : state.heaviestRatios;
  state = changed(state, { ahead, breakage, stretch, heaviestRatios });

  const tool = done && breakage.fault?.toolNumber !== operation.tool && state.tools.get(operation.tool);
  if (!tool) return state;
  const place = `${operation.id}@${Math.round(ahead?.acrossMm ?? 0)}:${done.index}`;
  return withTool(state, afterStretch(tool, { ...done, part: state.part.serial, place }));
}
