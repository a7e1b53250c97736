// Plans as the terminal shows them.
import type { Units } from '../cutting/inches.ts';
import type { FeasiblePlan, Plan } from '../optimizer/plan-types.ts';
import { METRIC_READER, type Reader } from '../report/inch-results.ts';
import {
  comparisonTable,
  conflictSentences,
  easingTable,
  type Findings,
  frontTable,
  limitsTable,
  scheduleTable,
  settingsTable,
  type Table,
  totalsOf,
  versusSentences,
} from '../report/tables.ts';
import { table } from './output.ts';

/** A line break or a colour code in a user's id would tear the columns apart. */
const oneLine = (cell: string): string => cell.normalize().replace(/\p{Cc}+/gu, ' ');

const text = ({ rows, left }: Table): string =>
  table(
    rows.map((row) => row.map(oneLine)),
    left,
  );

const warningsOf = (plan: FeasiblePlan, prefix = ''): string[] =>
  plan.warnings.map((warning) => `Warning: ${warning.startsWith(`Operation ${prefix}`) ? '' : prefix}${warning}`);

function details(plan: FeasiblePlan, units: Units): string[] {
  return [
    text(settingsTable(plan.operations, String, units)),
    table(totalsOf(plan, units), [2]),
    ...plan.operations.map((pass) =>
      pass.schedule ? `${pass.id}, over the edge's life:\n${text(scheduleTable(pass, units))}` : '',
    ),
    ...plan.operations.map((pass) => `${pass.id}, against its limits:\n${text(limitsTable(pass, String, units))}`),
    plan.easing.length > 0 ? text(easingTable(plan, String)) : '',
    plan.tools.flatMap(({ number, sources }) => sources.map((source) => `Tool ${number}, ${source}`)).join('\n'),
  ];
}

/** A comparison takes the place of one method's details. */
export function planText(findings: Findings, reader = METRIC_READER): string {
  const { units } = reader;
  const { job, machine, method, objective, comparison, front, breakEven } = findings;
  const blocks = comparison
    ? [`${job} on ${machine}`, text(comparisonTable(comparison, String, units))]
    : [
        `${job} on ${machine}: method ${method}, objective ${objective}`,
        ...(findings.feasible ? details(findings, units) : []),
      ];
  if (front?.length)
    blocks.push(`From the fastest constant setting to the cheapest:\n${text(frontTable(front, units))}`);
  if (breakEven) blocks.push(versusSentences(breakEven).join('\n'));
  blocks.push(
    (findings.feasible ? warningsOf(findings) : conflictSentences(findings.conflict, String, reader)).join('\n'),
  );
  return blocks.filter(Boolean).join('\n\n');
}

export function plansText(plans: Plan[], reader: Reader): string {
  const operations = plans.flatMap((plan) => plan.operations);
  const notes = plans.flatMap((plan) =>
    plan.feasible ? warningsOf(plan, `${plan.job}: `) : conflictSentences(plan.conflict, String, reader).join('\n  '),
  );
  return [operations.length > 0 ? text(settingsTable(operations, String, reader.units)) : '', notes.join('\n')]
    .filter(Boolean)
    .join('\n\n');
}
