// How fast and how fine a log's signals are, and whether control could work from them.
import type { SignalName } from '../driver.ts';
import type { Column } from './column.ts';
import { factorOf } from './names.ts';
import type { Pace } from './polls.ts';
import type { Sources } from './sources.ts';
import type { Survey } from './survey.ts';
import type { Table } from './table.ts';

/** A slower link cannot take back a boost in time. */
const SLOWEST_MS = 250;
const COARSEST_PERCENT = 2;
const COARSEST_SHARE = 0.1;
/** Fewer changes than this show the program's pace, not the meter's. */
const ENOUGH_CHANGES = 50;
/** Writes that are further apart than this are a quiet machine, not a slow poll. */
const SLOWEST_POLL_MS = 5500;
const QUIET_PERIOD_MS = 250;
const SHORTEST_PERIOD_MS = 20;
/** How long a value that is written on change is believed without a line of any kind. */
const LONGEST_HOLD_MS = 120_000;

const columnOf = (columns: Survey, sources: Sources, signal: SignalName) => columns.get(sources[signal]?.column ?? '');

/** The time between two updates. A logger may repeat a value that its source has not refreshed. */
export function updateMs(column: Column | undefined): number | undefined {
  if (!column) return undefined;
  return (column.changesMs.count >= ENOUGH_CHANGES ? column.changesMs : column.writesMs).quantile(0.15);
}

export function paceOf({ format }: Table, columns: Survey, sources: Sources): Pace & { reachMs: number } {
  const written = (signal: SignalName, share: number) =>
    columnOf(columns, sources, signal)?.writesMs.quantile(share) ?? Infinity;
  const pollMs = Math.min(
    ...(['loadPercent', 'rpm', 'feedMmPerMin', 'zMm'] as const).map((name) => written(name, 0.2)),
  );
  const periodMs = pollMs > SLOWEST_POLL_MS ? QUIET_PERIOD_MS : Math.max(pollMs, SHORTEST_PERIOD_MS);
  const regular = format === 'csv' && written('loadPercent', 0.9) < 2 * pollMs;
  const rpmMs = updateMs(columnOf(columns, sources, 'rpm')) ?? Infinity;
  return {
    periodMs,
    longestHoldMs: regular ? Math.max(5 * pollMs, 1000) : LONGEST_HOLD_MS,
    reachMs: Math.max(500, 1.55 * periodMs, rpmMs > SLOWEST_POLL_MS ? 0 : 1.1 * rpmMs),
  };
}

const rounded = (value: number) => Number(value.toPrecision(2));

export const slowness = (name: string, intervalMs: number): string[] =>
  intervalMs > 1.02 * SLOWEST_MS
    ? [
        `${name} is too slow for control: it updates every ${rounded(intervalMs / 1000)} s, and control needs ${SLOWEST_MS / 1000} s or less.`,
      ]
    : [];

/** `factor` turns the column's values into percent. */
export function loadFaults(name: string, load: Column, factor = 1): string[] {
  // A meter with a dead band hides changes smaller than the least that it writes.
  const leastChange = load.changes.count >= ENOUGH_CHANGES ? (load.changes.quantile(0.2) ?? 0) : Infinity;
  const step = Math.abs(factor) * (leastChange <= 10 ? leastChange : Number(load.whole));
  const usual = Math.abs(factor) * (load.sizes.quantile(0.6) ?? 0);
  if (load.changes.count === 0)
    return [`${name} never changes, so control could not work from it. Check that it is the spindle's load.`];
  if (step <= COARSEST_PERCENT * 1.02 && step <= COARSEST_SHARE * usual) return [];
  return [
    `${name} is too coarse for control: it moves in steps of ${rounded(step)}%, and mostly reads under ${rounded(usual)}%.`,
  ];
}

export function qualityWarnings(columns: Survey, sources: Sources): string[] {
  const load = columnOf(columns, sources, 'loadPercent');
  const { column = '', unit } = sources.loadPercent ?? {};
  const name = `The load (${column})`;
  // A steady rpm or feed is rightly silent, so each is judged only if it changes often.
  const others = (['rpm', 'feedMmPerMin'] as const).flatMap((signal) => {
    const found = columnOf(columns, sources, signal);
    const intervalMs = found && found.changes.count >= ENOUGH_CHANGES ? (updateMs(found) ?? 0) : 0;
    const name = `The ${signal === 'rpm' ? 'speed' : 'feed'} (${sources[signal]?.column})`;
    return intervalMs > SLOWEST_POLL_MS ? [] : slowness(name, intervalMs);
  });
  const lost = load && load.overwrites > load.changes.count / 10 ? load.overwrites : 0;
  return [
    ...(lost > 0
      ? [
          `${name} changes ${lost} times with no change in the time, and only the last value of each time is used. Save the times with their seconds and fractions.`,
        ]
      : []),
    ...slowness(name, updateMs(load) ?? 0),
    ...others,
    ...(load ? loadFaults(name, load, factorOf('loadPercent', unit)) : []),
  ];
}
