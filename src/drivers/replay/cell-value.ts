import { fileError } from '../../config/input-error.ts';
import { readNumber } from '../../config/number-text.ts';
import { folded } from '../../config/suggest.ts';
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
