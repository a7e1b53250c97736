import { keyIn, pairOfKey, toInch } from '../cutting/inches.ts';
import type { Plan, PlannedOperation } from '../optimizer/plan-types.ts';
import { METRIC_READER, type Reader } from './inch-results.ts';
import { conflictSentences } from './tables.ts';

const FIGURES = [
  'depthMm',
  'speedMPerMin',
  'rpm',
  'feedMmPerRev',
  'toolLifeMin',
  'cuttingMin',
  'pieceTimeMin',
  'costPerPart',
  'partsPerEdge',
] as const satisfies (keyof PlannedOperation)[];

/** Where a spreadsheet would see a formula: at the start, or after what another locale takes for the end of a cell. */
const FORMULA = /(?<=^|[;\t\r\n])(?=[^\S\t\r\n]*"*[=+\-@＝＋－＠])/g;

/** A formula gets the apostrophe that marks it as text. */
const textCell = (text: string): string => (text ? `"${text.replace(FORMULA, "'").replaceAll('"', '""')}"` : '');

function figureCell(pass: PlannedOperation, key: (typeof FIGURES)[number], { units }: Reader): string {
  const [value, pair] = [pass[key], units === 'inch' && pairOfKey(key)];
  return String(Number((value && pair ? toInch(pair, value) : value)?.toPrecision(6)) || '');
}

function rowsOf(plan: Plan, reader: Reader): string[][] {
  const job = textCell(plan.job);
  if (!plan.feasible) {
    const why = conflictSentences(plan.conflict, String, reader).join(' ');
    return [[job, textCell(plan.conflict.operation), 'false', ...FIGURES.map(() => ''), '', textCell(why)]];
  }
  return plan.operations.map((pass) => [
    job,
    textCell(pass.id),
    'true',
    ...FIGURES.map((key) => figureCell(pass, key, reader)),
    textCell(pass.limitedBy.join(' ')),
    textCell(plan.warnings.join(' ')),
  ]);
}

/** A row for each pass. The byte-order mark tells Excel that the file is UTF-8. */
export function plansCsv(plans: Plan[], reader = METRIC_READER): string {
  const figures = FIGURES.map((key) => keyIn(reader.units, key));
  const rows = [
    ['job', 'operation', 'feasible', ...figures, 'limitedBy', 'notes'],
    ...plans.flatMap((plan) => rowsOf(plan, reader)),
  ];
  return `\uFEFF${rows.map((row) => `${row.join(',')}\r\n`).join('')}`;
}
