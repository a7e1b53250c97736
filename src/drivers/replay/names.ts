// The signals that a log can supply, and how their columns are usually named.
import { UNREAD, UNREAD_LETTERS } from '../../config/encoding.ts';
import { InputError, quoted } from '../../config/input-error.ts';
import { FEED_UNITS, LENGTH_UNITS, SPEED_UNITS, signalsSchema } from '../../config/signals.ts';
import { folded } from '../../config/suggest.ts';
import { MS_PER_MIN } from '../../cutting/units.ts';
import type { SignalName } from '../driver.ts';
import { MS_PER_DAY } from './time-text.ts';

export type LogSignal = SignalName | 'time';

/** Each pattern is for a folded name. */
const USUAL: Partial<Record<LogSignal, { short: string; pattern: RegExp }>> = {
  time: {
    short: 'time',
    pattern:
      /^(date|datetime|timestamp|time|elapsed|elapsedtime|seconds|ts?|zeit|время)(utc|local|iso|[mu]?s|sec|seconds|min)?$/,
  },
  loadPercent: {
    short: 'load',
    pattern: /^(s\d*|(main|sub)?spindle\d*|spdl)?(load|нагрузка|last|auslastung)\d?(percent|pct)?$/,
  },
  rpm: {
    short: 'rpm',
    pattern:
      /^(act(ual)?)?(s\d*|(main|sub)?spindle\d*)?(rpm|speed|rotaryvelocity|drehzahl|обороты)\d?(act(ual)?)?(rpm|(1|rev)permin)?$/,
  },
  feedMmPerMin: {
    short: 'feed',
    pattern:
      /^(p\d|path|act(ual)?)?(fact|feed(rate)?|vorschub|подача)(act(ual)?)?((mm|in|inch)(per)?(min|s|sec|rev)|ip[mr])?$/,
  },
  xDiameterMm: { short: 'x', pattern: /^x\d?(abs|act[mw]?|pos|position|diameter)?(mm|in|inch)?$/ },
  zMm: { short: 'z', pattern: /^z\d?(abs|act[mw]?|pos|position)?(mm|in|inch)?$/ },
  toolNumber: { short: 'tool', pattern: /^(p\d)?(current)?tool(number|no|id)?$/ },
  feedDialPercent: { short: 'feedDial', pattern: /^(p\d?)?fovr$|^feed(rate)?override$|^feeddial$/ },
  speedDialPercent: { short: 'speedDial', pattern: /^s\d?ovr$|^(spindle|speed)override$|^speeddial$/ },
  cycleRunning: { short: 'execution', pattern: /^(p\d?)?execution$/ },
};

/** A heartbeat says nothing once a log has been put on another clock. */
export const MACHINE_SIGNALS = signalsSchema.keyof().options.filter((name) => name !== 'heartbeat');
export const LOG_SIGNALS: readonly LogSignal[] = ['time', ...MACHINE_SIGNALS];

export const shortName = (signal: LogSignal): string => USUAL[signal]?.short ?? signal;

/** Names beyond these are not looked at. */
export const MOST_NAMES = 5000;

const UNIT_WORDS: Record<string, string> = { мм: 'mm', мин: 'min', об: 'rev', u: 'rev', с: 's', сек: 's', мс: 'ms' };

/** Folded, with Russian and German units in English: `Подача, мм/об`, `Vorschub [mm/U]`. */
const plainName = (column: string) =>
  folded(
    column.toLowerCase().replace(/(?<=\P{L})(мм|мин|об|u|с|сек|мс)(?!\p{L})/gu, (word) => UNIT_WORDS[word] ?? word),
  );

/** An adapter that serves several devices writes `device:name`. */
export function looksLike(signal: LogSignal, column: string): boolean {
  const name = plainName(column.slice(column.lastIndexOf(':') + 1));
  return name === folded(signal) || (USUAL[signal]?.pattern.test(name) ?? false);
}

const { mm, inch, ...PER_SECOND } = FEED_UNITS;

/** Given in the place of a unit, they say how a time is written. */
export const TIME_SPELLINGS = ['dmy', 'mdy', 'ymd', 'hhmm', 'mmss', 'hhmmss'];

/** What one of each unit is worth. A feed per revolution is also multiplied by the rpm. */
export const SIGNAL_UNITS: Partial<Record<LogSignal, Record<string, number>>> = {
  time: {
    s: 1000,
    ms: 1,
    us: 1e-3,
    ns: 1e-6,
    min: MS_PER_MIN,
    days: MS_PER_DAY,
    ...Object.fromEntries(TIME_SPELLINGS.map((name) => [name, 1])),
  },
  rpm: SPEED_UNITS,
  feedMmPerMin: { 'mm/min': mm, 'inch/min': inch, ...PER_SECOND, 'mm/rev': mm, 'inch/rev': inch },
  xDiameterMm: { ...LENGTH_UNITS, 'mm-radius': 2 * mm, 'inch-radius': 2 * inch },
  zMm: LENGTH_UNITS,
};

/** The unit that ends a column's name, as in `Feed (in/min)` or `time_ms`. */
export function unitInName(signal: LogSignal, column: string): string | undefined {
  const plain = (name: string) =>
    plainName(name)
      .replace(/ip([mr])$/, (_, per) => (per === 'm' ? 'inmin' : 'inrev'))
      .replace(/per|(?<=in)ch|(?<=s)ec(onds)?$/g, '');
  const units = Object.keys(SIGNAL_UNITS[signal] ?? {}).sort((a, b) => b.length - a.length);
  return units.find((unit) => plain(column).endsWith(plain(unit)));
}

export interface Source {
  column: string;
  /** One of the signal's units, or a factor. */
  unit?: string;
}

/** What the user has said. A column of '' leaves the signal out. */
export type Choices = Partial<Record<LogSignal, Source>>;

/** Reads `NAME=COLUMN[:UNIT]`. */
export function readChoices(texts: readonly string[]): Choices {
  const choices: Choices = {};
  for (const text of texts) {
    const [, name = '', rest = ''] = /^([^=]*)=(.*)$/.exec(text) ?? [];
    const signal = LOG_SIGNALS.find((known) => [known, shortName(known)].map(folded).includes(folded(name)));
    if (!signal) {
      const names = LOG_SIGNALS.map(shortName).join(', ');
      throw new InputError(`--signal ${quoted(text)}: write NAME=COLUMN, where NAME is one of ${names}.`);
    }
    if (choices[signal]) throw new InputError(`--signal ${shortName(signal)} is given twice; keep one.`);
    const [, column = rest, unit = ''] = /^(.*):(.+)$/.exec(rest) ?? [];
    const isUnit = Object.hasOwn(SIGNAL_UNITS[signal] ?? {}, unit) || Math.abs(Number(unit)) > 0;
    choices[signal] = isUnit ? { column: column.trim(), unit } : { column: rest.trim() };
  }
  return choices;
}

export const factorOf = (signal: LogSignal, unit: string | undefined): number =>
  SIGNAL_UNITS[signal]?.[unit ?? ''] ?? Number(unit ?? 1);

export function listed(names: readonly string[]): string {
  const shown = names.slice(0, 80).map((name) => (/^[\w.:]{1,60}$/.test(name) ? name : quoted(name)));
  const more = names.length > shown.length ? ` and ${names.length - shown.length} more` : '';
  const unread = names.some((name) => name.includes(UNREAD)) ? `. The log ${UNREAD_LETTERS}` : '';
  return shown.join(', ').replaceAll(UNREAD, '?') + more + unread;
}
