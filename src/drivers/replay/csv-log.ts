// Logs with a header row and a row for each time.
import { fileError, InputError, quoted } from '../../config/input-error.ts';
import { provenMark, readNumber } from '../../config/number-text.ts';
import { cellsOf, type Header, headersAmong, isData, OPEN_QUOTE, overflows, tooManyCells } from '../../config/rows.ts';
import { folded } from '../../config/suggest.ts';
import { type Line, linesOf, type OnProgress } from '../../config/text-lines.ts';
import { Findings } from './log.ts';
import { type Choices, LOG_SIGNALS, listed, looksLike, MOST_NAMES, type Source, unitInName } from './names.ts';
import type { Entry, Table } from './table.ts';
import { timeReaders } from './time-column.ts';
import { isTime, MS_PER_DAY, readDate, splitTime } from './time-text.ts';

/** The row that names the most signals, and of those the widest. */
export function findHeader(head: readonly Line[], choices: Choices): Header | undefined {
  const countNames = (cells: string[]) => {
    const names = [...new Set(cells.slice(0, MOST_NAMES))].filter(folded);
    const chosen = new Set(names.map(folded));
    return LOG_SIGNALS.filter(
      (signal) => chosen.has(folded(choices[signal]?.column ?? '')) || names.some((name) => looksLike(signal, name)),
    ).length;
  };
  const firstRows = (delimiter: string, count: number) =>
    head.slice(0, count).flatMap(({ number, text }) => {
      const cells = cellsOf(text, delimiter) ?? [];
      const [first = ''] = cells;
      const isValues = /^\d|^</.test(first) || (first === '' && cells.some((cell) => /^\d+$/.test(cell)));
      return cells.length < 2 || isValues ? [] : [{ line: number, cells }];
    });
  return headersAmong(firstRows, countNames).sort((a, b) => b.named - a.named || b.cells.length - a.cells.length)[0];
}

/** A date column may give each day its midnight. */
const dayIn = (cell = '') => cell.replace(/[T\s]+(0?0:00(:00)?(\.0+)?|12:00(:00)? AM)$/, '');
const isDay = (cell = '') => (readDate(dayIn(cell), 'dmy') ?? readDate(dayIn(cell), 'mdy')) !== undefined;

/** The time's column, and the date's if that has one of its own. */
function timeColumns(path: string, { cells }: Header, rows: string[][], choice: Source | undefined) {
  const where = (test: (cell: string, index: number) => boolean) =>
    cells.slice(0, MOST_NAMES).flatMap((cell, index) => (test(cell, index) ? [index] : []));
  const mostly = (index: number, test: (cell: string) => boolean) =>
    rows.filter((row) => test(row[index] ?? '')).length > rows.length / 2;
  const [date] = where((cell, index) => /^(date|datum|data|fecha|day|дата)/.test(folded(cell)) && mostly(index, isDay));
  let found = where((cell) => (choice ? folded(cell) === folded(choice.column) : looksLike('time', cell)));
  if (found.length > 1) found = found.filter((index) => index !== date);
  if (!choice && (found.length !== 1 || found[0] === date)) {
    const clocks = where((_, index) => index !== date && mostly(index, isTime));
    if (clocks.length > 0) found = clocks;
  }
  const [column] = found;
  if (column === undefined || found.length > 1) {
    const cause = choice
      ? `there is no one column ${quoted(choice.column)}`
      : 'it is not clear which column is the time';
    const candidates = found.length > 1 ? found.map((index) => cells[index] ?? '') : cells;
    throw new InputError(`${path}: ${cause}; add --signal time=COLUMN, with one of ${listed(candidates)}`);
  }
  const isClock = (cell: string) => splitTime(cell)?.date === '';
  // With no format, a spreadsheet's clock is the part of the day that has passed.
  const isDayPart = (cell: string) => /^0[.,]\d{6}/.test(cell);
  if (date === undefined || date === column || !mostly(column, (cell) => isClock(cell) || isDayPart(cell)))
    return { columns: [column], timeText: (row: string[]) => row[column] ?? '' };
  const clockIn = (cell = '') => {
    const part = /^0([.,]\d+)?$|e-\d+$/i.test(cell) ? readNumber(cell) : undefined;
    if (typeof part !== 'number' || !(part >= 0 && part < 1)) return cell;
    return new Date(Math.min(Math.round(part * MS_PER_DAY), MS_PER_DAY - 1)).toISOString().slice(11);
  };
  return { columns: [date, column], timeText: (row: string[]) => `${dayIn(row[date])} ${clockIn(row[column])}` };
}

/** A quoted cell may run over this many lines. */
const LONGEST_ROW_LINES = 20;

const isLogged = (cells: string[], header: Header) => isData(cells, header) && !cells[0]?.startsWith('#');

function* rowsBelow(path: string, header: Header, startLine: number, findings: Findings, onProgress?: OnProgress) {
  let open: string[] = [];
  for (const { number: line, text } of linesOf(path, onProgress)) {
    if (line <= startLine) continue;
    const cells = cellsOf([...open, text].join('\n'), header.delimiter);
    open = cells ? [] : [...open, text];
    if (open.length > LONGEST_ROW_LINES)
      throw fileError(path, [{ line: line - LONGEST_ROW_LINES, message: OPEN_QUOTE }]);
    if (cells && isLogged(cells, header)) yield { line, cells };
  }
  if (open.length > 0) findings.warn('The last rows were skipped: a " in them is not closed.');
}

export function openCsv(path: string, head: readonly Line[], header: Header, choices: Choices, said: Findings): Table {
  const { delimiter, cells: names } = header;
  const under = head.find(({ number }) => number > header.line);
  const units =
    under && !/\d{2}|(^|[,;\t|"])\d+([,;\t|".]|$)/.test(under.text) ? (cellsOf(under.text, delimiter) ?? []) : [];
  const startLine = units.length > 0 && under ? under.number : header.line;
  const unitsOf = new Map(names.map((name, index) => [name, units[index] ?? '']));
  const rows = head
    .flatMap(({ number, text }) => (number > startLine ? [cellsOf(text, delimiter) ?? []] : []))
    .filter((cells) => isLogged(cells, header));
  if (rows.length === 0) throw fileError(path, [{ line: header.line, message: 'there are no rows under the header' }]);

  const mark = provenMark(rows.flat()) ?? '.';
  const { columns: timeAt, timeText } = timeColumns(path, header, rows, choices.time);
  const timeName = names[timeAt.at(-1) ?? 0] ?? '';
  const newTimeReader = timeReaders({
    path,
    line: startLine + 1,
    head: rows.map(timeText),
    *all() {
      for (const { cells } of rowsBelow(path, header, startLine, new Findings())) yield timeText(cells);
    },
    unit: choices.time?.unit ?? unitInName('time', `${timeName} ${unitsOf.get(timeName)}`),
    mark,
    warn: (what) => said.warn(what),
  });

  return {
    path,
    format: 'csv',
    mark,
    units: unitsOf,
    *entries(wanted, findings, onProgress) {
      const columns = names.flatMap((name, index) => (name && !timeAt.includes(index) && wanted(name) ? [index] : []));
      const twice = columns.map((index) => names[index]).find((name, at, all) => all.indexOf(name) < at);
      if (twice) throw fileError(path, [{ line: header.line, key: twice, message: 'heads two columns; rename one' }]);
      const timeOf = newTimeReader();
      for (const { line, cells } of rowsBelow(path, header, startLine, findings, onProgress)) {
        const timeMs = timeOf(timeText(cells));
        if (timeMs === undefined) findings.count('Rows with no readable time were skipped', `line ${line}`);
        else if (overflows(cells, header)) throw fileError(path, [{ line, message: tooManyCells(header) }]);
        else {
          const values: Entry['values'] = [];
          for (const index of columns) if (cells[index]) values.push([names[index] ?? '', cells[index]]);
          yield { line, timeMs, values };
        }
      }
    },
  };
}
