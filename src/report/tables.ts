// What a plan says, as tables and sentences that the terminal and the page both show.
import { scaleOf, type Units } from '../cutting/inches.ts';
import type { BreakEven, ComparedMethod, FrontPoint, SetUp } from '../optimizer/comparisons.ts';
import type { Conflict, FeasiblePlan, Plan, PlannedOperation, Remedy } from '../optimizer/plan-types.ts';
import { limitIn, type Reader, remedyIn } from './inch-results.ts';
import { figure, listed, percent, plain, threeDigits, wearFigure } from './words.ts';

export interface Table {
  /** The first is the heading. */
  rows: string[][];
  /** The columns of words, besides the first. */
  left: number[];
}

/** The terminal keeps a limit's name as JSON has it; the page puts it in words. */
export type Namer = (limit: string) => string;

type Column<Row> = [heading: string, cell: (row: Row) => string, align?: 'left'];

/** A column that is empty throughout is left out. */
function tableOf<Row>(rows: readonly Row[], all: Column<Row>[]): Table {
  const columns = all.filter(([, cell]) => rows.some((row) => !['', '-'].includes(cell(row))));
  return {
    rows: [columns.map(([heading]) => heading), ...rows.map((row) => columns.map(([, cell]) => cell(row)))],
    left: columns.flatMap(([, , align], index) => (align ? [index] : [])),
  };
}

/** A column of metric values, shown in the reader's units. Its heading is a label, if any, and the unit. */
function measured<Row>(
  units: Units,
  [label, metricSymbol]: [string, string],
  metricOf: (row: Row) => number | undefined,
  format: (value: number) => string,
): Column<Row> {
  const { symbol, of } = scaleOf(units, metricSymbol);
  const cell = (row: Row) => {
    const value = metricOf(row);
    return value === undefined ? '-' : format(of(value));
  };
  return [`${label} ${symbol}`.trim(), cell];
}

interface SpeedAndFeed {
  speedMPerMin: number;
  feedMmPerRev: number;
}

const speedColumn = (units: Units) => measured(units, ['', 'm/min'], (row: SpeedAndFeed) => row.speedMPerMin, figure);
const feedColumn = (units: Units) =>
  measured(units, ['', 'mm/rev'], (row: SpeedAndFeed) => row.feedMmPerRev, threeDigits);

export const settingsTable = (operations: PlannedOperation[], name: Namer, units: Units): Table =>
  tableOf(operations, [
    ['Operation', ({ id }) => id],
    ['Tool', ({ tool }) => String(tool)],
    measured(units, ['Ø', 'mm'], ({ diameterMm }) => diameterMm, plain),
    measured(units, ['Depth', 'mm'], ({ kind, depthMm }) => (kind === 'drill' ? undefined : depthMm), plain),
    speedColumn(units),
    ['rpm', ({ rpm, topRpm }) => figure(rpm) + (topRpm && topRpm > rpm * 1.001 ? ` to ${figure(topRpm, 3)}` : '')],
    feedColumn(units),
    measured(units, ['', 'mm/tooth'], ({ feedMmPerTooth }) => feedMmPerTooth, threeDigits),
    ['Life min', ({ toolLifeMin }) => figure(toolLifeMin, 3)],
    ['Cut min', ({ cuttingMin }) => figure(cuttingMin, 3)],
    ['Limited by', ({ limitedBy }) => limitedBy.map(name).join(', '), 'left'],
  ]);

export const limitsTable = ({ limits }: PlannedOperation, name: Namer, units: Units): Table =>
  tableOf(
    limits
      .map((limit) => ({ ...limit, ...limitIn(units, limit) }))
      .toSorted((a, b) => Math.round(10 * a.slackPercent) - Math.round(10 * b.slackPercent)),
    [
      ['Limit', (limit) => name(limit.name)],
      ['Value', ({ value }) => figure(value)],
      ['Allowed', ({ sense, bound, unit }) => `${sense === 'atMost' ? '≤' : '≥'} ${plain(bound)} ${unit}`, 'left'],
      ['Slack', ({ slackPercent }) => percent(slackPercent)],
    ],
  );

export const easingTable = ({ easing }: FeasiblePlan, name: Namer): Table =>
  tableOf(easing, [
    ['Eased by 10%', ({ limit }) => name(limit)],
    ['Cutting time saved', ({ cuttingTimeSavedPercent }) => percent(cuttingTimeSavedPercent)],
    ['Cost saved', ({ costSavedPercent }) => percent(costSavedPercent)],
  ]);

/** A part's headline figures, as label, value and unit. */
export function totalsOf(plan: FeasiblePlan, units: Units): [string, string, string][] {
  const [only] = plan.operations.length === 1 ? plan.operations : [];
  const milled = only?.kind === 'mill' ? only : undefined;
  const totals: [string, number | undefined, string][] = [
    ['Cutting time', plan.cuttingMin, 'min'],
    ['Piece time', plan.pieceTimeMin, 'min'],
    ['Cost per part', plan.costPerPart, ''],
    ['Parts per edge', plan.partsPerEdge, ''],
    ['Profit', plan.profitPerMin, 'a minute'],
    ['Return on cost', plan.objective === 'return' ? plan.returnOnCost : undefined, ''],
    ['Volume per cost', plan.objective === 'volume' ? plan.volumeCm3PerCost : undefined, 'cm³'],
    ['Energy', plan.objective === 'energy' ? plan.energyJPerMm3 : undefined, 'J/mm³'],
    ['Metal removed', milled?.removalCm3PerHour, 'cm³/h'],
    ['Energy by weight', milled?.energyKWhPerKg, 'kWh/kg'],
  ];
  return totals.flatMap(([label, value, unit]) => {
    const { symbol, of } = scaleOf(units, unit);
    return value === undefined ? [] : [[label, figure(of(value)), symbol]];
  });
}

const QUARTERS = [0, 0.25, 0.5, 0.75, 1];

export const scheduleTable = ({ schedule = [] }: PlannedOperation, units: Units): Table =>
  tableOf(
    schedule.filter(({ usedShare }) => QUARTERS.includes(usedShare)),
    [
      ['Life used', ({ usedShare }) => `${100 * usedShare}%`],
      ['Edge min', ({ edgeMin }) => edgeMin.toFixed(1)],
      [`Wear ${scaleOf(units, 'mm').symbol}`, ({ wearMm }) => wearFigure(units, wearMm)],
      speedColumn(units),
      feedColumn(units),
      measured(units, ['Ra', 'µm'], ({ raUm }) => raUm, threeDigits),
    ],
  );

function span(values: number[], digits: number): string {
  if (values.length === 0) return '-';
  const ends = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return [...new Set(ends.map((value) => figure(value, digits)))].join(' to ');
}

/** The lowest and highest speed, and the same for feed. */
function spanColumns<Row>(units: Units, settingsOf: (row: Row) => SpeedAndFeed[]): Column<Row>[] {
  const column = (key: keyof SpeedAndFeed, metricSymbol: string, digits: number): Column<Row> => {
    const { symbol, of } = scaleOf(units, metricSymbol);
    return [
      symbol,
      (row) =>
        span(
          settingsOf(row).map((setting) => of(setting[key])),
          digits,
        ),
    ];
  };
  return [column('speedMPerMin', 'm/min', 4), column('feedMmPerRev', 'mm/rev', 3)];
}

export function comparisonTable(compared: ComparedMethod[], name: Namer, units: Units): Table {
  type Planned = Extract<ComparedMethod, { feasible: true }>;
  const of = (cell: (plan: Planned) => string) => (row: ComparedMethod) =>
    'feasible' in row && row.feasible ? cell(row) : '-';
  const settings = ({ operations }: Planned) => operations.flatMap((pass): SpeedAndFeed[] => pass.schedule ?? [pass]);
  const lives = ({ tools }: Planned) => tools.flatMap(({ edgeLifeMin }) => edgeLifeMin ?? []);
  const breaks = of(
    ({ operations }) => [...new Set(operations.flatMap((pass) => pass.breaks))].map(name).join(', ') || 'none',
  );
  return tableOf(compared, [
    ['Method', ({ method }) => method],
    ['Objective', of(({ objective }) => objective), 'left'],
    ...spanColumns(units, (row: ComparedMethod) => ('feasible' in row && row.feasible ? settings(row) : [])),
    ['Cut min', of(({ cuttingMin }) => figure(cuttingMin))],
    ['Piece min', of(({ pieceTimeMin }) => figure(pieceTimeMin))],
    ['Life min', of((plan) => span(lives(plan), 3))],
    ['Parts/edge', of(({ partsPerEdge }) => figure(partsPerEdge, 3))],
    ['Cost', of(({ costPerPart }) => figure(costPerPart, 5))],
    [
      'Breaks',
      (row) =>
        'skipped' in row ? `(${row.skipped.split('. ')[0]})` : row.feasible ? breaks(row) : '(no feasible plan)',
      'left',
    ],
  ]);
}

export const frontTable = (front: FrontPoint[], units: Units): Table =>
  tableOf(front, [
    ['Piece min', ({ pieceTimeMin }) => figure(pieceTimeMin)],
    ['Cost', ({ costPerPart }) => figure(costPerPart, 5)],
    ...spanColumns(units, ({ operations }: FrontPoint) => operations),
  ]);

function moveIn(units: Units, remedy: Remedy): string {
  const { bound, needed, unit } = remedyIn(units, remedy);
  return `from ${plain(bound)} to ${plain(needed)} ${unit}`;
}

export function conflictSentences({ operation, limits, remedies }: Conflict, name: Namer, reader: Reader): string[] {
  const systems: Units[] = reader.needsBoth ? [reader.units, 'metric', 'inch'] : [reader.units];
  const moves = remedies.map((remedy) => {
    const { limit, changePercent, enough } = remedy;
    const move = [...new Set(systems.map((units) => moveIn(units, remedy)))].join(', that is ');
    const change = `${changePercent > 0 ? '+' : ''}${percent(changePercent)}`;
    const rest = enough ? '' : '; another conflict then remains';
    return `Move ${name(limit)} ${move} (${change})${rest}.`;
  });
  const advice = moves.length > 1 ? ' Any one of these clears that:' : '';
  return [`No speed and feed for operation ${operation} meet ${listed(limits.map(name))} together.${advice}`, ...moves];
}

export interface Versus extends BreakEven {
  first: SetUp & { name: string };
  second: SetUp & { name: string };
}

export function versusSentences({ first, second, parts, cheaperForLargeBatches: cheaper }: Versus): string[] {
  const terms = [first, second].map(
    ({ name, setupCost, costPerPart }) =>
      `${name}: ${plain(setupCost)} to set up, then ${figure(costPerPart, 5)} a part.`,
  );
  if (cheaper === 'neither') return [...terms, 'They cost the same for any batch.'];
  const batch = parts === null ? 'for any batch' : `from ${Math.floor(parts) + 1} parts up`;
  return [...terms, `${{ first, second }[cheaper].name} is cheaper ${batch}.`];
}

/** A plan with whatever was asked for beside it. */
export type Findings = Plan & { comparison?: ComparedMethod[]; front?: FrontPoint[]; breakEven?: Versus };
