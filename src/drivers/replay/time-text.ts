// One time, as loggers and spreadsheets write it. One with no zone is taken as UTC.
import { MS_PER_MIN } from '../../cutting/units.ts';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export const MS_PER_HOUR = 60 * MS_PER_MIN;
export const MS_PER_DAY = 24 * MS_PER_HOUR;
/** Spreadsheets count days from this one. */
export const SHEET_EPOCH_MS = Date.UTC(1899, 11, 30);
/** The years 1954 to 2119. */
export const isSheetDay = (days: number): boolean => days > 20_000 && days < 80_000;

const LONGEST_TIME = 100;

/** Hours ahead of UTC. CST, IST and BST are each the name of several zones, and so are not here. */
const ZONES: Record<string, number> = {
  ...{ Z: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, MSK: 3, МСК: 3 },
  ...{ JST: 9, KST: 9, EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
};

const CLOCK = new RegExp(
  String.raw`(?:^|[T\s,_]+|(?<=\d) ?- ?|(?<=\d{4}):)(\d{1,3}):(\d{2})(?::(\d{2})(?:[.,:](\d+))?)?\s*(?:([ap])\.?\s?m\b\.?)?` +
    String.raw`\s*(${Object.keys(ZONES).join('|')})?\s*(?:([+−-])(\d{1,2}):?(\d{2})?)?(?:\s+(.*\d.*))?$`,
  'i',
);
/** After a date, a clock may have other marks than colons, or none: 20240315T083000, 15.3.2024 8.30.00. */
const CLOCK_WITHOUT_COLONS =
  /^((?:19|20)\d{6}T?(?=\d{6})|[\d./-]{6,10}[T\s_]+)(\d{1,2})([.-]?)(\d{2})\3(\d{2})(?![\d:])/;
const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})[.日]?|(\d{2})(\d{2}))$/;
const YEAR_LAST = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d{2})$/;

const WEEK_NUMBER = /\b[CK]?W ?\d{1,2}\b/;
const MONTH_LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl', 'ru', 'uk'];
let monthNames: [name: string, month: number][] | undefined;

const STEMS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** Many other languages begin a month's name as English does. Finnish marraskuu is November. */
const monthByStem = (word: string): number | undefined =>
  word.startsWith('marr') ? 11 : STEMS.indexOf(word.slice(0, 3)) + 1 || undefined;

/** By a name or its first three letters or more. The last such word counts, since a weekday such as mar. comes first. */
function monthIn(date: string): number | undefined {
  monthNames ??= [
    ['mrz', 3],
    ['mrt', 3],
    ...MONTH_LANGUAGES.flatMap((language) =>
      // With a day, Russian gives a month's name another ending.
      [undefined, 'numeric' as const].flatMap((day) => {
        const format = new Intl.DateTimeFormat(language, { day, month: 'long', timeZone: 'UTC' });
        return Array.from({ length: 12 }, (_, index): [string, number] => {
          const name = format.formatToParts(Date.UTC(2000, index)).find(({ type }) => type === 'month');
          return [name?.value.toLowerCase() ?? '', index + 1];
        });
      }),
    ),
  ];
  const words = date.toLowerCase().match(/\p{L}{3,}/gu) ?? [];
  const last = (monthOf: (word: string) => number | undefined) => words.map(monthOf).findLast(Boolean);
  return last((word) => monthNames?.find(([name]) => name.startsWith(word))?.[1]) ?? last(monthByStem);
}

/** Year, month and day. */
function partsOf(date: string, order: DateOrder): (string | number | undefined)[] {
  const digits = date.replace(/^\D+/, '');
  const first = YEAR_FIRST.exec(digits);
  if (first) return first.slice(1).filter(Boolean);
  const [, a, , b, c] = YEAR_LAST.exec(digits) ?? [];
  if (a) return { dmy: [c, b, a], mdy: [c, a, b], ymd: [a, b, c] }[order];
  if (/^\d{5}$/.test(date) && isSheetDay(Number(date)))
    return new Date(SHEET_EPOCH_MS + Number(date) * MS_PER_DAY).toISOString().split(/[-T]/);
  const [one, other, ...more] = date.replace(WEEK_NUMBER, '').match(/\d+/g) ?? [];
  if (more.length > 0) return [];
  return one?.length === 4 || order === 'ymd' ? [one, monthIn(date), other] : [other, monthIn(date), one];
}

/** The start of a day, in ms since 1970. Undefined if the text is no date. */
export function readDate(date: string, order: DateOrder): number | undefined {
  if (date.length > LONGEST_TIME) return undefined;
  const [year = Number.NaN, month = Number.NaN, day = Number.NaN] = partsOf(date, order).map(Number);
  const ms = Date.UTC(year < 100 ? year + 2000 : year, month - 1, day);
  const real = new Date(ms);
  return real.getUTCMonth() === month - 1 && real.getUTCDate() === day ? ms : undefined;
}

/** For a date in numbers whose year is not clearly first, the sign between them. */
export const markInDate = (date: string): string | undefined => YEAR_LAST.exec(date.replace(/^\D+/, ''))?.[2];

/** A time's date as it is written, which may be empty, and the ms from that day's start in UTC. */
export function splitTime(written: string): { date: string; clockMs: number } | undefined {
  if (written.length > LONGEST_TIME) return undefined;
  // A zone's full name may follow its offset.
  const text = written.replace(CLOCK_WITHOUT_COLONS, '$1 $2:$4:$5').replace(/(?<=\d) ?[([]\D+[)\]]$/, '');
  const clock = CLOCK.exec(text);
  if (!clock) return undefined;
  const [, hours, minutes, seconds = 0, fraction = 0, half, zone = 'Z', sign, zoneHours = 0, zoneMinutes = 0] = clock;
  const date = `${text.slice(0, clock.index)} ${clock[10] ?? ''}`.trim();
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  // With no date it may be the time since the start, which runs past 24 hours.
  if ((date && hour > 24) || Number(minutes) > 59 || Number(seconds) > 60) return undefined;
  // What follows the clock is the date or its year, and not the name of an unknown zone.
  if (/^\p{Lu}{3,5} \d{4}$/u.test(clock[10] ?? '')) return undefined;
  const offsetMin = (sign === '+' ? 1 : -1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  const zoneMin = sign ? offsetMin : 60 * (ZONES[zone.toUpperCase()] ?? 0);
  const clockMs = (60 * hour + Number(minutes) - zoneMin) * MS_PER_MIN + 1000 * Number(`${seconds}.${fraction}`);
  return { date, clockMs };
}

/** Milliseconds since 1970, or since midnight if there is no date. Undefined if the text is no time. */
export function readTime(text: string, order: DateOrder = 'dmy'): number | undefined {
  const time = splitTime(text);
  const dayMs = time?.date ? readDate(time.date, order) : 0;
  return time && dayMs !== undefined ? dayMs + time.clockMs : undefined;
}

/** Whether it is a time in any order of day, month and year. */
export const isTime = (text: string): boolean => (readTime(text) ?? readTime(text, 'mdy')) !== undefined;
