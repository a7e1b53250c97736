/** @import { EdgeView, View } from '../view.ts' */
import { byId } from './dom.js';
import { duration } from './format.js';

const rootStyle = getComputedStyle(document.documentElement);
/** @param {string} name */
const colour = (name) => rootStyle.getPropertyValue(`--${name}`);
const remPx = () => Number.parseFloat(rootStyle.fontSize);

/** @param {string} name @param {number} widthRem @param {uPlot.Series} [more] @returns {uPlot.Series} */
const line = (name, widthRem, more) => ({
  stroke: colour(name),
  width: widthRem * remPx(),
  points: { show: false },
  ...more,
});

/** @param {string} name */
const dashed = (name) => line(name, 0.1, { dash: [0.4 * remPx(), 0.35 * remPx()] });

/** @param {number} sizeRem @param {number} spaceRem @param {uPlot.Axis} [more] @returns {uPlot.Axis} */
const axis = (sizeRem, spaceRem, more) => ({
  stroke: colour('soft'),
  font: `${Math.round(0.85 * remPx())}px ${rootStyle.fontFamily}`,
  grid: { stroke: colour('rule'), width: 1 },
  ticks: { show: false },
  size: sizeRem * remPx(),
  space: spaceRem * remPx(),
  ...more,
});

/** @param {(tick: number) => string} label @returns {uPlot.Axis.Values} */
const labelled = (label) => (_, ticks) => ticks.map(label);

const timeAxis = () => axis(1.4, 4, { incrs: [30, 60], values: labelled((s) => (s === 0 ? 'now' : duration(s))) });

/** From zero to a little above the highest value. @param {number} leastTop @returns {uPlot.Scale} */
const fromZero = (leastTop) => ({ range: (_, _min, max) => [0, 1.1 * Math.max(max ?? 0, leastTop)] });

/**
 * A chart that fills its box. It is made anew when the box changes, since its lettering follows the screen's size.
 * @param {string} id @param {() => Omit<uPlot.Options, 'width' | 'height'>} options
 * @returns {(data: uPlot.AlignedData) => void}
 */
function chart(id, options) {
  const box = byId(id);
  /** @type {uPlot | undefined} */
  let plot;
  /** @type {uPlot.AlignedData | undefined} */
  let shown;
  new ResizeObserver(() => {
    plot?.destroy();
    const size = { width: box.clientWidth, height: box.clientHeight };
    const plain = { legend: { show: false }, cursor: { show: false } };
    plot = new uPlot({ ...size, ...plain, padding: [0.5 * remPx(), 1.8 * remPx(), 0, 0], ...options() }, shown, box);
  }).observe(box);
  return (data) => {
    shown = data;
    plot?.setData(data);
  };
}

const showLoad = chart('load-chart', () => ({
  scales: { x: { time: false }, y: fromZero(100) },
  axes: [timeAxis(), axis(2.6, 1.6)],
  series: [{}, line('good', 0.14, { fill: `${colour('good')}22` }), dashed('alarm')],
}));

const showOverrides = chart('override-chart', () => ({
  scales: { x: { time: false }, y: fromZero(120) },
  axes: [timeAxis(), axis(2.6, 1.6)],
  series: [{}, line('soft', 0.05), line('speed', 0.14), line('feed', 0.14)],
}));

const showWear = chart('wear-chart', () => ({
  scales: { x: { time: false, range: (_, _min, max) => [0, Math.max(max ?? 0, 1)] }, y: fromZero(0.001) },
  axes: [axis(1.4, 4.5, { values: labelled((min) => `${min} min`) }), axis(3.3, 2, { values: labelled(String) })],
  series: [{}, line('good', 0), line('good', 0), dashed('soft'), dashed('alarm'), line('good', 0.16)],
  bands: [{ series: [1, 2], fill: `${colour('good')}55` }],
}));

/** @param {EdgeView} edge @param {number} perMm @returns {uPlot.AlignedData} */
function wearData({ history, wearLimitMm }, perMm) {
  const { cuttingMin, highMm, lowMm, scheduledMm, wearMm } = history;
  const columns = [highMm, lowMm, scheduledMm, cuttingMin.map(() => wearLimitMm), wearMm];
  return [cuttingMin, ...columns.map((column) => column.map((mm) => mm && mm * perMm))];
}

/** @param {View} view */
export function showCharts({ trend, loadLimitPercent, edge, length }) {
  const seconds = trend.loadPercent.map((_, index, all) => (index + 1 - all.length) * trend.everyS);
  showLoad([seconds, trend.loadPercent, seconds.map(() => loadLimitPercent)]);
  showOverrides([seconds, seconds.map(() => 100), trend.speedPercent, trend.feedPercent]);
  showWear(edge ? wearData(edge, length.perMm) : [[], [], [], [], [], []]);
}
