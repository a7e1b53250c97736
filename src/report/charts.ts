import type { Cut, Setting } from '../cutting/cut.ts';
import { scaleOf, type Units } from '../cutting/inches.ts';
import type { Span } from '../cutting/regions.ts';
import { speedMPerMinAt } from '../cutting/units.ts';
import type { Choice } from '../optimizer/choice.ts';
import type { FrontPoint } from '../optimizer/comparisons.ts';
import { type Bill, billFor, useOf } from '../optimizer/edge-plan.ts';
import { meets } from '../optimizer/gear-steps.ts';
import { pricedGoal, pricesAt } from '../optimizer/goals.ts';
import { descend } from '../optimizer/methods/penalty.ts';
import type { SchedulePoint } from '../optimizer/plan-types.ts';
import type { Rules } from '../optimizer/rules.ts';
import { FASTEST } from '../optimizer/search.ts';
import { contourOf } from './contours.ts';
import { captioned } from './document.ts';
import { axisAround, dot, frameOf, pathOf } from './frame.ts';
import { labeller } from './labels.ts';
import { type Content, html, type Markup } from './markup.ts';
import { mapRegion } from './region-map.ts';
import { amount, figure, inWords, plain, threeDigits } from './words.ts';

/** Evenly spaced on a logarithmic axis. */
const across = ({ min, max }: Span, count: number): number[] =>
  Array.from({ length: count + 1 }, (_, index) => min * (max / min) ** (index / count));

/** `stressed` names the limits that bind or conflict. Without `planned`, the setting only places the window. */
export function regionChart(
  cut: Cut,
  rules: Rules,
  setting: Setting,
  stressed: string[],
  planned: boolean,
  units: Units,
): Markup {
  const { frame, at, feasible, lines, forbidden } = mapRegion(cut, rules, [setting], units);
  const optimum = at(setting);
  const label = labeller(frame, planned ? [optimum] : []);
  const speed = amount(units, speedMPerMinAt(setting.rpm, cut.diameterMm), 'm/min', figure);
  const text = `${speed}, ${amount(units, setting.feedMmPerRev, 'mm/rev', threeDigits)}`;
  const kindOf = (name: string) => (stressed.includes(name) ? 'binding' : 'slack');
  const ordered = [...lines].sort(([a], [b]) => kindOf(a).localeCompare(kindOf(b)));
  const labels: Content[] = [planned && label.beside('plan', text, optimum)];
  // A binding line is named on the region's own edge, where other lines do not cross it.
  const inside = { x: optimum.x - 90, y: optimum.y + 70 };
  for (const [name, segments] of ordered) labels.push(label.along(kindOf(name), inWords(name), segments, inside, 9));
  const { spindle, feed } = cut.machine;
  const steps = (spindle.stepsRpm ?? []).flatMap((rpm) =>
    (feed.stepsMmPerRev ?? []).map((feedMmPerRev) => dot('step', at({ rpm, feedMmPerRev }), 1.5)),
  );
  const drawn = [
    pathOf('feasible', feasible),
    !planned && stressed.map((name) => pathOf('forbidden', forbidden.get(name) ?? [])),
    steps,
    ordered.toReversed().map(([name, segments]) => pathOf(kindOf(name), segments)),
  ];
  const wear = cut.wearMm < cut.tool.wearMm.limit ? 'a new edge' : 'a worn edge';
  const notes = [
    steps.length > 0 ? ' Dots are the gear steps.' : '',
    cut.tool.lifeMin && !cut.lifeMin ? ' Tool life is kept by the schedule as a whole.' : '',
  ];
  const caption = planned
    ? `Green meets every limit with ${wear}. Red lines hold the plan back.${notes.join('')}`
    : 'Each red limit rules out its shaded side, and no setting is left.';
  const title = 'What is allowed.';
  return captioned(title, caption, frame.draw(title, drawn, [labels, planned && dot('plan', optimum, 5.5)]));
}

/** What the pass takes at any constant setting. Without economics, both figures are the cutting time. */
function billAt(cut: Cut, { topRpm }: Choice, setting: Setting): Bill {
  const rpmCap = cut.machine.spindle.stepsRpm ? setting.rpm : Math.max(topRpm, setting.rpm);
  const use = useOf({ cut, setting: { ...setting, limitedBy: [] }, topRpm: rpmCap });
  const { economics } = cut.job;
  return economics ? billFor(economics, cut.tool, use) : { costPerPart: use.cuttingMin, pieceTimeMin: use.cuttingMin };
}

/** A schedule is no single point. These charts are for constant settings, and show where it starts. */
const isScheduled = (choice: Choice): boolean => !choice.cut.heldForLife;

const LEVELS = [0.5, 0.7, 0.85, 1, 1.2, 1.5, 2, 3, 5];
const GRID = 44;

export function contourChart(cut: Cut, rules: Rules, choice: Choice, units: Units): Markup {
  const { economics } = cut.job;
  const goal = economics ? pricedGoal(cut, pricesAt(economics, cut.tool, 1)) : FASTEST;
  const path = choice.setting.path ?? descend(cut, rules, goal)?.path ?? [];
  const { frame, at, feasible, window } = mapRegion(cut, rules, [choice.setting, ...path], units);
  const grid = across(window.feed, GRID).map((feedMmPerRev) =>
    across(window.rpm, GRID).map((rpm) => ({
      ...at({ rpm, feedMmPerRev }),
      value: Math.log(billAt(cut, choice, { rpm, feedMmPerRev }).costPerPart),
    })),
  );
  const [points, planned] = [path.map(at), at(choice.setting)];
  const least = billAt(cut, choice, path.at(-1) ?? choice.setting).costPerPart;
  const label = labeller(frame, [planned, ...points]);
  const labels: Content[] = [
    label.beside('plan', isScheduled(choice) ? 'new edge' : 'plan', planned),
    points[0] && label.beside('descent', 'start', points[0]),
  ];
  const contours = LEVELS.map((ratio) => {
    const level = Number((least * ratio).toPrecision(3));
    const segments = contourOf(grid, Math.log(level));
    labels.push(label.along('contour', plain(level), segments, { x: frame.left + 90, y: frame.top + 110 }));
    return pathOf('contour', segments);
  });
  const drawn = [
    pathOf('feasible', feasible),
    contours,
    pathOf('descent', [points]),
    points.map((point) => dot('descent', point, 2.2)),
  ];
  const title = economics ? 'Cost per part.' : 'Cutting time, min.';
  const end = choice.setting.path ? 'the plan' : `the ${economics ? 'cheapest' : 'fastest'} constant setting`;
  const caption = `Grey lines join equal values${isScheduled(choice) ? ', for settings held until the edge is worn' : ''}. The purple descent ends at ${end}.`;
  return captioned(title, caption, frame.draw(title, drawn, [labels, dot('plan', planned, 5.5)]));
}

/** Cost and time at the plan's feed, with the speeds that meet every limit shaded. */
export function speedCharts(cut: Cut, rules: Rules, choice: Choice, units: Units): Markup[] {
  const speeds = scaleOf(units, 'm/min');
  const { rpm: plannedRpm, feedMmPerRev } = choice.setting;
  const sample = (rpm: number) => ({
    speed: speeds.of(speedMPerMinAt(rpm, cut.diameterMm)),
    allowed: meets(cut, rules, { rpm, feedMmPerRev }),
    ...billAt(cut, choice, { rpm, feedMmPerRev }),
  });
  const samples = across({ min: plannedRpm / 2, max: plannedRpm * 2 }, 120).map(sample);
  const planned = sample(plannedRpm);
  const xAxis = {
    label: `Cutting speed, ${speeds.symbol}, at ${amount(units, feedMmPerRev, 'mm/rev', threeDigits)}`,
    min: planned.speed / 2,
    max: planned.speed * 2,
  };
  const chart = (key: keyof Bill, name: string, unit: string, best: string) => {
    const lowest = samples.reduce((least, next) => (next[key] < least[key] ? next : least));
    const shown = samples.map((point) => Math.min(point[key], Math.max(2.2 * lowest[key], 1.2 * planned[key])));
    const frame = frameOf(520, 230, xAxis, axisAround(name + unit, [0.85 * lowest[key], ...shown]));
    const at = (point: typeof planned) => frame.at(point.speed, point[key]);
    const bands = samples.slice(1).flatMap((to, index) => {
      const from = samples[index];
      if (!from?.allowed || !to.allowed) return [];
      const [left, right] = [at(from).x, at(to).x];
      return [
        [
          { x: left, y: frame.top },
          { x: right, y: frame.top },
          { x: right, y: frame.bottom },
          { x: left, y: frame.bottom },
        ],
      ];
    });
    const line = samples.map(at);
    const label = labeller(frame, [...line]);
    const turns = lowest !== samples[0] && lowest !== samples.at(-1);
    const over = [
      turns && dot('least', at(lowest), 4),
      dot('plan', at(planned), 5.5),
      label.beside('plan', isScheduled(choice) ? 'new edge, if held' : `plan ${figure(planned[key])}`, at(planned)),
    ];
    const title = `${name} against speed.`;
    const caption = turns ? `Limits aside, it is ${best} near ${figure(lowest.speed, 3)} ${speeds.symbol} (ring).` : '';
    const note =
      bands.length > 0
        ? ' Green is allowed.'
        : isScheduled(choice)
          ? ''
          : ' At this feed the limits leave no choice of speed.';
    return captioned(
      title,
      caption + note,
      frame.draw(title, [pathOf('feasible', bands), pathOf('series', [line])], over),
    );
  };
  if (!cut.job.economics) return [chart('pieceTimeMin', 'Cutting time', ', min', 'shortest')];
  return [
    chart('costPerPart', 'Cost per part', '', 'lowest'),
    chart('pieceTimeMin', 'Piece time', ', min', 'shortest'),
  ];
}

export function lifeCharts(cut: Cut, schedule: SchedulePoint[], units: Units): Markup[] {
  const xAxis = { label: 'Minutes in the cut', min: 0, max: schedule.at(-1)?.edgeMin ?? 1 };
  const series = [
    ['speedMPerMin', 'Speed', 'm/min', undefined],
    ['feedMmPerRev', 'Feed', 'mm/rev', undefined],
    ['wearMm', 'Flank wear', 'mm', cut.tool.wearMm.limit],
    ['raUm', 'Roughness Ra', 'µm', cut.operation.maxRaUm],
  ] as const;
  return series.flatMap(([key, title, unit, limit]) => {
    const values = schedule.flatMap((point) => point[key] ?? []);
    if (values.length === 0) return [];
    const { symbol, of } = scaleOf(units, unit);
    const yAxis = { ...axisAround(symbol, limit ? [0, ...values, 1.12 * limit] : values), shown: of };
    const frame = frameOf(262, 200, xAxis, yAxis);
    const line = pathOf('series', [schedule.map((point) => frame.at(point.edgeMin, point[key] ?? 0))]);
    const { x, y } = frame.at(0, limit ?? 0);
    const bound =
      limit !== undefined &&
      html`<path class="bound" d="M${x} ${y}H${frame.right}"/><text class="label binding" x="${x + 20}" y="${y - 5}">limit</text>`;
    return [captioned(title, '', frame.draw(title, [bound, line]))];
  });
}

export function frontChart(front: FrontPoint[], plan: Partial<Bill>): Markup {
  const bills = [...front, { pieceTimeMin: plan.pieceTimeMin ?? 0, costPerPart: plan.costPerPart ?? 0 }];
  const xAxis = axisAround(
    'Piece time, min',
    bills.map(({ pieceTimeMin }) => pieceTimeMin),
  );
  const frame = frameOf(
    520,
    300,
    xAxis,
    axisAround(
      'Cost per part',
      bills.map(({ costPerPart }) => costPerPart),
    ),
  );
  const points = bills.map(({ pieceTimeMin, costPerPart }) => frame.at(pieceTimeMin, costPerPart));
  const [line, planned] = [points.slice(0, -1), points.slice(-1)];
  const label = labeller(frame, [...points]);
  const over = [
    line.map((point) => dot('least', point, 3)),
    planned.map((point) => [dot('plan', point, 5.5), label.beside('plan', 'plan', point)]),
  ];
  const title = 'Fastest to cheapest.';
  return captioned(
    title,
    'No constant setting is both faster and cheaper than one of these.',
    frame.draw(title, pathOf('series', [line]), over),
  );
}
