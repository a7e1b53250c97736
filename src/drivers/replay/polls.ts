// From values written at any time to whole samples at a steady pace, as the daemon would have read them.
import { FLAGS } from '../../config/standard-map.ts';
import type { OnProgress } from '../../config/text-lines.ts';
import type { Sample, SignalName } from '../driver.ts';
import { valueIn } from './cell-value.ts';
import { type Findings, isoTime, type Moment } from './log.ts';
import { factorOf } from './names.ts';
import type { Sources } from './sources.ts';
import type { Table } from './table.ts';

export interface Pace {
  periodMs: number;
  /** A longer silence is a gap. In a shorter one the values stand. */
  longestHoldMs: number;
}

const IS_FLAG = new Set<SignalName>(FLAGS);

/** The writers of one log do not quite agree on the time. */
const DISORDER_MS = 500;
/** Puts more between two stretches of a log than any step or window can span. */
const LEAP_MS = 3_600_000;

/** Undefined while the load, the speed or the feed is unavailable. */
function sampleOf(held: ReadonlyMap<string, number | undefined>, sources: Sources): Sample | undefined {
  const values: Record<string, number | boolean> = {};
  for (const name in sources) {
    const signal = name as SignalName;
    const { column = '', unit } = sources[signal] ?? {};
    const value = held.get(column);
    if (value !== undefined) values[signal] = IS_FLAG.has(signal) ? value !== 0 : value * factorOf(signal, unit);
    // A log written on change may say nothing of the feed until the axes first move.
    else if (signal === 'loadPercent' || signal === 'rpm' || (signal === 'feedMmPerMin' && held.has(column)))
      return undefined;
  }
  const sample: Sample = values;
  // Some controls give the direction as a sign.
  if (sample.rpm) sample.rpm = Math.abs(sample.rpm);
  const perRev = sources.feedMmPerMin?.unit?.endsWith('/rev');
  if (sources.feedMmPerMin) sample.feedMmPerMin = Math.abs(sample.feedMmPerMin ?? 0) * (perRev ? (sample.rpm ?? 0) : 1);
  return sample;
}

/**
 * Writes within half a period are one poll, and a silence is filled with polls that repeat the last. At a gap, or
 * where time steps back, the clock leaps, so that nothing is carried from one stretch to the next.
 */
export function* pollsOf(
  table: Table,
  sources: Sources,
  { periodMs, longestHoldMs }: Pace,
  findings: Findings,
  onProgress?: OnProgress,
): Generator<Moment> {
  const columns = new Set(Object.values(sources).map(({ column }) => column));
  const held = new Map<string, number | undefined>();
  let pollMs: number | undefined;
  let [heardMs, nowMs, hadData] = [0, 0, false];

  function* poll(timeMs: number, untilMs: number): Generator<Moment> {
    const sample = sampleOf(held, sources);
    if (hadData && !sample) findings.count('Load, rpm or feed became unavailable', isoTime(timeMs));
    hadData = sample !== undefined;
    const count = Math.max(1, Math.round((untilMs - timeMs) / periodMs));
    const stepMs = (untilMs - timeMs) / count;
    for (let index = 0; index < (sample ? count : 1); index++)
      yield { timeMs: timeMs + index * stepMs, nowMs: nowMs + index * stepMs, sample };
    nowMs += untilMs - timeMs;
  }

  for (const { line, timeMs, values } of table.entries((name) => columns.has(name), findings, onProgress)) {
    const silenceMs = pollMs === undefined ? 0 : timeMs - heardMs;
    const broken = silenceMs < -Math.max(DISORDER_MS, periodMs) || silenceMs > longestHoldMs;
    if (pollMs === undefined) [pollMs, heardMs] = [timeMs, timeMs];
    else if (broken) {
      yield* poll(pollMs, Math.max(heardMs, pollMs + periodMs));
      if (silenceMs < 0) findings.count('Time steps back, and the monitor starts afresh there', `line ${line}`);
      else if (hadData && sampleOf(held, sources)?.rpm !== 0)
        findings.count('The log has a gap, in which nothing was watched', isoTime(heardMs));
      [pollMs, heardMs, nowMs] = [timeMs, timeMs, nowMs + LEAP_MS];
    } else if (values.length > 0 && timeMs - pollMs >= 0.6 * periodMs) {
      yield* poll(pollMs, timeMs);
      pollMs = timeMs;
    }
    heardMs = Math.max(heardMs, timeMs);
    if (values.length > 0) findings.samples++;
    for (const [name, text] of values) held.set(name, valueIn(table, line, name, text));
  }
  if (pollMs !== undefined) yield* poll(pollMs, Math.max(heardMs, pollMs + periodMs));
}
