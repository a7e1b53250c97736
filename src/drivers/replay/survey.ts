// A first pass over a log: which columns there are, which of them move, and how often and how finely.
import { InputError } from '../../config/input-error.ts';
import { folded } from '../../config/suggest.ts';
import type { OnProgress } from '../../config/text-lines.ts';
import { valueIn } from './cell-value.ts';
import { Column } from './column.ts';
import { Findings } from './log.ts';
import { type Choices, looksLike, MACHINE_SIGNALS, MOST_NAMES } from './names.ts';
import type { Table } from './table.ts';

/** Every name in the log. Only those that might be a signal are measured. */
export type Survey = ReadonlyMap<string, Column | undefined>;

const ROWS_WITHOUT_LOAD = 1000;

export function survey(table: Table, choices: Choices, onProgress?: OnProgress): Survey {
  const columns = new Map<string, Column | undefined>();
  const chosen = Object.values(choices).map(({ column }) => folded(column));
  const wanted = (name: string) => {
    if (!columns.has(name) && columns.size < MOST_NAMES) {
      const possible = chosen.includes(folded(name)) || MACHINE_SIGNALS.some((signal) => looksLike(signal, name));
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
