// Which of the known names a mistyped one was meant to be.
import { UNREAD } from './encoding.ts';

const NOT_OF_A_NAME = new RegExp(`[^\\p{L}\\p{N}${UNREAD}]`, 'gu');

/** A name without its letter case, spaces and punctuation: `Depth (mm)` and `depth_mm` are both `depthmm`. */
export const folded = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[µμ]/g, 'u')
    .replaceAll('/', 'per')
    .replaceAll('%', 'percent')
    .replace(NOT_OF_A_NAME, '');

/** The unit that ends a key, such as the MmPerRev of feedMmPerRev. */
const UNIT = /(?<=[a-z]|[a-z][XZ])(Mm|Um|M|Min|S|Ms|Hz|Rpm|N|Nm|Kw|MPa|KgM2|Deg|Percent)(Per[A-Z][a-z]*)?$/;

/** Letters added, dropped, changed or swapped with a neighbour. */
function editDistance(a: string, b: string): number {
  const rows: number[][] = [];
  const at = (i: number, j: number) => rows[i]?.[j] ?? Number.POSITIVE_INFINITY;
  for (let i = 0; i <= a.length; i++) {
    const row: number[] = [];
    rows.push(row);
    for (let j = 0; j <= b.length; j++) {
      const changed = at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : changed;
      row.push(i === 0 || j === 0 ? i + j : Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, changed, swapped));
    }
  }
  return at(a.length, b.length);
}

/** The nearest known name that is a slip of the fingers away, or is the same quantity with another unit or none. */
export function nearestName(typed: string, known: readonly string[]): string | undefined {
  const given = folded(typed).slice(0, 64);
  const candidates = known.flatMap((name) => {
    const [plain, slips] = [folded(name), Math.max(1, Math.floor(name.length / 4))];
    const sameQuantity = UNIT.test(name) && given.startsWith(folded(name.replace(UNIT, '')));
    const akin = sameQuantity || (given.length >= 3 && plain.startsWith(given));
    // Each letter that the name lacks is a slip, and those are much quicker to count.
    if (!akin && [...given].filter((letter) => !plain.includes(letter)).length > slips) return [];
    const distance = editDistance(given, plain);
    return akin || distance <= slips ? [{ name, distance }] : [];
  });
  return candidates.sort((a, b) => a.distance - b.distance)[0]?.name;
}

/** The question to put to the user. Renaming depthIn to depthMm is only half of the cure, so it says that too. */
export function didYouMean(typed: string, name: string): string {
  const unit = UNIT.exec(name)?.[0];
  const otherUnit = unit !== undefined && !folded(typed).endsWith(folded(unit));
  const lookalike = /[^\p{ASCII}]/u.test(typed) ? ' Type it in Latin letters.' : '';
  return `did you mean ${name}?${otherUnit ? ' Give the value in the unit that this name ends with.' : ''}${lookalike}`;
}
