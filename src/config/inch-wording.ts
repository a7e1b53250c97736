// Messages are written once, in metric keys and units. These put them as an inch shop wrote its file.
import type { z } from 'zod';
import { keyIn, pairOfKey, scaleOf, toInch, type UnitPair, type Units } from '../cutting/inches.ts';
import { type Path, valueAt } from './path.ts';
import { wrongValue } from './wording.ts';

/** A file's data, and what it was before its inch keys were exchanged. */
export interface Written {
  data: unknown;
  units: Units;
  writtenKeys: Set<string>;
  /** The paths, as JSON, whose values the file gave in inches. */
  exchanged: Set<string>;
}

/** Gives each key that a message names to `nameOf`. */
const withKeys = (message: string, nameOf: (key: string) => string): string =>
  message.replace(/\b[a-z][a-z\d]*[A-Z]\w*/g, nameOf);

/** A figure or a range with its unit, at the end of a clause, where no user's name for something stands. */
const FIGURES = /([\d.]+)(?: to ([\d.]+))? (mm(?:\/rev)?)(?=[.,;]|$)/g;

const withInchFigures = (message: string): string =>
  message.replace(FIGURES, (_, from: string, to: string | undefined, unit: string) => {
    const { symbol, of } = scaleOf('inch', unit);
    const figures = [from, to].flatMap((text) => (text ? Number(of(Number(text)).toPrecision(6)) : []));
    return `${figures.join(' to ')} ${symbol}`;
  });

export const inUnits = (units: Units | undefined, message: string): string =>
  units === 'inch' ? withInchFigures(withKeys(message, (key) => keyIn(units, key))) : message;

/** A key at a path as the file wrote it or, if it did not, as it writes that key elsewhere or most others. */
function writtenKey(path: Path, { data, exchanged, units, writtenKeys }: Written): string {
  const key = String(path.at(-1));
  const twin = keyIn('inch', key);
  if (exchanged.has(JSON.stringify(path))) return twin;
  if (valueAt(data, path) !== undefined) return key;
  if (writtenKeys.has(key) === writtenKeys.has(twin)) return keyIn(units, key);
  return writtenKeys.has(twin) ? twin : key;
}

/** The keys under `signals` are the names of signals, which have no twins. */
export const writtenPath = (path: Path, file: Written): Path =>
  path.map((key, index) =>
    typeof key === 'string' && path[index - 1] !== 'signals' ? writtenKey(path.slice(0, index + 1), file) : key,
  );

function inchPairAt(path: Path, file: Written): UnitPair | undefined {
  const written = writtenPath(path, file);
  return pairOfKey(String(path.findLast((key, index) => key !== written[index])));
}

/** The value at a path, with a number that the file gave in inches turned back. */
export function writtenValue(path: Path, file: Written): unknown {
  const value = valueAt(file.data, path);
  const pair = typeof value === 'number' && inchPairAt(path, file);
  return pair ? Number(toInch(pair, value).toPrecision(9)) : value;
}

/** The message about a value of the right kind, in the keys and the units that the file has. */
export function asWritten(issue: z.core.$ZodIssue, path: Path, file: Written): string {
  const [pair, input] = [inchPairAt(path, file), writtenValue(path, file)];
  // A message about a name may quote it, and a user's name is no key.
  if (typeof input === 'string') return issue.message;
  if (pair && issue.code === 'too_small' && typeof input === 'number') {
    return wrongValue({ ...issue, input, minimum: toInch(pair, Number(issue.minimum)) }) ?? issue.message;
  }
  if (issue.code !== 'custom' || path.includes('signals')) return issue.message;
  const message = withKeys(issue.message, (key) => writtenKey([...path.slice(0, -1), key], file));
  return pair ? withInchFigures(message) : message;
}
