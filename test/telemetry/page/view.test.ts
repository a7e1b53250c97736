// What the page is told about a simulated lathe, against what really happened there.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Bench, runUncontrolled } from '../../../hil-sim/in-process.ts';
import { RULES } from '../../../src/controller/guard.ts';
import { toolStateOf } from '../../../src/controller/wear.ts';
import { Board } from '../../../src/telemetry/page/board.ts';
import { regionSvg } from '../../../src/telemetry/page/region-svg.ts';
import { ACTIVITIES, GUARD_RULES, LIMITS, sentenceOf } from '../../../src/telemetry/page/sentence.ts';
import { Trend } from '../../../src/telemetry/page/trend.ts';
import { WearTrack } from '../../../src/telemetry/page/wear-track.ts';
import { NEW_EDGE, worn } from '../../../src/wear-model/edge.ts';
import { HEAVY, scenarioWith, within } from '../../support/rig.ts';

function watched(scenario, options) {
  const [bench, board] = [new Bench(scenario, options), new Board()];
  const viewAt = (atS = Infinity) => {
    for (;;) {
      const step = bench.step();
      board.add(bench.setup, step);
      if (bench.lathe.finished || bench.lathe.timeMs >= 1000 * atS) return board.view(bench.setup, step, [], []);
    }
  };
  return { bench, viewAt };
}

const SHORT = { operation: { lengthMm: 10 } };

test('savings and losses agree with the same lathe run without control', () => {
  for (const [stock, sign] of [
    [{ depthMm: 1.5 }, 1],
    [HEAVY, -1],
  ]) {
    const scenario = scenarioWith({ stock, parts: 2, operation: { lengthMm: 10 } });
    const { bench, viewAt } = watched(scenario);
    const { saved, parts } = viewAt();
    const [without, control] = [runUncontrolled(scenario), bench.lathe.score];
    assert.equal(Math.sign(saved.timeS), sign);
    within(saved.timeS / (120 * (without.cuttingMinPerPart - control.cuttingMinPerPart)), 0.9, 1.1, 'time');
    if (sign > 0) within(saved.money / (2 * (without.costPerPart - control.costPerPart)), 0.85, 1.15, 'money');
    assert.deepEqual(
      parts.map(({ partCount }) => partCount),
      [2, 1],
    );
    within(parts[0].saved.money + parts[1].saved.money - saved.money, -1e-9, 1e-9);
  }
});

test('monitor mode claims no saving, and a job without rates no money', () => {
  const { viewAt } = watched(scenarioWith(SHORT), { mode: 'monitor' });
  assert.match(viewAt(6).sentence, /^Watching only: the cut would be limited by /);
  const { saved, parts } = viewAt();
  assert.deepEqual([saved, parts[0].saved], [null, null]);
  const unpriced = watched(scenarioWith({ job: { economics: undefined } })).viewAt(8).saved;
  assert.ok(unpriced.timeS > 0 && unpriced.money === null);
});

test('the operating point sits on the corner of the region, where the named limits meet', () => {
  const { region, sentence } = watched(scenarioWith({ stock: { depthMm: 3 } })).viewAt(15);
  assert.equal(sentence, "The cut is limited by the edge's planned life and spindle torque.");
  const [, x, y] = /class="now" cx="([\d.]+)" cy="([\d.]+)"/.exec(regionSvg(region.picture));
  const corners = [.../class="feasible" d="([^"]+)"/.exec(regionSvg(region.picture))[1].matchAll(/([\d.]+) ([\d.]+)/g)];
  within(Math.min(...corners.map((corner) => Math.hypot(corner[1] - x, corner[2] - y))), 0, 4, 'pixels from a corner');
  const named = [...regionSvg(region.picture).matchAll(/label binding"[^>]*>([^<]+)/g)].map(([, name]) => name);
  assert.deepEqual(named, ['tool life', 'spindle torque']);
  assert.ok(region.live);
});

test("only the end of an override's range that binds is marked", () => {
  const { region } = watched(scenarioWith()).viewAt(10);
  const [, y] = /class="now" cx="[\d.]+" cy="([\d.]+)"/.exec(regionSvg(region.picture));
  const level = [...regionSvg(region.picture).matchAll(/class="binding" d="M[\d.]+ ([\d.]+)L[\d.]+ \1"/g)];
  assert.equal(level.length, 1);
  within(level[0][1] - y, -2, 2);
});

test('wear keeps its whole history in a bounded track, and a new edge starts another', () => {
  const { setup, state } = new Bench(scenarioWith());
  const [fresh, track] = [state.tools.get(1), new WearTrack()];
  const after = (min) => toolStateOf(fresh.tool, { edge: worn(NEW_EDGE, 15, min) });
  for (let min = 0; min < 10; min += 0.025) track.add(setup, after(min));
  const { history, wearMm } = track.view(setup, after(10));
  const { cuttingMin, lowMm, highMm, scheduledMm } = history;
  within(cuttingMin.length, 48, 97);
  for (const [index, min] of cuttingMin.slice(1, -1).entries()) within(min - cuttingMin[index], 0, 0.4, 'spacing');
  assert.deepEqual([cuttingMin[0], cuttingMin.at(-1), scheduledMm.at(-1)], [0, 15, 0.3]);
  within(history.wearMm.at(-2) - wearMm, -1e-4, 1e-4);
  within(wearMm, lowMm.at(-2), highMm.at(-2));
  assert.deepEqual(track.view(setup, fresh).history.cuttingMin, [0, 0, 15]);
});

test('the trend keeps a short peak, leaves a gap where there was no data, and none on a slow link', () => {
  const trend = new Trend();
  const add = (timeMs, loadPercent, activity = 'adapting') =>
    trend.add(timeMs, { activity, loadPercent, feedOverridePercent: 200 - loadPercent, speedOverridePercent: 100 });
  for (const [timeMs, load] of [
    [9000, 50],
    [9020, 140],
    [9040, 50],
    [10_040, 60],
  ])
    add(timeMs, load);
  add(10_500, 60, 'noData');
  add(12_500, 70);
  assert.deepEqual(trend.view().loadPercent.slice(-9), [null, 140, 60, 60, null, null, null, null, 70]);
  assert.equal(trend.view().feedPercent.at(-8), 60);
  add(30 * 86_400_000, 80);
  assert.deepEqual(trend.view().loadPercent.filter(Boolean), [80]);
});

const namesIn = (paths, pattern) =>
  new Set(paths.flatMap((path) => [...readFileSync(path, 'utf8').matchAll(pattern)].map(([, name]) => name)));

test('every limit, guard rule and activity has its words', () => {
  const files = readdirSync('src/cutting/limits').map((name) => `src/cutting/limits/${name}`);
  const limits = namesIn(
    [...files, 'src/cutting/regions.ts', 'src/controller/live-limits.ts'],
    /(?<=at(?:Most|Least)\(|name: |\? |' : )'([a-z]\w+)'/g,
  );
  assert.ok(
    limits.size > 35 && limits.has('thrust') && limits.has('peakLoad') && limits.has('spindleBand'),
    'the sources no longer name the limits',
  );
  // A new limit needs no entry: its name is said in words. One that is renamed leaves its entry behind.
  assert.ok(Object.keys(LIMITS).length >= 40, 'a limit has lost its words');
  assert.deepEqual(
    Object.keys(LIMITS).filter((name) => !limits.has(name)),
    [],
  );
  assert.deepEqual(Object.keys(GUARD_RULES).sort(), Object.keys(RULES).sort());
  const activityOf = /function activityOf.*?\n}/s.exec(readFileSync('src/controller/explain.ts', 'utf8'))[0];
  const activities = [...activityOf.matchAll(/'(\w+)'/g)].map(([, name]) => name);
  assert.deepEqual([...new Set(activities)].sort(), [...Object.keys(ACTIVITIES), 'adapting', 'air'].sort());
});

test('the sentence gives the first reason that holds', () => {
  const said = (report, circumstances) =>
    sentenceOf(
      { mode: 'control', activity: 'adapting', limitedBy: ['feedOverride'], feedOverridePercent: 100, ...report },
      { hasOperations: true, feasible: true, canBoost: true, ...circumstances },
    );
  assert.equal(said({}), "The cut is limited by the feed override's range.");
  assert.equal(said({ limitedBy: ['barWhip'] }), 'The cut is limited by bar whip.');
  assert.match(said({}, { canBoost: false }), /^A boost could not be taken back/);
  assert.match(said({}, { feasible: false }), /^No feed and speed meet every limit/);
  assert.match(said({ activity: 'idle' }, { hasOperations: false }), /^There is no operation to adapt/);
  assert.match(said({ activity: 'noData' }, { hasOperations: false }), /^The data from the machine/);
  assert.match(said({ activity: 'air' }), /^The tool is in air, where feed is limited by/);
  const heldBy = (reading) => said({ activity: 'operator' }, { reading });
  assert.match(heldBy({ feedHold: true, adaptiveEnabled: true }), /feed hold/);
  assert.match(heldBy({ adaptiveEnabled: false }), /switched off/);
  assert.match(heldBy({ adaptiveEnabled: true }), /^A dial is turned down/);
  assert.match(said({ limitedBy: ['readBack'] }), /^The cut waits for the machine/);
  assert.match(said({ limitedBy: [] }), /no limit holds it back/);
});
