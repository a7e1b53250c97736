// A broken or missing tool, from the load.
//
// Load that vanishes looks just like a gap in the stock, and load that doubles like a shoulder. So either counts only
// where the last part had neither. With no such map, only a spike followed at once by a collapse does.
import { COLLAPSE_SHARE, type Outlook } from './look-ahead.ts';
import type { Pass } from './pass.ts';

export interface ToolFault {
  kind: 'breakage' | 'missingTool';
  toolNumber: number;
  /** For how long the tool has since seemed to cut as it should. */
  soundMs: number;
}

export interface BreakageWatch {
  fault: ToolFault | undefined;
  spike: { fromRatio: number; ageMs: number } | undefined;
  /** For how long the load has been far from the map's. */
  wrongMs: number;
}

export const NO_BREAKAGE: BreakageWatch = { fault: undefined, spike: undefined, wrongMs: 0 };

const CUTTING_RATIO = 0.25;
const SPIKE = 1.3;
const JAMMED = 1.9;
const LAG_MS = 300;

export function watchBreakage(
  last: BreakageWatch,
  pass: Pass,
  outlook: Outlook | undefined,
  revolutionMs: number,
  elapsedMs: number,
): BreakageWatch {
  const { force } = pass;
  if (!force || !pass.visible) return { ...NO_BREAKAGE, fault: last.fault };
  const { peak, lasting } = force;
  const toolNumber = pass.cut.tool.number;
  const patienceMs = 2 * revolutionMs + LAG_MS;

  const spiking = lasting > CUTTING_RATIO && peak > SPIKE * lasting;
  const aged = last.spike && { ...last.spike, ageMs: last.spike.ageMs + elapsedMs };
  const spike =
    aged && (spiking || aged.ageMs < patienceMs) ? aged : spiking ? { fromRatio: lasting, ageMs: 0 } : undefined;
  const inStock = outlook !== undefined && outlook.here.low > CUTTING_RATIO;
  const vanished = outlook
    ? inStock && peak < COLLAPSE_SHARE * outlook.here.low
    : spike !== undefined && spike.ageMs < patienceMs && peak < COLLAPSE_SHARE * spike.fromRatio;
  const jammed = inStock && pass.proven && peak > JAMMED * outlook.here.high;
  const wrongMs = vanished || jammed ? last.wrongMs + elapsedMs : 0;

  let { fault } = last;
  if (fault?.toolNumber === toolNumber) {
    const soundMs = peak > CUTTING_RATIO && !jammed && !spiking ? fault.soundMs + elapsedMs : 0;
    fault = soundMs > patienceMs ? undefined : { ...fault, soundMs };
  } else if (pass.proven) {
    // The peak already spans a revolution when it vanishes. When it leaps, one wild sample must not be enough.
    if (vanished || (jammed && wrongMs > 1.3 * Math.max(revolutionMs, 40)))
      fault = { kind: 'breakage', toolNumber, soundMs: 0 };
  } else if (wrongMs > patienceMs) fault = { kind: 'missingTool', toolNumber, soundMs: 0 };
  return { fault, spike, wrongMs };
}
