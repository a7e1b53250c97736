// The feasible region and the limit lines of one cut, within a window of settings.
import type { Cut, Setting } from '../cutting/cut.ts';
import { scaleOf, type Units } from '../cutting/inches.ts';
import { fittedRangesOf } from '../cutting/law-forms.ts';
import { limitsNear } from '../cutting/limits/limit.ts';
import { middleWithin, type Region, regionsOf, rpmRangeFor, type Span } from '../cutting/regions.ts';
import { speedMPerMinAt } from '../cutting/units.ts';
import type { HalfPlane } from '../optimizer/lp.ts';
import { type Point, polygonOf } from '../optimizer/polygon.ts';
import type { Rules } from '../optimizer/rules.ts';
import { halfPlane, settingAt, wallsOf } from '../optimizer/search.ts';
import { type Frame, frameOf } from './frame.ts';
import type { Segment } from './labels.ts';

export interface RegionMap {
  window: Region;
  frame: Frame;
  at(setting: Setting): Point;
  feasible: Point[][];
  lines: Map<string, Segment[]>;
  /** By limit, what it rules out. */
  forbidden: Map<string, Point[][]>;
}

/** Curved limits are drawn as their tangents in this many cells across the window. */
const CELLS = 24;

function piecesOf(span: Span, window: Span, cells: number): Span[] {
  const [min, max] = [Math.max(span.min, window.min), Math.min(span.max, window.max)];
  const count = max > min ? Math.ceil((cells * Math.log(max / min)) / Math.log(window.max / window.min) - 1e-9) : 0;
  const edge = (index: number) => min * (max / min) ** (index / count);
  return Array.from({ length: count }, (_, index) => ({ min: edge(index), max: edge(index + 1) }));
}

const opposite = ({ a, b, c }: HalfPlane): HalfPlane => ({ a: -a, b: -b, c: -c });

function append<Item>(lists: Map<string, Item[]>, name: string, item: Item): void {
  const list = lists.get(name) ?? [];
  list.push(item);
  lists.set(name, list);
}

/** The part of a half-plane's line that the others allow. */
function segmentOf(plane: HalfPlane, others: HalfPlane[]): Segment | undefined {
  const { a, b } = plane;
  const corners = polygonOf([...others, opposite(plane)]).sort((p, q) => b * (p.x - q.x) - a * (p.y - q.y));
  const [from, to] = [corners[0], corners.at(-1)];
  return from && to ? [from, to] : undefined;
}

const MARGIN = 1.15;

/** Around the first value, but little past the range in which a polynomial holds; and wide enough for every value. */
function spanAround(values: number[], below: number, above: number, [min, max]: readonly number[] = []): Span {
  const [first = 1] = values;
  return {
    min: Math.min(Math.max(first / below, (min ?? 0) / MARGIN), Math.min(...values) / MARGIN),
    max: Math.max(Math.min(first * above, (max ?? Infinity) * MARGIN), Math.max(...values) * MARGIN),
  };
}

/** The window is set around the first setting, and widened to show the others. */
export function mapRegion(cut: Cut, rules: Rules, shown: Setting[], units: Units): RegionMap {
  const fitted = fittedRangesOf(cut.tool.laws);
  const fittedRpm = fitted && rpmRangeFor(fitted.speedMPerMin, cut.diameterMm);
  const window = {
    rpm: spanAround(
      shown.map(({ rpm }) => rpm),
      3.2,
      2.4,
      fittedRpm,
    ),
    feed: spanAround(
      shown.map(({ feedMmPerRev }) => feedMmPerRev),
      4.5,
      3,
      fitted?.feedMmPerRev,
    ),
  };
  return mapWithin(cut, rules, window, { width: 520, height: 400, cells: CELLS, units });
}

interface Drawing {
  width: number;
  height: number;
  /** Of the axes' marks. */
  units?: Units;
}

export function regionFrame(window: Region, diameterMm: number, { width, height, units }: Drawing): Frame {
  const axis = (name: string, metricSymbol: string, span: Span) => {
    const { symbol, of } = scaleOf(units, metricSymbol);
    return { label: `${name}, ${symbol}`, ...span, log: true, shown: of };
  };
  const speed = (rpm: number) => speedMPerMinAt(rpm, diameterMm);
  const xAxis = axis('Cutting speed', 'm/min', { min: speed(window.rpm.min), max: speed(window.rpm.max) });
  return frameOf(width, height, xAxis, axis('Feed', 'mm/rev', window.feed));
}

export function mapWithin(cut: Cut, rules: Rules, window: Region, drawing: Drawing & { cells: number }): RegionMap {
  const frame = regionFrame(window, cut.diameterMm, drawing);
  const at = ({ rpm, feedMmPerRev }: Setting) => frame.at(speedMPerMinAt(rpm, cut.diameterMm), feedMmPerRev);
  const pixel = (point: Point) => at(settingAt(point));
  const map: RegionMap = { window, frame, at, feasible: [], lines: new Map(), forbidden: new Map() };
  const cells = fittedRangesOf(cut.tool.laws) ? drawing.cells : 1;
  const boxes = regionsOf(cut).flatMap((region) =>
    piecesOf(region.rpm, window.rpm, cells).flatMap((rpm) =>
      piecesOf(region.feed, window.feed, cells).map((feed) => ({ rpm, feed })),
    ),
  );
  for (const box of boxes) {
    const walls = wallsOf(box);
    const limits = limitsNear(cut, { rpm: middleWithin(box.rpm), feedMmPerRev: middleWithin(box.feed) }, rules);
    map.feasible.push(polygonOf([...walls, ...limits.map(halfPlane)]).map(pixel));
    for (const limit of limits) {
      const segment = segmentOf(halfPlane(limit), [
        ...walls,
        ...limits.filter(({ name }) => name === limit.name).map(halfPlane),
      ]);
      if (segment) append(map.lines, limit.name, [pixel(segment[0]), pixel(segment[1])]);
      append(map.forbidden, limit.name, polygonOf([...walls, opposite(halfPlane(limit))]).map(pixel));
    }
  }
  return map;
}
