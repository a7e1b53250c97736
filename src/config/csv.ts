// Tables, as people and spreadsheets save them.
import { z } from 'zod';
import { check } from './check.ts';
import { UNREAD, UNREAD_LETTERS } from './encoding.ts';
import { fileError, InputError, type Problem, quoted } from './input-error.ts';
import { type DecimalMark, provenMark } from './number-text.ts';
import {
  type Header,
  headersAmong,
  isData,
  MAX_ROW_CHARACTERS,
  overflows,
  parseRows,
  ROW_TOO_LONG,
  type Row,
  tooManyCells,
} from './rows.ts';
import { didYouMean, folded, nearestName } from './suggest.ts';
import { readMarkedText } from './text-file.ts';

/** A column that a table may have for its readers' sake. Nothing is done with its text. */
const REMARKS = 'remarks';
const MAX_LINES = 2_000_000;
/** With this many, the rest of a table is not checked. */
const MAX_PROBLEMS = 1000;
const FIRST_CHARACTERS = 1_000_000;

/**
 * Reads a table whose columns are the schema's keys, and gives each row with its line in the file. An empty cell is an
 * absent key. Other columns are an error for a `z.strictObject` and are ignored for a `z.object`. The InputError lists
 * every problem with its line and column. `onNearMiss` is told of an ignored column that looks meant for a key.
 *
 *     loadCsv(path, z.strictObject({ id: z.string(), depthMm: z.number(), maxRaUm: z.number().optional() }))
 */
export function loadCsv<Schema extends z.ZodObject>(
  path: string,
  schema: Schema,
  onNearMiss?: (heading: string, key: string) => void,
): { line: number; row: z.output<Schema> }[] {
  const text = readMarkedText(path);
  checkLines(path, text);
  const header = findHeader(path, text, Object.keys(schema.shape));
  const columns = columnsOf(path, header, schema, onNearMiss);
  const dataIn = (rows: Row[]) => rows.filter(({ line, cells }) => line > header.line && isData(cells, header));
  const checked = (rows: readonly Row[], mark: DecimalMark | undefined) =>
    checkRows(rows, header, columns, schema, mark);

  // A long table that is wrong from the start, whatever its decimal mark, is not read to its end.
  const first = dataIn(parseRows(path, text.slice(0, FIRST_CHARACTERS), header.delimiter, 2 * MAX_PROBLEMS));
  const early = first.length > MAX_PROBLEMS ? [checked(first, '.'), checked(first, ',')] : [];
  if (early[0] && early.every(({ problems }) => problems.length >= MAX_PROBLEMS))
    throw fileError(path, early[0].problems);

  const rows = dataIn(parseRows(path, text, header.delimiter));
  if (rows.length === 0)
    throw fileError(path, [{ line: header.line, message: 'there are no rows under the header; add some' }]);
  const isNumeric = columns.map((name) => name !== undefined && takesNumbers(schema.shape[name]));
  const { table, problems } = checked(
    rows,
    provenMark(rows.flatMap(({ cells }) => cells.filter((_, index) => isNumeric[index]))),
  );
  if (problems.length > 0) throw fileError(path, problems);
  return table;
}

function checkRows<Schema extends z.ZodObject>(
  rows: readonly Row[],
  header: Header,
  columns: readonly (string | undefined)[],
  schema: Schema,
  mark: DecimalMark | undefined,
) {
  const problems: Problem[] = [];
  const table = rows.flatMap(({ line, cells }) => {
    if (problems.length >= MAX_PROBLEMS) return [];
    if (overflows(cells, header) || hasSplitNumber(cells, header)) {
      problems.push({ line, message: tooManyCells(header) });
      return [];
    }
    const filled = columns.flatMap((name, index) => (name && cells[index] ? [[name, cells[index]]] : []));
    const [unread] = filled.find(([name, cell]) => name !== REMARKS && cell?.includes(UNREAD)) ?? [];
    if (unread) {
      problems.push({ line, key: unread, message: UNREAD_LETTERS });
      return [];
    }
    const result = check(Object.fromEntries(filled), schema, { mark });
    if ('value' in result) return [{ line, row: result.value }];
    for (const fault of result.faults) problems.push({ line, key: fault.path.join('.'), message: fault.message });
    return [];
  });
  return { table, problems };
}

/** A column of names may hold 1.10 or 2,5 without saying anything about the decimal mark. */
const takesNumbers = (column: z.ZodType): boolean =>
  !column.safeParse('1').success || typeof column.safeParse('1').data !== 'string';

/** Before any parsing, whose time and memory go by rows and cells. */
function checkLines(path: string, text: string): void {
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf('\n', start) + 1 || text.length + 1;
    if (end - start - 1 > MAX_ROW_CHARACTERS)
      throw fileError(path, [{ line, message: `${ROW_TOO_LONG}; check that it is the right file` }]);
    if (line > MAX_LINES)
      throw new InputError(`${path}: has over ${MAX_LINES} lines; check that it is the right file, or split it`);
    start = end;
  }
}

function findHeader(path: string, text: string, names: readonly string[]): Header {
  if (text.trim() === '') throw new InputError(`${path}: is empty; it needs a header row such as ${names.join(',')}`);
  const known = new Set(names.map(folded));
  const [best] = headersAmong(
    (delimiter, count) => parseRows(path, text, delimiter, count),
    (cells) =>
      new Set(
        cells
          .filter(Boolean)
          .map(folded)
          .filter((cell) => known.has(cell)),
      ).size,
  );
  if (best?.named) return best;
  const message = `no header row was found; above the data, name the columns: ${names.join(', ')}`;
  throw fileError(path, [{ line: 1, message }, ...unreadIn({ line: 1, cells: [text.slice(0, text.indexOf('\n'))] })]);
}

const unreadIn = ({ line, cells }: Row): Problem[] =>
  cells.some((cell) => cell.includes(UNREAD)) ? [{ line, message: UNREAD_LETTERS }] : [];

/** For each of the header's cells, the schema's key. */
function columnsOf(
  path: string,
  { line, cells }: Row,
  schema: z.ZodObject,
  onNearMiss?: (heading: string, key: string) => void,
): (string | undefined)[] {
  const names = Object.keys(schema.shape);
  const columns = cells.map((cell) => names.find((name) => folded(name) === folded(cell)));
  const absent = names.filter((name) => !columns.includes(name));
  const missing = new Set(absent.filter((name) => !schema.shape[name].safeParse(undefined).success));
  const strict = schema.def.catchall instanceof z.ZodNever;
  const problems: Problem[] = [];
  for (const [index, cell] of cells.entries()) {
    if (problems.length >= MAX_PROBLEMS) break;
    const name = columns[index];
    if (name && columns.indexOf(name) < index)
      problems.push({ line, key: name, message: 'heads two columns; keep one of them' });
    if (name || cell === '') continue;
    const meant = nearestName(cell, absent);
    const standsForMissing = meant !== undefined && missing.delete(meant);
    if (!strict && !standsForMissing) {
      if (meant) onNearMiss?.(cell, meant);
      continue;
    }
    const remedy = meant ? didYouMean(cell, meant) : `remove it. The columns are: ${names.join(', ')}`;
    problems.push({ line, key: quoted(cell), message: `is not a known column; ${remedy}` });
  }
  for (const key of missing) problems.push({ line, key, message: 'this column is missing; add it' });
  if (problems.length > 0) throw fileError(path, [...unreadIn({ line, cells }), ...problems]);
  return columns;
}

/** A decimal comma between commas pushes the later cells to the right, where the one that falls off may be empty. */
const hasSplitNumber = (cells: readonly string[], header: Header): boolean =>
  header.delimiter === ',' &&
  cells.length > header.cells.length &&
  cells.some((cell, index) => /^[+-]?\d+$/.test(cell) && /^\d+$/.test(cells[index + 1] ?? ''));
