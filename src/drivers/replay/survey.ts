// A first pass over a log: which columns there are, which of them move, and how often and how finely.
import { fileError, InputError, quoted } from '../../config/input-error.ts';
import { readNumber } from '../../config/number-text.ts';
import { folded, nearestName } from '../../config/suggest.ts';
import type { OnProgress } from '../../config/text-lines.ts';
import type { SignalName } from '../driver.ts';
import { Findings } from './log.ts';
import {
  type Choices,
  LOG_SIGNALS,
  listed,
  looksLike,
  MOST_NAMES,
  SIGNAL_UNITS,
  type Source,
  shortName,
  unitInName,
} from './names.ts';
import { Spread } from './spread.ts';
import type { Table } from './table.ts';

const WORDS = new Map<string, number>([
  ...'true yes on active'.split(' ').map((word) => [word, 1] as const),
  ...'false no off ready stopped interrupted feedhold wait optionalstop programstopped programoptionalstop programcompleted'
    .split(' ')
    .map((word) => [word, 0] as const),
]);

/** A number, or 1 or 0 for a word such as `true` or `READY`. Undefined for UNAVAILABLE and any other text. */
export function valueIn({ path, mark }: Table, line: number, name: string, text: string): number | undefined {
  if (/^-?\d{1,15}$/.test(text) || (mark === '.' && /^-?\d{1,15}\.\d+$/.test(text))) return Number(text);
  const value = readNumber(text.replace(/\s?%$/, ''), mark) ?? WORDS.get(folded(text));
  if (typeof value === 'object') throw fileError(path, [{ line, key: name, message: value.ambiguous }]);
  return Number.isFinite(value) ? value : undefined;
}

export class Column {
  /** The times between two writes and between two changes, and the sizes of the changes. */
  readonly writesMs = new Spread();
  readonly changesMs = new Spread();
  readonly changes = new Spread();
  readonly sizes = new Spread();
  whole = true;
  backSteps = 0;
  /** Changes that came with the time of the write before. */
  overwrites = 0;
  value: number | undefined;
  #writtenMs = Number.NaN;
  #changedMs = Number.NaN;

  add(timeMs: number, value: number): void {
    this.writesMs.add(timeMs - this.#writtenMs);
    if (timeMs < this.#writtenMs) this.backSteps++;
    if (timeMs === this.#writtenMs && value !== this.value) this.overwrites++;
    this.#writtenMs = timeMs;
    this.sizes.add(Math.abs(value));
    this.whole &&= Number.isInteger(value);
    if (value === this.value) return;
    this.changesMs.add(timeMs - this.#changedMs);
    this.changes.add(Math.abs(value - (this.value ?? value)));
    [this.value, this.#changedMs] = [value, timeMs];
  }
}

/** Every name in the log. Only those that might be a signal are measured. */
export type Survey = ReadonlyMap<string, Column | undefined>;

const ROWS_WITHOUT_LOAD = 1000;
const SIGNALS = LOG_SIGNALS.filter((signal) => signal !== 'time');

export function survey(table: Table, choices: Choices, onProgress?: OnProgress): Survey {
  const columns = new Map<string, Column | undefined>();
  const chosen = Object.values(choices).map(({ column }) => folded(column));
  const wanted = (name: string) => {
    if (!columns.has(name) && columns.size < MOST_NAMES) {
      const possible = chosen.includes(folded(name)) || SIGNALS.some((signal) => looksLike(signal, name));
      columns.set(name, possible ? new Column() : undefined);
    }
    return columns.get(name) !== undefined;
  };
  const mayBeLoad = (name: string) =>
    choices.loadPercent ? folded(name) === folded(choices.loadPercent.column) : looksLike('loadPercent', name);
  const findings = new Findings();
  let entries = 0;
  for (const { line, timeMs, values } of table.entries(wanted, findings, onProgress)) {
    // A CSV file's names are all known, and without a load the rest of it need not be read.
    if (++entries === ROWS_WITHOUT_LOAD && table.format === 'csv' && ![...columns.keys()].some(mayBeLoad)) break;
    for (const [name, text] of values) {
      const value = valueIn(table, line, name, text);
      if (value !== undefined) columns.get(name)?.add(timeMs, value);
    }
  }
  if (entries === 0)
    throw new InputError(
      `${table.path}: no row has a readable time; write times as 2024-03-15T08:30:00.5, or in seconds`,
    );
  return columns;
}

export type Sources = Partial<Record<SignalName, Source>>;

const NEEDED: readonly SignalName[] = ['loadPercent', 'rpm', 'feedMmPerMin'];

/** The spindle, path or axis that a name such as S2load is of. */
const stemOf = (name: string) => /^s\d+/.exec(folded(name))?.[0];

function candidatesFor(signal: SignalName, columns: Survey, spindle: string | undefined): string[] {
  const narrowed = (names: string[], test: (name: string) => boolean) =>
    names.some(test) ? names.filter(test) : names;
  const readable = [...columns].filter(([name, column]) => column?.value !== undefined && looksLike(signal, name));
  const names = readable.map(([name]) => name);
  const moving = narrowed(names, (name) => (columns.get(name)?.changes.count ?? 0) > 0);
  return narrowed(moving, (name) => spindle !== undefined && stemOf(name) === spindle);
}

/** The user's choices, and a guess for each other signal that only one column could be. */
export function chooseSources(
  { path, units: unitRow }: Table,
  columns: Survey,
  choices: Choices,
  findings: Findings,
): Sources {
  const all = [...columns.keys()];
  const sources: Sources = {};
  const problems: string[] = [];
  for (const signal of SIGNALS) {
    const choice = choices[signal];
    const flag = `--signal ${shortName(signal)}`;
    if (choice?.column === '' && signal !== 'loadPercent') continue;
    const taken = Object.entries(choices).flatMap(([other, { column }]) => (other === signal ? [] : folded(column)));
    const spindle = stemOf(sources.loadPercent?.column ?? choices.rpm?.column ?? '');
    const found = choice
      ? all.filter((name) =>
          columns.has(choice.column) ? name === choice.column : folded(name) === folded(choice.column),
        )
      : candidatesFor(signal, columns, spindle).filter((name) => !taken.includes(folded(name)));
    const [column] = found;
    if (found.length > 1) {
      const doubt = `${shortName(signal)} could be ${listed(found)}; choose with ${flag}=COLUMN`;
      if (choice || NEEDED.includes(signal)) problems.push(doubt);
      else findings.warn(`Left out: ${doubt}.`);
    } else if (column !== undefined) {
      if (columns.get(column)?.value === undefined) problems.push(`${flag}: ${quoted(column)} never holds a number`);
      sources[signal] = { column, unit: choice?.unit ?? unitInName(signal, `${column} ${unitRow?.get(column) ?? ''}`) };
    } else if (choice) {
      const meant = nearestName(choice.column, all);
      const units = choice.column.includes(':')
        ? `. A unit is a factor or one of: ${Object.keys(SIGNAL_UNITS[signal] ?? {}).join(', ')}`
        : '';
      problems.push(
        `${flag}: there is no ${quoted(choice.column)}; ${meant ? `did you mean ${meant}? ` : ''}The log has ${listed(all)}${units}`,
      );
    } else if (signal !== 'loadPercent') {
      const wordy = NEEDED.includes(signal) ? all.filter((name) => looksLike(signal, name)) : [];
      if (wordy.length > 0)
        findings.warn(`Left out: ${listed(wordy)} holds no plain number. Remove any unit from its cells.`);
    } else {
      problems.push(
        `no column with numbers is named like a spindle load; add ${flag}=COLUMN, with one of ${listed(all)}`,
      );
    }
  }
  if (problems.length > 0) throw new InputError(problems.map((problem) => `${path}: ${problem}`).join('\n'));
  return sources;
}
