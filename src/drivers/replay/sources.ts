// Which column of a log each signal is read from.
import { InputError, quoted } from '../../config/input-error.ts';
import { folded, nearestName } from '../../config/suggest.ts';
import type { SignalName } from '../driver.ts';
import type { Findings } from './log.ts';
import {
  type Choices,
  listed,
  looksLike,
  MACHINE_SIGNALS,
  SIGNAL_UNITS,
  type Source,
  shortName,
  unitInName,
} from './names.ts';
import type { Survey } from './survey.ts';
import type { Table } from './table.ts';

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
  for (const signal of MACHINE_SIGNALS) {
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
