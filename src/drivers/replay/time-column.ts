// How a log's times are to be read. One time seldom shows that, and the column as a whole mostly does.
import { fileError, quoted } from '../../config/input-error.ts';
import { type DecimalMark, readNumber } from '../../config/number-text.ts';
import { isoTime } from './log.ts';
import { factorOf, TIME_SPELLINGS } from './names.ts';
import {
  type DateOrder,
  isSheetDay,
  MS_PER_DAY,
  MS_PER_HOUR,
  markInDate,
  readDate,
  readTime,
  SHEET_EPOCH_MS,
  splitTime,
} from './time-text.ts';

export interface TimeColumn {
  path: string;
  /** Where its first time is. */
  line: number;
  /** Its first times, and all of them. */
  head: readonly string[];
  all(): Iterable<string>;
  /** As the user or the column's name gives it. */
  unit: string | undefined;
  mark: DecimalMark;
  warn(what: string): void;
}

/** Gives ms since 1970, or undefined for a text that is no time. It must be given the times in the log's order. */
export type TimeReader = (text: string) => number | undefined;

const LATEST_MS = Date.UTC(9999, 0);

const options = (...units: string[]) => `add --signal ${units.map((unit) => `time=COLUMN:${unit}`).join(' or ')}`;

const refusal = ({ path, line, head }: TimeColumn, message: string) =>
  fileError(path, [{ line, message: `${quoted(head[0] ?? '')} ${message}` }]);

/** Windows and .NET count tenths of a microsecond from the years 1601 and 1. These sizes are 1981 to about 2060. */
const TICKS = [
  { from: 1.2e17, to: 1.45e17, epochMs: Date.parse('1601-01-01') },
  { from: 6.25e17, to: 6.5e17, epochMs: Date.parse('0001-01-01') },
];

/** A spreadsheet's clock may run on past one midnight, but a count that reaches 2 is no part of a day. */
function outlastsADay({ all, mark }: TimeColumn): boolean {
  for (const text of all()) if (Number(readNumber(text, mark)) >= 2) return true;
  return false;
}

/** Turns a number into ms since 1970. With no unit given, the size of a count since 1970 tells its unit. */
function numberScale(column: TimeColumn, numbers: readonly number[]): (value: number) => number {
  const unit = TIME_SPELLINGS.includes(column.unit ?? '') ? undefined : column.unit;
  const [first = 0] = numbers;
  const steps = numbers.slice(1).map((value, index) => Math.abs(value - (numbers[index] ?? value)));
  const sorted = steps.filter(Boolean).sort((a, b) => a - b);
  const step = sorted[sorted.length >> 1] ?? 1;
  if (isSheetDay(first) && (unit ? unit === 'days' : step < 1e-3)) return (days) => SHEET_EPOCH_MS + days * MS_PER_DAY;
  const ticks = unit ? undefined : TICKS.find(({ from, to }) => first > from && first < to);
  if (ticks) return (count) => ticks.epochMs + count / 10_000;

  if (!unit && first < 1 && step < 1e-4 && first > 100 * step && !outlastsADay(column))
    throw refusal(column, `could be seconds or a spreadsheet's part of a day; ${options('s', 'days')}`);
  if (!unit && first < 1e9 && step >= 10)
    column.warn(`The times have no unit, and as seconds they are ${step} s apart. If they are not, ${options('ms')}.`);
  const bySize = first > 1e17 ? 'ns' : first > 1e14 ? 'us' : first > 1e11 ? 'ms' : 's';
  const factor = factorOf('time', unit === 's' ? bySize : (unit ?? bySize));
  return (value) => value * factor;
}

/** The order that the dates prove, by a number over 12 or by the step from one day to the next at midnight. */
function provenOrder(texts: Iterable<string>): DateOrder | 'either' | undefined {
  let last: { date: string; text: string } | undefined;
  let alike = true;
  for (const text of texts) {
    const date = splitTime(text)?.date ?? '';
    if (!markInDate(date)) continue;
    const before = last;
    last = { date, text };
    if (date === before?.date) continue;
    const orders = (['dmy', 'mdy'] as const).filter((order) => readDate(date, order) !== undefined);
    const stepMs = (order: DateOrder) => Number(readTime(text, order)) - Number(readTime(before?.text ?? '', order));
    const unbroken = orders.filter((order) => Math.abs(stepMs(order)) < MS_PER_HOUR);
    const [proven] = [orders, unbroken].find(({ length }) => length === 1) ?? [];
    if (proven) return proven;
    alike &&= readDate(date, 'dmy') === readDate(date, 'mdy');
  }
  return alike ? 'either' : undefined;
}

function dateOrder(column: TimeColumn): DateOrder {
  const { head, unit } = column;
  if (unit === 'dmy' || unit === 'mdy' || unit === 'ymd') return unit;
  const date = head.map((text) => splitTime(text)?.date ?? '').find(markInDate);
  if (date === undefined) return 'dmy';
  const early = provenOrder(head);
  if (markInDate(date) === '.') return early === 'mdy' ? early : 'dmy';
  const proven = early === 'dmy' || early === 'mdy' ? early : provenOrder(column.all());
  if (!proven) throw refusal(column, `could have the day or the month first; ${options('dmy', 'mdy')}`);
  const order = proven === 'either' ? 'dmy' : proven;
  const dayMs = readDate(date, order);
  if (dayMs !== undefined && dayMs !== (readDate(date, 'ymd') ?? dayMs)) {
    const day = isoTime(dayMs).slice(0, 10);
    column.warn(`The date ${quoted(date)} is read as ${day}. If its year comes first, ${options('ymd')}.`);
  }
  return order;
}

/** For a clock with no date, which starts again from 0 after `turnMs`. A row may come late from before the turn. */
function rollingOver(read: TimeReader, turnMs: number): TimeReader {
  let lastMs: number | undefined;
  return (text) => {
    const ms = read(text);
    if (ms === undefined) return undefined;
    // A step back of more than half a turn is a turn. One forward is only undone if it is all but a whole turn.
    const turns = Math.floor(((lastMs ?? ms) - ms) / turnMs + 0.5);
    const isLate = lastMs !== undefined && lastMs - (ms + turns * turnMs) < turnMs / 24;
    lastMs = ms + turnMs * Math.max(turns, isLate ? 0 : Math.floor((lastMs ?? 0) / turnMs));
    return lastMs;
  };
}

const TWO_PARTS = /^(\d{1,3}):(\d{2})([.,]\d+)?$/;

/** Minutes would go on from 23:59 to 24:00, and a clock that has seconds on some rows has hours on all. */
function showsHours(texts: Iterable<string>): boolean {
  let last = '';
  for (const text of texts) {
    if (/^\d{1,2}:\d{2}:\d{2}/.test(text) || (last === '23:59' && /^0?0:00$/.test(text))) return true;
    last = text;
  }
  return false;
}

/** A spreadsheet shows a time with fractions of a second as 30:15.2, and saves it so. */
function isMinutesAndSeconds(column: TimeColumn): boolean {
  const clocks = column.head.map((text) => TWO_PARTS.exec(text)).filter((clock) => clock !== null);
  if (clocks.length <= column.head.length / 2 || column.unit === 'hhmm') return false;
  if (column.unit === 'mmss' || clocks.some(([, first, , fraction]) => fraction || Number(first) > 24)) return true;
  if (showsHours(column.all())) return false;
  throw refusal(column, `could be hours and minutes, or minutes and seconds; ${options('hhmm', 'mmss')}`);
}

function minutesAndSeconds(text: string): number | undefined {
  const [, minutes, seconds, fraction = ''] = TWO_PARTS.exec(text) ?? [];
  return minutes ? 1000 * (60 * Number(minutes) + Number(seconds + fraction.replace(',', '.'))) : undefined;
}

const isMost = (texts: readonly string[], test: (text: string) => boolean) =>
  texts.filter(test).length > texts.length / 2;

/** Untold, only its leading zero shows 083005 to be a clock. A counter that is padded with zeros goes on to 083060. */
function isClockWithoutColons({ head, unit }: TimeColumn): boolean {
  const counts = head.filter((text) => /^\d{1,6}([.,]\d+)?$/.test(text));
  if (unit) return unit === 'hhmmss' && counts.length > head.length / 2;
  return (
    counts.every((text) => /^\d\d[0-5]\d[0-5]\d/.test(text)) &&
    isMost(head, (text) => /^0[1-9]\d{4}([.,]\d+)?$/.test(text))
  );
}

/** Makes a reader for each pass over the log. What could mean two things is refused here. */
export function timeReaders(column: TimeColumn): () => TimeReader {
  const { head, unit, mark } = column;
  if (isClockWithoutColons(column)) {
    const withColons = (text: string) =>
      text.replace(/^\d+/, (whole) => whole.padStart(6, '0').replace(/(..)(..)/, '$1:$2:'));
    return () => rollingOver((text) => readTime(withColons(text)), MS_PER_DAY);
  }
  const numberOf = (text: string) => {
    const value = readNumber(text, mark);
    return typeof value === 'number' ? value : undefined;
  };
  // 20240315083000 is a number too.
  if (isMost(head, (text) => numberOf(text) !== undefined && readTime(text) === undefined)) {
    const numbers = head.flatMap((text) => numberOf(text) ?? []);
    const scaled = numberScale(column, numbers);
    const read = (text: string) => {
      const ms = scaled(numberOf(text) ?? Number.NaN);
      return Math.abs(ms) < LATEST_MS ? ms : undefined;
    };
    return () => (unit === 'days' && numbers.every((days) => days < 1) ? rollingOver(read, MS_PER_DAY) : read);
  }
  if (isMinutesAndSeconds(column)) return () => rollingOver(minutesAndSeconds, MS_PER_HOUR);
  const order = dateOrder(column);
  const read = (text: string) => readTime(text, order);
  if (head.every((text) => read(text) === undefined)) {
    const remedy = 'write times as 2024-03-15T08:30:00.5, with any zone as +01:00, or in seconds';
    throw refusal(column, `is no readable time; ${remedy}`);
  }
  return () => (isMost(head, (text) => splitTime(text)?.date === '') ? rollingOver(read, MS_PER_DAY) : read);
}
