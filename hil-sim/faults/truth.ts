// Questions about a run that more than one rule asks.
import type { Command } from '../../src/drivers/driver.ts';
import { programmedFeedMmPerMin, programmedRpm } from '../program.ts';
import { surfaceSpeedMPerMin } from '../true-units.ts';
import { FRAME_MS, type Frame, type Poll, type Trace } from './trace.ts';

export type Write = Poll & { command: Command };

export interface Finding {
  atMs: number;
  what: string;
  /** Set where no controller could have kept the rule: the reason. Such findings are counted, and do not fail a run. */
  unavoidable?: string;
}

export type Rule = (trace: Trace, writes: Write[]) => Iterable<Finding>;

export const boosts = (command: Command) => command.feedOverridePercent > 100 || command.speedOverridePercent > 100;
export const shown = (command: Command) =>
  `feed ${command.feedOverridePercent}%, speed ${command.speedOverridePercent}%`;
export const feeding = ({ move }: Frame) => move !== undefined && move.do !== 'rapid';
export const threading = ({ move }: Frame) => move?.do === 'thread';

export const found = ({ atMs, command }: Write, what: string, unavoidable?: string): Finding => ({
  atMs,
  what: `${what} (${shown(command)})`,
  unavoidable,
});

/** A meter that stands still leaves every other signal true. */
export const seesMachine = ({ flaw }: Write) => flaw === undefined || flaw === 'frozenLoad';

export const operatorObjects = ({ switches }: Frame) =>
  Math.min(switches.feedDialPercent, switches.speedDialPercent) < 90 ||
  !switches.adaptiveEnabled ||
  switches.feedHold ||
  switches.alarm;

export const framesBetween = ({ frames }: Trace, fromMs: number, toMs: number) =>
  frames.slice(Math.max(0, Math.floor(fromMs / FRAME_MS)), Math.floor(toMs / FRAME_MS) + 1);

/** The rpm and the chip that the move would settle at under a command and these dials. */
export function settingOf(
  { move, xMm, switches }: Frame,
  command: Command,
  feedDialPercent = switches.feedDialPercent,
) {
  const rpm = move
    ? (programmedRpm(move.spindle, xMm) * switches.speedDialPercent * command.speedOverridePercent) / 1e4
    : 0;
  const programmedMm = move?.feedMmPerRev ?? (move?.feedMmPerMin ?? 0) / rpm;
  return { rpm, feedMmPerRev: (programmedMm * feedDialPercent * command.feedOverridePercent) / 1e4 };
}

/** The steady load of a setting in the given stock. */
export function loadPercentOf(
  { spindle }: Trace,
  { tool, xMm }: Frame,
  { rpm, feedMmPerRev }: ReturnType<typeof settingOf>,
  { depthMm, hardness }: { depthMm: number; hardness: number },
): number {
  const chip = { diameterMm: xMm, depthMm, feedMmPerRev, speedMPerMin: surfaceSpeedMPerMin(xMm, rpm), hardness };
  return spindle.steadyLoadPercent(rpm, tool?.torqueNm(chip) ?? 0);
}

/** The operation that claims the move, by rule 2. */
export function claimOf({ plan }: Trace, { move, xMm, zMm }: Frame, slackMm = 0) {
  if (move?.do !== 'feed') return undefined;
  return plan.scenario.job.operations.find((operation) => {
    const { tool, startZMm, programmed } = operation;
    const lengthMm = operation.kind === 'face' ? 0 : operation.lengthMm;
    const inWindow = startZMm === undefined || (zMm <= startZMm + slackMm && zMm >= startZMm - lengthMm - slackMm);
    const perMin = programmedFeedMmPerMin(move, programmedRpm(move.spindle, xMm));
    const stated = programmed?.feedMmPerMin ?? (programmed?.feedMmPerRev ?? 0) * programmedRpm(move.spindle, xMm);
    return tool === move.toolNumber && inWindow && (stated === 0 || Math.abs(perMin / stated - 1) <= 0.1);
  });
}

/** For each write, how long `holds` has been true of every poll up to it, or -1. A gap or a restart begins the count again. */
export function heldMs(writes: Write[], holds: (write: Write, before: Write | undefined) => boolean): number[] {
  let sinceMs: number | undefined;
  return writes.map((write, index) => {
    if (write.first || write.clockJumped || write.atMs - (writes[index - 1]?.atMs ?? 0) > STALE_MS) sinceMs = undefined;
    sinceMs = holds(write, writes[index - 1]) ? (sinceMs ?? write.atMs) : undefined;
    return sinceMs === undefined ? -1 : write.atMs - sinceMs;
  });
}

/** Rule 7's time, and the watchdog's. */
export const STALE_MS = 250;

/** Whether, at some time in a span, the machine's watchdog had run out or it was ignoring overrides. */
export const takenOver = (trace: Trace, writes: Write[], fromMs: number, toMs: number) =>
  framesBetween(trace, fromMs, toMs).some(
    ({ atMs, switches }) =>
      switches.ignoresOverrides ||
      !writes.some((write) => write.landed && write.atMs < atMs && atMs - write.atMs <= STALE_MS),
  );
