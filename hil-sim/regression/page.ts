// The results and their traces as one page that needs no script, font or other file.
import { captioned, headOf, htmlTable } from '../../src/report/document.ts';
import { frameOf, pathOf } from '../../src/report/frame.ts';
import { html, type Markup } from '../../src/report/markup.ts';
import { STYLE } from '../../src/report/style.ts';
import type { Scenario } from '../scenario.ts';
import { SUITE } from './baseline.ts';
import { FIGURE_NAMES, FIGURES, shown } from './figures.ts';
import { failuresOf, type Result, sentenceOf } from './judge.ts';
import { SUMMARY_HEADINGS, SUMMARY_NOTE, summaryRow, tallyOf, verdictOf } from './summary.ts';
import { type Channel, edgeOf, type Trace } from './trace.ts';

export interface Case {
  scenario: Scenario;
  result: Result;
  trace: Trace;
}

export const PAGE_OPENING = `<!doctype html>\n<!-- ${SUITE} -->\n`;

const TRACE_STYLE = html`<style>
path.trace { stroke: var(--blue); fill: var(--blue); fill-opacity: .35; stroke-width: 1.1; stroke-linejoin: round }
path.trace.second { stroke: #d68910; fill: #d68910 }
path.alarm { stroke: var(--purple); stroke-dasharray: 2 3 }
text.alarm { fill: var(--purple); text-anchor: start }
.passed { color: #1e7e47 }
.failed { color: var(--red); font-weight: 600 }
.short { color: #b9770e; font-weight: 600 }
.skipped { color: var(--soft) }
.pair.traces { gap: 0 24px; margin-top: 18px }
.traces figcaption { min-height: 0 }
.traces figure { margin: 0 }
a { color: inherit }
</style>`;

interface Chart {
  title: string;
  caption: string;
  unit: string;
  channels: Channel[];
  limit?: number;
}

function chartOf({ title, caption, unit, channels, limit }: Chart, { trace, result }: Case): Markup {
  const { spans, spanMs } = trace;
  const most = Math.max(limit ?? 0, ...channels.flatMap((channel) => edgeOf(trace, channel, 'high')));
  const frame = frameOf(
    520,
    190,
    { label: 'Time, s', min: 0, max: (Math.max(spans.length, 1) * spanMs) / 1000 },
    { label: unit, min: 0, max: 1.08 * most || 1 },
  );
  const bands = channels.map((channel, order) => {
    const edge = (side: 'low' | 'high') =>
      edgeOf(trace, channel, side).map((value, index) => frame.at(((index + 0.5) * spanMs) / 1000, value));
    return pathOf(order === 0 ? 'trace' : 'trace second', [[...edge('high'), ...edge('low').reverse()]]);
  });
  const bound =
    limit !== undefined && html`<path class="bound" d="M${frame.left} ${frame.at(0, limit).y}H${frame.right}"/>`;
  const alarms = (channels.includes('loadPercent') ? (result.alarms ?? []) : []).map(({ kind, atS }, index) => {
    const { x } = frame.at(atS, 0);
    return html`<path class="alarm" d="M${x} ${frame.top}V${frame.bottom}"/><text class="label alarm" x="${Math.min(x + 4, frame.right - 110)}" y="${frame.top + 14 * (index + 1)}">${kind}</text>`;
  });
  return captioned(`${title}.`, caption, frame.draw(title, [bands, bound, alarms]));
}

function chartsFor({ machine }: Scenario): Chart[] {
  return [
    {
      title: 'Spindle load',
      caption: 'Unfiltered, with run-ups. The red line is the limit.',
      unit: '%',
      channels: ['loadPercent'],
      limit: machine.control.loadLimitPercent,
    },
    {
      title: 'Overrides in force',
      caption: 'Feed is blue and speed is amber.',
      unit: '%',
      channels: ['feedOverridePercent', 'speedOverridePercent'],
    },
    { title: 'Depth of cut', caption: '', unit: 'mm', channels: ['depthMm'] },
    { title: 'Spindle speed', caption: '', unit: 'rpm', channels: ['rpm'] },
    { title: 'Flank wear', caption: 'Of the tool in the turret.', unit: 'mm', channels: ['wearMm'] },
  ];
}

const verdict = (result: Result) =>
  html`<span class="${!result.passed ? 'failed' : verdictOf(result) === 'short' ? 'short' : 'passed'}">${verdictOf(result)}</span>`;

function section(each: Case, index: number): Markup {
  const { scenario, result } = each;
  const checks = result.checks.map(({ name, status, wanted, found }) => [
    name,
    wanted,
    found,
    html`<span class="${status}">${status}</span>`,
  ]);
  const figures = FIGURE_NAMES.filter((name) => result.figures[name] !== null).map((name) => [
    FIGURES[name].label,
    shown(name, result.figures[name]),
    shown(name, result.programFigures?.[name] ?? null),
  ]);
  return html`<h2 id="scenario-${index}">${result.id}: ${verdict(result)}</h2>
<p class="soft">${result.title ? `${result.title}. ` : ''}Job ${scenario.job.id} on ${scenario.machine.id}, seed ${String(result.seed)}.</p>
<div class="pair">${htmlTable(['Check', 'Wanted', 'Found', ''], checks, () => true)}
${htmlTable(['Figure', 'Controlled', 'Program'], figures, (column) => column === 0)}</div>
<div class="pair traces">${chartsFor(scenario).map((chart) => chartOf(chart, each))}</div>\n`;
}

export function resultsPage(cases: readonly Case[], live: boolean): string {
  const results = cases.map(({ result }) => result);
  const rows = results.map((result, index) => [
    html`<a href="#scenario-${index}">${result.id}</a>`,
    verdict(result),
    ...summaryRow(result).slice(2),
  ]);
  const failures = results.flatMap((result) =>
    failuresOf(result).map((check) => html`<p class="warning"><b>${result.id}</b> ${sentenceOf(check)}</p>`),
  );
  const title = `Scenarios: ${tallyOf(results)}`;
  const page = html`<html lang="en">${headOf(title, [STYLE, TRACE_STYLE])}<body><h1>${title}</h1>
<p class="soft">${live && 'In real time, against a gateway. '}${SUMMARY_NOTE}</p>${failures}
${htmlTable(SUMMARY_HEADINGS, rows, (column) => column < 2 || column === SUMMARY_HEADINGS.length - 1)}
${cases.map(section)}<footer>From Turnwise's simulated lathe, not from a machine. A trace shows the least and the most in each span of time.</footer>
</body></html>\n`;
  return PAGE_OPENING + page.markup;
}
