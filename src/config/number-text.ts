// Numbers as people and spreadsheets write them.
import { quoted } from './input-error.ts';

export type DecimalMark = '.' | ',';

/** A sign, a whole part that may be in groups of three, a fraction and an exponent. */
const SPELLINGS: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?(?=\.?\d)(\d*|[1-9]\d{0,2}([, '])\d{3}(\2\d{3})*)(\.\d*)?(e[+-]?\d+)?$/i,
  ',': /^[+-]?(?=,?\d)(\d*|[1-9]\d{0,2}([. '])\d{3}(\2\d{3})*)(,\d+)?(e[+-]?\d+)?$/i,
};

/** East Asian keyboards type the digits and signs of ASCII at twice the width. */
const narrow = (text: string) => text.replace(/[！-～]/g, (wide) => wide.normalize('NFKC'));

function readWith(mark: DecimalMark, text: string): number | undefined {
  const plain = narrow(text).trim().replace(/\s/g, ' ').replace(/[−–]/g, '-').replaceAll('’', "'");
  if (!SPELLINGS[mark].test(plain)) return undefined;
  return Number(plain.replace(mark === '.' ? /[, ']/g : /[. ']/g, '').replace(',', '.'));
}

/** The decimal mark that these texts prove: 0,25 and 1.5 each prove one, 1,250 neither. Undefined if they disagree. */
export function provenMark(texts: Iterable<string>): DecimalMark | undefined {
  const marks = new Set<DecimalMark>();
  for (const text of texts) {
    if (!/[.,．，]/.test(text)) continue;
    const [point, comma] = [readWith('.', text), readWith(',', text)];
    if ((point === undefined) !== (comma === undefined)) marks.add(point === undefined ? ',' : '.');
  }
  return marks.size === 1 ? [...marks][0] : undefined;
}

/**
 * The number that a text spells, a message if it could spell two, or undefined if it spells none.
 * Three digits after a lone mark are decimals only if that is the file's `mark`, and are never taken for thousands:
 * a value a thousand times too large is too costly a guess.
 */
export function readNumber(text: string, mark: DecimalMark = '.'): number | { ambiguous: string } | undefined {
  const [point, comma] = [readWith('.', text), readWith(',', text)];
  if (point === undefined || comma === undefined || point === comma) return point ?? comma;
  const [decimal, thousands] = narrow(text).includes(',') ? [comma, point] : [point, comma];
  if (narrow(text).includes(mark)) return decimal;
  const meant = String(decimal).replace('.', mark);
  return { ambiguous: `${quoted(text.trim())} could mean ${decimal} or ${thousands}; write ${meant} or ${thousands}` };
}
