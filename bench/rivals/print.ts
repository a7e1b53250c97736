import { table } from '../../src/cli/output.ts';
import type { Row, Summary, Verdict } from './summary.ts';

export const NOTICE =
  "All figures are simulated. The rivals are our reading of published rules, not the vendors' products.";
const MARKS = '`!` is over the load limit for too long on more than a tenth of the seeds. `*` made scrap.';

const cost = (value: number | null) => value?.toPrecision(4) ?? 'no good part';
const markedCost = (row: Row) =>
  cost(row.costPerGoodPart) + (row.keepsLoadLimit ? '' : '!') + (row.scrapPercent > 0 ? '*' : '');
const shares = (pair: (number | null)[] = []) => pair.map((share) => share?.toFixed(0) ?? '-').join(' / ');

function byHowMuch({ costPercent, noisePercent }: Verdict): string {
  if (costPercent === null) return '(no good part)';
  return `${costPercent > 0 ? '+' : ''}${costPercent.toFixed(1)} ± ${noisePercent?.toFixed(1) ?? '-'}%`;
}

export function scenarioText(summary: Summary): string {
  const headings = [
    '',
    'Cost a good part',
    'Cycle s',
    'Edges a part',
    'Over limit %',
    'Seeds over',
    'Peak load %',
    'Scrap %',
    '',
  ];
  const rows = summary.rows.map((row) => [
    row.controller,
    markedCost(row),
    row.cycleS.toFixed(1),
    row.edgesPerPart.toPrecision(3),
    row.overLimitPercent.toFixed(1),
    `${row.seedsOverAllowance}`,
    row.peakLoadPercent.toFixed(0),
    row.scrapPercent.toFixed(1),
    Object.entries(row.scrap)
      .map(([cause, parts]) => `${cause} ${parts}`)
      .join(', '),
  ]);
  const ideal = ['ideal', cost(summary.idealCostPerPart), '', summary.idealEdgesPerPart.toPrecision(3)];
  const verdicts = summary.verdicts.map((verdict) => {
    const saving = summary.idealSavingPercent[verdict.controller];
    return (
      `${verdict.controller}: ${verdict.verdict} against ${verdict.against}, ${byHowMuch(verdict)}. ` +
      `Of the ideal saving on parts 1 / 3: time ${shares(saving?.time)}%, cost ${shares(saving?.cost)}%.`
    );
  });
  const title = `${summary.scenario} (simulated; ${summary.allowancePercent}% of the cut may be over the limit)`;
  return [title, table([headings, ...rows, ideal], [headings.length - 1]), ...verdicts, ''].join('\n');
}

const markdown = (headings: string[], rows: string[][]) =>
  [
    `| ${headings.join(' | ')} |`,
    `|${'---|'.repeat(headings.length)}`,
    ...rows.map((row) => `| ${row.join(' | ')} |`),
  ].join('\n');

/** For docs/benchmarks.md. */
export function markdownOf(summaries: Summary[], seeds: string): string {
  const controllers = summaries[0]?.rows.map(({ controller }) => controller) ?? [];
  const ours = summaries[0]?.verdicts.map(({ controller }) => controller) ?? [];
  const costs = markdown(
    ['Scenario', ...controllers, 'ideal'],
    summaries.map(({ scenario, rows, idealCostPerPart }) => [
      scenario,
      ...rows.map(markedCost),
      cost(idealCostPerPart),
    ]),
  );
  const verdicts = markdown(
    ['Scenario', 'Best rival', ...ours, 'Time saving, %', 'Cost saving, %'],
    summaries.map(({ scenario, verdicts, idealSavingPercent }) => [
      scenario,
      verdicts[0]?.against ?? '-',
      ...verdicts.map((verdict) => `${verdict.verdict} ${byHowMuch(verdict)}`),
      shares(idealSavingPercent.turnwise?.time),
      shares(idealSavingPercent['turnwise-optimal']?.cost),
    ]),
  );
  const savings =
    "The savings are shares of the ideal's, on the first part and the third: `turnwise` against the fastest, and\n" +
    '`turnwise-optimal` against the cheapest.';
  const parts = [`Simulated cost of a good part, ${seeds}.\n${MARKS}`, costs];
  return [...parts, ...(ours.length > 0 ? [verdicts, savings] : [])].join('\n\n');
}
