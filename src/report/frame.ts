// The axes of a chart, and the way from values to its pixels.
import type { Point } from '../optimizer/polygon.ts';
import { type Content, html, type Markup } from './markup.ts';
import { plain } from './words.ts';

export interface Axis {
  label: string;
  min: number;
  max: number;
  log?: boolean;
  /** Turns a value into the unit that the label names, where that is another. It must keep zero at zero. */
  shown?: (value: number) => number;
}

export interface Frame {
  /** The plotting area's edges. */
  left: number;
  right: number;
  top: number;
  bottom: number;
  at(x: number, y: number): Point;
  /** `inside` is clipped to the plotting area; `over` is not. */
  draw(title: string, inside: Content, over?: Content): Markup;
}

const MARGIN = { left: 56, right: 14, top: 10, bottom: 42 };
const LOG_STEPS = [[1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8], [1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1]];

function ticksOf({ min, max, log }: Axis, most: number): number[] {
  if (log) {
    const first = Math.floor(Math.log10(min));
    const decades = Array.from({ length: Math.ceil(Math.log10(max)) - first + 1 }, (_, index) => 10 ** (first + index));
    const choices = LOG_STEPS.map((steps) =>
      decades.flatMap((decade) => steps.map((step) => step * decade)).filter((tick) => tick >= min && tick <= max),
    );
    return choices.find((ticks) => ticks.length <= most) ?? [];
  }
  const decade = 10 ** Math.floor(Math.log10((max - min) / most));
  const step = decade * ([1, 2, 5].find((size) => (max - min) / (size * decade) <= most) ?? 10);
  const first = Math.ceil(min / step - 1e-9);
  return Array.from({ length: Math.floor(max / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
}

/** Round figures in the unit that is shown, each with the value at which it stands. */
function marksOf({ shown = (value) => value, ...axis }: Axis, most: number): [number, string][] {
  const ticks = ticksOf({ ...axis, min: shown(axis.min), max: shown(axis.max) }, most);
  return ticks.map((tick) => [tick / shown(1), plain(tick)]);
}

/** An axis with a little air around the values, and enough span that a steady value looks steady. */
export function axisAround(label: string, values: number[]): Axis {
  const [min, max] = [Math.min(...values), Math.max(...values)];
  const air = Math.max(0.08 * (max - min), 0.04 * max);
  return { label, min: Math.max(0, min - air), max: max + air };
}

function shareOf({ min, max, log }: Axis, value: number): number {
  return log ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
}

export function frameOf(width: number, height: number, xAxis: Axis, yAxis: Axis): Frame {
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const [across, up] = [right - left, bottom - top];
  const at = (x: number, y: number) => ({ x: left + across * shareOf(xAxis, x), y: bottom - up * shareOf(yAxis, y) });
  const xTicks = marksOf(xAxis, across / 42).map(([tick, text]) => {
    const { x } = at(tick, yAxis.min);
    return html`<path class="grid" d="M${x} ${top}V${bottom}"/><text x="${x}" y="${bottom + 16}">${text}</text>`;
  });
  const yTicks = marksOf(yAxis, up / 30).map(([tick, text]) => {
    const { y } = at(xAxis.min, tick);
    return html`<path class="grid" d="M${left} ${y}H${right}"/><text class="end" x="${left - 6}" y="${y + 4}">${text}</text>`;
  });
  const area = html`x="${left}" y="${top}" width="${across}" height="${up}"`;
  const draw = (title: string, inside: Content, over?: Content) =>
    html`<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}">${xTicks}${yTicks}
<svg ${area} viewBox="${left} ${top} ${across} ${up}">${inside}</svg><rect class="border" ${area}/>${over}
<text class="axis" x="${left + across / 2}" y="${height - 6}">${xAxis.label}</text>
<text class="axis" transform="translate(13 ${top + up / 2}) rotate(-90)">${yAxis.label}</text></svg>`;
  return { left, right, top, bottom, at, draw };
}

export const pathOf = (kind: string, lines: readonly (readonly Point[])[]): Markup =>
  html`<path class="${kind}" d="${lines.map((line) => line.map(({ x, y }, index) => html`${index ? 'L' : 'M'}${x} ${y}`))}"/>`;

export const dot = (kind: string, { x, y }: Point, radius: number): Markup =>
  html`<circle class="${kind}" cx="${x}" cy="${y}" r="${radius}"/>`;
