// The plan as one page that needs no script, font or other file.
import type { Units } from '../cutting/inches.ts';
import { wears } from '../cutting/law-forms.ts';
import { rpmFor } from '../cutting/units.ts';
import { schedulesOf } from '../optimizer/describe.ts';
import type { ToolPlan } from '../optimizer/edge-plan.ts';
import type { NoSetting } from '../optimizer/errors.ts';
import type { Objective } from '../optimizer/objectives.ts';
import type { Worked } from '../optimizer/plan.ts';
import type { Conflict, FeasiblePlan, PlannedOperation } from '../optimizer/plan-types.ts';
import { eased, only } from '../optimizer/rules.ts';
import { FASTEST, search } from '../optimizer/search.ts';
import { contourChart, frontChart, lifeCharts, regionChart, speedCharts } from './charts.ts';
import { headOf, htmlTable } from './document.ts';
import { METRIC_READER, type Reader } from './inch-results.ts';
import { type Content, html } from './markup.ts';
import { STYLE } from './style.ts';
import {
  comparisonTable,
  conflictSentences,
  easingTable,
  type Findings,
  frontTable,
  limitsTable,
  settingsTable,
  type Table,
  totalsOf,
  versusSentences,
} from './tables.ts';
import { amount, inWords, listed, plain } from './words.ts';

const AIMS: Record<Objective, string> = {
  productivity: 'the fastest cutting at the stated tool life',
  time: 'the shortest piece time',
  cost: 'the lowest cost per part',
  profit: 'the most profit a minute',
  return: 'the best return on cost',
  volume: 'the most metal removed for the cost',
  energy: 'the least energy',
  weighted: 'a weighted sum of cost and time',
  product: 'a weighted product of cost and time',
  minimax: 'the most even trade of cost for time',
};

const PROCESS_WORDS = { turn: 'Turning', face: 'Facing', drill: 'Drilling', mill: 'Milling' };

const tableMarkup = ({ rows: [headings = [], ...rows], left }: Table) =>
  htmlTable(headings, rows, (column) => column === 0 || left.includes(column));

const paragraphs = (kind: string, sentences: string[]) => sentences.map((text) => html`<p class="${kind}">${text}</p>`);

function operationSection(operation: PlannedOperation, plans: ToolPlan[], units: Units): Content {
  const plan = plans.find(({ task }) => task.tool.number === operation.tool);
  const pass = plan?.task.cuts.findIndex((cut) => cut.operation.id === operation.id) ?? -1;
  const [cut, choice] = [plan?.task.cuts[pass], plan?.moments[0]?.choices[pass]];
  if (!plan || !cut || !choice) return undefined;
  const { rules } = plan.task;
  const depth = operation.kind === 'drill' ? '' : `, ${amount(units, operation.depthMm, 'mm', plain)} deep`;
  const stressed = [...operation.limitedBy, ...operation.breaks];
  const overLife =
    wears(cut.tool.laws) &&
    html`<h3>Over the edge's life</h3><div class="four">${lifeCharts(cut, schedulesOf(plan)[pass] ?? [], units)}</div>`;
  return html`<h2>Operation ${operation.id}</h2>
<p class="soft">${PROCESS_WORDS[operation.kind]} at Ø${amount(units, operation.diameterMm, 'mm', plain)}${depth}, with tool ${String(operation.tool)}</p>
<div class="pair">${regionChart(choice.cut, rules, choice.setting, stressed, true, units)}${contourChart(cut, rules, choice, units)}
<div>${speedCharts(cut, rules, choice, units)}</div>
<div>${tableMarkup(limitsTable(operation, inWords, units))}</div></div>${overLife}`;
}

function summary(plan: FeasiblePlan, units: Units): Content {
  const binding = [...new Set(plan.operations.flatMap(({ limitedBy }) => limitedBy))].map(inWords);
  const cards = totalsOf(plan, units).map(
    ([label, value, unit]) => html`<div><dt>${label}</dt><dd>${value} <small>${unit}</small></dd></div>`,
  );
  const scheduled = plan.operations.some(({ schedule }) => schedule);
  return html`<dl class="cards">${cards}</dl>${paragraphs('warning', plan.warnings)}
<h2>Settings</h2>${scheduled && html`<p class="soft">For a new edge. Speed and feed change as it wears.</p>`}
${tableMarkup(settingsTable(plan.operations, inWords, units))}
${plan.easing.length > 0 && html`<h2>What holds it back</h2><div class="pair"><p>The plan is limited by <b>${listed(binding)}</b>. The table shows what the part would gain if one limit were eased and the job planned again.</p>${tableMarkup(easingTable(plan, inWords))}</div>`}`;
}

function impossibility(conflict: Conflict, { cut, rules }: NoSetting, reader: Reader): Content {
  const [first] = conflict.remedies;
  const involved = only(rules, (name) => conflict.limits.includes(name));
  const ratio = first ? 1.001 * Math.max(first.needed / first.bound, first.bound / first.needed) : 1;
  const nearly = first && search(cut, eased(first.enough ? rules : involved, first.limit, ratio), FASTEST);
  const setting = nearly ?? { rpm: rpmFor(100, cut.diameterMm), feedMmPerRev: 0.2 };
  const [lead = '', ...moves] = conflictSentences(conflict, inWords, reader);
  return html`<h2>This job cannot be cut as it is stated</h2><div class="pair"><div><p class="warning lead">${lead}</p>
<ul>${moves.map((move) => html`<li>${move}</li>`)}</ul></div>${regionChart(cut, rules, setting, conflict.limits, false, reader.units)}</div>`;
}

function sources({ tools }: FeasiblePlan): Content {
  const items = tools.flatMap(({ number, sources }) =>
    sources.map((source) => html`<li>Tool ${String(number)}, ${source}</li>`),
  );
  return items.length > 0 && html`<h2>Constants that the job does not state</h2><ul>${items}</ul>`;
}

export function reportPage(findings: Findings, { tools, impossible }: Worked, reader = METRIC_READER): string {
  const { units } = reader;
  const { comparison, front = [], breakEven } = findings;
  const body = findings.feasible
    ? [
        summary(findings, units),
        comparison && html`<h2>Methods compared</h2>${tableMarkup(comparisonTable(comparison, inWords, units))}`,
        front.length > 1 &&
          html`<h2>Cost against time</h2><div class="pair">${frontChart(front, findings)}${tableMarkup(frontTable(front, units))}</div>`,
        breakEven && html`<h2>Break-even batch</h2>${paragraphs('', versusSentences(breakEven))}`,
        findings.operations.map((operation) => operationSection(operation, tools, units)),
        sources(findings),
      ]
    : impossible && impossibility(findings.conflict, impossible, reader);
  return html`<!doctype html>
<html lang="en">${headOf(`Cutting plan: ${findings.job}`, STYLE)}<body>
<h1>Cutting plan: ${findings.job}</h1>
<p class="soft">On ${findings.machine}, for ${AIMS[findings.objective]}, by the method ${findings.method}</p>
${body}
<footer>Calculated by Turnwise from the job's cutting laws, not measured. Prove the settings on a first part.</footer>
</body></html>
`.markup;
}
