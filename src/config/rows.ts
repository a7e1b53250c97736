// What tables and logs share: cells, the header, and which rows are data.
import { CsvError, type Info, parse } from 'csv-parse/sync';
import { fileError } from './input-error.ts';

/** The comma comes last, so that in a table of one column it is read as a decimal comma. */
export const DELIMITERS = [';', '\t', '|', ','];
const MAX_ROWS_ABOVE_HEADER = 50;
export const MAX_ROW_CHARACTERS = 100_000;
export const ROW_TOO_LONG = `the row is over ${MAX_ROW_CHARACTERS} characters`;
export const OPEN_QUOTE = 'a " is not closed; add the second one';

export interface Row {
  line: number;
  cells: string[];
}

export interface Header extends Row {
  delimiter: string;
  /** How many known names it has. */
  named: number;
}

/** `first` rows only, and leniently, when the delimiter is still a guess. */
export function parseRows(path: string, text: string, delimiter: string, first?: number): Row[] {
  const rows: Row[] = [];
  let line = 1;
  const keep = (cells: string[], { lines }: Info) => {
    if (first !== undefined || cells.some(Boolean)) rows.push({ line, cells: cells.map((cell) => cell.trim()) });
    line = lines + 1;
    return null;
  };
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      // An inch mark, as in 2" bar, is a quote in the middle of a cell.
      relax_quotes: true,
      relax_column_count: true,
      ltrim: true,
      max_record_size: MAX_ROW_CHARACTERS,
      to: first,
      on_record: keep,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === 'CSV_MAX_RECORD_SIZE' ? `${ROW_TOO_LONG}, or ` : '';
    if (first === undefined) throw fileError(path, [{ line, message: cause + OPEN_QUOTE }]);
  }
  return rows;
}

/** One row's cells, or undefined if a quote is left open. Most rows of a log have no quote, and need no parser. */
export const cellsOf = (text: string, delimiter: string): string[] | undefined =>
  text.includes('"') ? parseRows('', text, delimiter, 1)[0]?.cells : text.split(delimiter).map((cell) => cell.trim());

/** The rows that could be the header, under every delimiter, the best named first. What stands above one is a title. */
export const headersAmong = (
  firstRows: (delimiter: string, count: number) => Row[],
  countNames: (cells: string[]) => number,
): Header[] =>
  DELIMITERS.flatMap((delimiter) =>
    firstRows(delimiter, MAX_ROWS_ABOVE_HEADER + 1).map((row) => ({ ...row, delimiter, named: countNames(row.cells) })),
  ).sort((a, b) => b.named - a.named);

/** Not empty, not a # comment, and not the header again, as where two files were joined. */
export function isData(cells: readonly string[], header: Row): boolean {
  const isComment = header.cells.length > 1 && cells[0]?.startsWith('#') && !cells.slice(1).some(Boolean);
  return cells.some(Boolean) && !isComment && !header.cells.every((name, index) => name === (cells[index] ?? ''));
}

/** Whether a cell stands under no name. The usual cause is a decimal comma between commas. */
export const overflows = (cells: readonly string[], header: Row): boolean =>
  cells.findLastIndex(Boolean) > header.cells.findLastIndex(Boolean);

export function tooManyCells({ delimiter }: Header): string {
  const remedy =
    delimiter === ',' ? 'write decimals with a point, and put quotes round text with a comma' : 'remove the extra ones';
  return `has more cells than the header; ${remedy}`;
}
