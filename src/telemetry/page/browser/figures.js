/** @import { PartView, View } from '../view.ts' */
import { byId, element, fill, write } from './dom.js';
import { duration, fixed, lengthIn, money, timeOfDay } from './format.js';

/** The bar ends this far past the limit. */
const BAR_OVER_LIMIT = 1.4;

/** The load is held just under its limit, and the meter's noise should not make the figure flash. */
const NOISE_PERCENT = 2;
/** A sentence stays for long enough to be read. */
const SENTENCE_MS = 1200;

const RECKONING =
  'Savings are estimates, since Turnwise started: the same cuts at the programmed feed and speed, less what they took. ' +
  "Money is machine time and edges, at the job's rates and in its currency.";
const NOTHING_WRITTEN = 'Turnwise writes nothing to the machine in monitor mode, so it claims no saving.';

let saidMs = -Infinity;

/** @param {View} view */
function showHeading({ machineId, jobId, operation, mode, sentence }) {
  document.title = `${machineId} · Turnwise`;
  write({
    machine: machineId,
    place: [jobId ?? 'No job', operation].filter(Boolean).join(' · '),
    mode: mode === 'control' ? 'Controlling' : 'Watching only',
  });
  byId('mode').className = mode;
  if (sentence === byId('sentence').textContent || performance.now() - saidMs < SENTENCE_MS) return;
  saidMs = performance.now();
  write({ sentence });
}

/** @param {View} view */
function showCut(view) {
  const { loadPercent, loadLimitPercent } = view;
  const would = view.mode === 'monitor' ? 'would be' : 'override';
  write({
    load: fixed(loadPercent),
    'load-limit': `limit ${fixed(loadLimitPercent)}%`,
    'feed-title': `Feed ${would}`,
    feed: fixed(view.feedOverridePercent),
    'feed-note': `now ${lengthIn(view.length, view.feedMmPerRev, 2)} ${view.length.symbol}/rev`,
    'speed-title': `Speed ${would}`,
    speed: fixed(view.speedOverridePercent),
    'speed-note': `now ${fixed(view.rpm)} rpm`,
  });
  const share = (loadPercent ?? 0) / loadLimitPercent / BAR_OVER_LIMIT;
  byId('load-bar').style.width = `${100 * Math.min(Math.max(share, 0), 1)}%`;
  byId('load-mark').style.left = `${100 / BAR_OVER_LIMIT}%`;
  byId('load-tile').classList.toggle('over', (loadPercent ?? 0) > loadLimitPercent + NOISE_PERCENT);
}

/** @param {View} view */
function showRegion({ region }) {
  // The daemon's own drawing, which holds nothing from a file or a machine.
  byId('region').innerHTML = region?.picture ?? '';
  byId('region').classList.toggle('past', !region?.live);
  write({ 'region-note': region?.live ? 'Amber lines hold the cut back.' : 'No cut is being adapted.' });
}

/** @param {View} view */
function showEdge({ edge, length }) {
  write({ 'wear-unit': length.symbol });
  byId('left-tile').classList.toggle('due', edge?.due ?? false);
  byId('schedule-key').hidden = !edge || edge.history.scheduledMm.at(-1) === null;
  if (!edge) return write({ 'parts-left': fixed(null), 'life-left': 'needs a job', wear: 'Wear needs a job.' });
  const { toolNumber, partsLeft, lifeLeftMin, wearMm, wearLowMm, wearHighMm, wearLimitMm } = edge;
  const band = `${lengthIn(length, wearLowMm, 2)}\u00a0to\u00a0${lengthIn(length, wearHighMm, 2)}`;
  const limit = Number(lengthIn(length, wearLimitMm, 3));
  const life = lifeLeftMin === null ? 'known after one part' : `${fixed(lifeLeftMin, 1)} min in the edge`;
  write({
    // Rounded down, so that it never promises a part that the edge cannot finish.
    'parts-left':
      partsLeft === null ? fixed(edge.due ? 0 : null) : fixed(Math.floor(10 * partsLeft) / 10, partsLeft < 100 ? 1 : 0),
    'life-left': edge.due ? 'change the edge' : life,
    wear: `Tool ${toolNumber}: ${lengthIn(length, wearMm, 3)} of ${limit} (${band})`,
  });
}

/** @param {PartView} part */
function partRow({ partCount, endedMs, timeS, peakLoadPercent, saved }) {
  const made = [fixed(partCount), timeOfDay(endedMs), duration(timeS), `${fixed(peakLoadPercent)}%`];
  return element('tr', ...[...made, duration(saved?.timeS), money(saved?.money)].map((text) => element('td', text)));
}

/** @param {View} view */
function showSavings({ saved, parts }) {
  const [slower, dearer] = [(saved?.timeS ?? 0) <= -0.5, (saved?.money ?? 0) < 0];
  const moneyNote = saved?.money === null ? 'no rates in the job' : dearer ? 'money lost' : 'money';
  write({
    'time-saved': duration(saved?.timeS),
    'time-note': saved ? `time ${slower ? 'lost' : 'in the cut'}` : 'nothing: only watching',
    'money-saved': saved ? money(saved.money) : '',
    'money-note': saved ? moneyNote : '',
    reckoning: saved ? RECKONING : NOTHING_WRITTEN,
  });
  byId('time-saved').classList.toggle('loss', slower);
  byId('money-saved').classList.toggle('loss', dearer);
  fill('parts', parts, partRow);
  byId('no-parts').hidden = parts.length > 0;
}

/** @param {View} view */
export function showFigures(view) {
  for (const show of [showHeading, showCut, showRegion, showEdge, showSavings]) show(view);
}
