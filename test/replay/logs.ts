// Made-up logs of the kinds that machines write.
import { replayLog } from '../../src/cli/replay-log.ts';
import { scratchFile } from '../support/cli.ts';

export const START_MS = Date.parse('2024-03-15T08:00:00Z');
export const iso = (seconds) => new Date(START_MS + Math.round(1000 * seconds)).toISOString();

const RPM_PER_S = 1100;
const CYCLE_S = 60;

/**
 * A lathe whose meter shows braking without its sign. In each minute it runs up, turns at 1200 rpm from 5 to 30 s,
 * changes to 2400 rpm and back while it feeds, cuts until 50 s, and brakes. `overload` is [from, to] in seconds.
 */
export function latheAt(seconds, overload = []) {
  const t = seconds % CYCLE_S;
  const changes = [
    [1, 0, 1200],
    [30, 1200, 2400],
    [40, 2400, 1200],
    [52, 1200, 0],
  ];
  const [since, from, to] = changes.findLast(([at]) => at <= t) ?? [0, 0, 0];
  const moved = Math.min((t - since) * RPM_PER_S, Math.abs(to - from));
  const rpm = Math.round(from + Math.sign(to - from) * moved);
  const cutting = t >= 5 && t < 50;
  const overloaded = seconds >= overload[0] && seconds < overload[1];
  return {
    load: rpm !== to ? 176 : overloaded ? 130 : cutting ? 30 : rpm > 0 ? 3 : 0,
    rpm,
    feed: cutting ? 0.2 * rpm : t >= 3 && t < 5 ? 15_000 : 0,
  };
}

export const rowsOf = ({ periodS = 0.1, forS = CYCLE_S, overload = [], at = latheAt } = {}) =>
  Array.from({ length: Math.round(forS / periodS) }, (_, index) => ({
    t: index * periodS,
    ...at(index * periodS, overload),
  }));

export const csvOf = (rows) =>
  `time,load,rpm,feed\n${rows.map(({ t, load, rpm, feed }) => `${iso(t)},${load},${rpm},${feed.toFixed(1)}\n`).join('')}`;

/** Values on change, a pair on each line or all on one, with the feed in mm/s. The rpm may be written late. */
export function adapterLog(rows, { oneLine = false, rpmLateS = 0 } = {}) {
  const last = {};
  const lines = rows.flatMap(({ t, load, rpm, feed }) => {
    const values = { S1load: 0, S2load: load, S2rpm: rpm, Fact: (feed / 60).toFixed(4), total_time: Math.floor(t) };
    const pairs = Object.entries(values).filter(([name, value]) => last[name] !== value);
    Object.assign(last, values);
    if (oneLine) return pairs.length > 0 ? `${iso(t)}|${pairs.flat().join('|')}` : [];
    return pairs.map(([name, value]) => `${iso(t + (name === 'S2rpm' ? rpmLateS : 0))}|${name}|${value}`);
  });
  return `${lines.sort().join('\n')}\n`;
}

export const replayed = (t, content, options = {}) => replayLog(scratchFile(t, 'log.txt', content), options).result;

/** When each overload alarm was raised, in seconds from the start. */
export const overloadsS = ({ alarms }) =>
  alarms.filter(({ kind }) => kind === 'overload').map(({ time }) => (Date.parse(time) - START_MS) / 1000);
