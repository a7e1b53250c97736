// A table of measurements, read as the trials that a fit takes.
import { z } from 'zod';
import { loadCsv } from '../../config/csv.ts';
import { positive } from '../../config/fields.ts';
import { fileError, InputError, type Problem, quoted } from '../../config/input-error.ts';
import { folded } from '../../config/suggest.ts';
import { settingOf } from '../../wear-model/fit/judge.ts';
import type { Trial } from '../../wear-model/fit/model.ts';

const atMost = (schema: z.ZodNumber, most: number, unit: string) =>
  schema.refine((value) => value <= most, { message: `is over ${most}; give it in ${unit}` });

const COLUMNS = {
  speedMPerMin: positive,
  feedMmPerRev: atMost(positive, 20, 'mm/rev, not mm/min'),
  depthMm: positive,
  wearMm: atMost(z.number().min(0), 5, 'millimetres'),
  forceN: positive,
  lifeMin: positive,
  raUm: positive,
  wearRateMmPerMin: positive,
  timeMin: z.number().min(0),
};
export type ColumnName = keyof typeof COLUMNS;
export type Row = { line: number } & { [Name in ColumnName]?: number };
/** The file's own heading for a column. */
export type Headings = Partial<Record<string, string>>;

/** An optional column is filled on every row or on none: a blank is not a zero. */
export function readRows(
  path: string,
  needed: ColumnName[],
  optional: ColumnName[],
  headings: Headings,
  warn: (warning: string) => void,
): Row[] {
  const headingOf = (name: ColumnName) => headings[name] ?? name;
  const isTaken = (name: ColumnName) =>
    !(name in headings) && Object.values(headings).some((heading = '') => folded(heading) === folded(name));
  const names = [...needed, ...optional.filter((name) => !isTaken(name))];
  if (new Set(names.map((name) => folded(headingOf(name)))).size < names.length)
    throw new InputError('--column gives one heading to two quantities; give each its own.');
  const shape = names.map((name) => [
    headingOf(name),
    needed.includes(name) || name in headings ? COLUMNS[name] : COLUMNS[name].optional(),
  ]);
  const table = loadCsv(path, z.object(Object.fromEntries(shape)), (heading, name) =>
    warn(`The column ${quoted(heading)} is not used. If it is ${name}, in that unit, rename it or add --column.`),
  );
  const present = names.filter((name) => table.some(({ row }) => row[headingOf(name)] !== undefined));
  const blanks = table.flatMap(({ line, row }) =>
    present
      .map(headingOf)
      .filter((key) => row[key] === undefined)
      .map((key) => ({ line, key, message: 'is empty; fill it in, or remove the row' })),
  );
  if (blanks.length > 0) throw fileError(path, blanks);
  return table.map(({ line, row }) => ({
    line,
    ...Object.fromEntries(present.map((name) => [name, row[headingOf(name)]])),
  }));
}

export const trialsOf = (rows: readonly Row[], measured: ColumnName): Trial[] =>
  rows.map((row) => ({ ...row, value: row[measured] ?? Number.NaN }));

/**
 * Rates as the file gives them, or from wear read at rising times. Readings at one setting belong to one edge until
 * the time falls back. A reading that shows no more wear than the last only lengthens the interval.
 */
export function wearRatesOf(path: string, rows: readonly Row[]): Trial[] {
  if (rows[0]?.wearRateMmPerMin !== undefined) {
    const message = 'must be above 0, since the polynomial is in its logarithm; give the wear in mid-interval';
    const zeros: Problem[] = rows.filter(({ wearMm }) => !wearMm).map(({ line }) => ({ line, key: 'wearMm', message }));
    if (zeros.length > 0) throw fileError(path, zeros);
    return trialsOf(rows, 'wearRateMmPerMin');
  }
  if (rows[0]?.timeMin === undefined)
    throw new InputError(`${path}: has no wear rate; add a column wearRateMmPerMin, or timeMin for each wear reading`);
  const edges = new Map<string, { timeMin: number; wearMm: number; latestMin: number }>();
  return rows.flatMap(({ timeMin = 0, wearMm = 0, ...row }) => {
    const from = edges.get(settingOf(row));
    const continues = from !== undefined && timeMin > from.latestMin;
    const waits = continues && wearMm <= from.wearMm;
    edges.set(settingOf(row), { ...(waits ? from : { timeMin, wearMm }), latestMin: timeMin });
    if (!continues || waits) return [];
    return [{ ...row, wearMm: (wearMm + from.wearMm) / 2, value: (wearMm - from.wearMm) / (timeMin - from.timeMin) }];
  });
}
