import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Bench } from '../../hil-sim/in-process.ts';
import { againstBaseline, loadBaseline } from '../../hil-sim/regression/baseline.ts';
import { expectSchema } from '../../hil-sim/regression/expect-schema.ts';
import { failuresOf, judge } from '../../hil-sim/regression/judge.ts';
import { junitXml } from '../../hil-sim/regression/junit.ts';
import { LiveLathe } from '../../hil-sim/regression/live.ts';
import { resultsPage } from '../../hil-sim/regression/page.ts';
import { runInProcess } from '../../hil-sim/regression/run.ts';
import { checkRunnable } from '../../hil-sim/regression/runnable.ts';
import { edgeOf, record } from '../../hil-sim/regression/trace.ts';
import { loadScenario, shippedScenarioNames } from '../../hil-sim/scenario.ts';
import { checkOutputs } from '../../src/cli/hil-files.ts';
import { shippedPath } from '../../src/config/shipped.ts';
import { NEUTRAL } from '../../src/drivers/driver.ts';
import { scratchFile, scratchFolder, turnwise } from '../support/cli.ts';
import { scenarioWith, shipped, within } from '../support/rig.ts';

const short = (changes = {}) => scenarioWith({ operation: { lengthMm: 4 }, ...changes });
const scenario = short({ expect: { idealSavingPercent: { min: 0 } } });
const run = runInProcess(scenario);
const resultWith = (expect, changes = {}) =>
  judge({ ...scenario, expect: expectSchema.parse(expect) }, { ...run, ...changes });
const failed = (result) => failuresOf(result).map(({ name }) => name);
const OVERLOAD = [{ kind: 'overload', count: 1, atS: 5 }];

test("the figures are the lathe's, beside the bare program's", () => {
  const { figures, programFigures } = run;
  assert.equal(figures.costPerPart, Number(new Bench(scenario).run().costPerPart.toFixed(3)));
  // 4 mm at 0.24 mm/rev and 238.7 rpm; 4021.7 * 1.5^0.983 * 0.24^0.8 * 90^-0.155 * 1.016/1.24 newtons.
  within(programFigures.cuttingMinPerPart, 0.069, 0.071);
  within(programFigures.peakCuttingForceN, 775, 790);
  assert.equal(programFigures.feedTravelPercentPerS, 0);
  assert.ok(figures.feedTravelPercentPerS > 0);
  within(figures.timeOfProgramPercent / (figures.cuttingMinPerPart / programFigures.cuttingMinPerPart), 98, 102);
  within(figures.idealSavingPercent, 1, 100);
});

test('a range fails on either side, and for want of its figure', () => {
  const peak = run.figures.peakLoadPercent;
  assert.equal(resultWith({ peakLoadPercent: { min: peak, max: peak } }).passed, true);
  assert.deepEqual(failed(resultWith({ peakLoadPercent: { max: peak - 0.1 } })), ['peakLoadPercent']);
  assert.deepEqual(failed(resultWith({ peakLoadPercent: { min: peak + 0.1 } })), ['peakLoadPercent']);
  assert.deepEqual(failed(resultWith({ threadSpeedSpreadPercent: { max: 1 } })), ['threadSpeedSpreadPercent']);
  for (const range of [{}, { min: 2, max: 1 }]) assert.equal(expectSchema.safeParse({ maxRpm: range }).success, false);
});

test('an aim that is known to be missed is short, until it gets worse', () => {
  const peak = run.figures.peakLoadPercent;
  const statusOf = (range) => resultWith({ peakLoadPercent: range }).checks.at(-1).status;
  assert.equal(statusOf({ max: peak, shortTo: peak + 1 }), 'passed');
  assert.equal(statusOf({ max: peak - 2, shortTo: peak }), 'short');
  assert.equal(statusOf({ max: peak - 2, shortTo: peak - 1 }), 'failed');
  assert.equal(statusOf({ min: peak + 2, shortTo: peak }), 'short');
  assert.equal(statusOf({ min: peak + 2, shortTo: peak + 1 }), 'failed');
});

test('alarms that must come do, and no others but those that may', () => {
  const statusOf = (alarms, raised) => resultWith({ alarms }, { alarms: raised }).checks.at(-1).status;
  assert.equal(statusOf({}, []), 'passed');
  assert.equal(statusOf({}, OVERLOAD), 'failed');
  assert.equal(statusOf({ must: ['overload'] }, []), 'failed');
  assert.equal(statusOf({ must: ['overload'] }, OVERLOAD), 'passed');
  assert.equal(statusOf({ may: ['overload'] }, OVERLOAD), 'passed');
  assert.equal(statusOf({ must: ['overload'] }, null), 'skipped');
});

test('a run that stands still ends, and says why and where', () => {
  const control = { periodMs: 100 };
  const held = runInProcess(short({ control, events: [{ atS: 6, feedHold: true }] }));
  assert.match(
    judge(scenario, held).checks[0].found,
    /^a feed hold that nobody releases, at 6(\.1)? s in part 1, X120 Z-\d/,
  );
  assert.deepEqual(failed(resultWith({}, held)), ['ends']);
  assert.equal(resultWith({ ends: 'feedHold' }, held).passed, true);
  assert.equal(held.figures.costOfProgramPercent, null);
  within((held.trace.spans.length * held.trace.spanMs) / 1000, 16, 16.5);

  assert.equal(runInProcess(short({ control, events: [{ atS: 6, feedDialPercent: 0 }] })).ending, 'stalled');
  const events = [
    { atS: 6, feedHold: true },
    { atS: 18, feedHold: false },
  ];
  assert.equal(runInProcess(short({ control, events })).ending, 'finished');
});

test('a gateway that cuts one pass of a thread faster, and then goes silent, is caught by the lathe', () => {
  const pass = (zMm) => [
    { do: 'dwell', forS: 1 },
    { do: 'thread', zMm, pitchMm: 2 },
  ];
  const lathe = new LiveLathe(
    scenarioWith({ program: [{ do: 'spindle', rpm: 600 }, ...pass(40), ...pass(30), { do: 'dwell', forS: 1 }] }),
    20,
  );
  let silent = false;
  for (let beat = 0, sample = lathe.read(); sample.partCount === 0; sample = lathe.read()) {
    silent ||= sample.zMm < 32;
    if (!silent) lathe.write({ ...NEUTRAL, speedOverridePercent: sample.zMm > 40 ? 100 : 110 }, ++beat);
  }
  const { ending, figures, alarms } = lathe.stop();
  assert.deepEqual([ending, alarms, lathe.written, figures.watchdogTrips], ['finished', null, true, 1]);
  within(figures.threadSpeedSpreadPercent, 9.8, 10.2);
});

test('a baseline fails what is worse beyond the tolerance, and nothing that is better', (t) => {
  const figures = { ...run.figures, costPerPart: 100, peakLoadPercent: 50, idealSavingPercent: 90 };
  const saved = { suite: 'turnwise hil', scenarios: [judge(scenario, { ...run, figures })] };
  const path = scratchFile(t, 'baseline.json', JSON.stringify(saved));
  const baseline = loadBaseline(path, [scenario]);
  const worse = (changed, changes = {}) =>
    failed({
      checks: againstBaseline(baseline, 'test', { ...run, figures: { ...figures, ...changed }, ...changes }, 2),
    });
  assert.deepEqual(worse({ costPerPart: 101.9, peakLoadPercent: 52.9, idealSavingPercent: 88.3 }), []);
  assert.deepEqual(worse({ costPerPart: 50, idealSavingPercent: 99 }), []);
  assert.deepEqual(worse({ costPerPart: 102.1 }), ['baseline costPerPart']);
  assert.deepEqual(worse({ idealSavingPercent: 88.1 }), ['baseline idealSavingPercent']);
  assert.deepEqual(worse({}, { alarms: OVERLOAD, ending: 'feedHold' }), ['baseline ends', 'baseline alarms']);
  assert.equal(againstBaseline(baseline, 'other', run, 2)[0].status, 'skipped');
  assert.throws(() => loadBaseline(path, [{ ...scenario, seed: 2 }]), /with seed 1, not 2/);
  assert.throws(() => loadBaseline(path, [{ ...scenario, id: 'other' }]), /has none of these scenarios/);
});

test("JUnit counts each check, and a user's text stays text", () => {
  const result = { ...resultWith({ maxRpm: { max: 1 }, alarms: {} }, { alarms: null }), id: '<a>&\u0001' };
  const xml = junitXml([result]);
  assert.match(xml, /<testsuite name="&#60;a&#62;&#38; " tests="3" failures="1" errors="0" skipped="1">/);
  assert.match(xml, /name="maxRpm"><failure message="maxRpm: wanted at most 1, found \d+"\/>/);
  const page = resultsPage([{ scenario, result, trace: run.trace }], false);
  assert.equal(page.match(/<figure>/g).length, 5);
  assert.doesNotMatch(page, /<a>|NaN|Infinity|undefined/);
});

test('a long trace stays small and keeps a single peak in its place', () => {
  const trace = { spanMs: 20, spans: [] };
  for (let atMs = 10; atMs < 100_000; atMs += 10) record(trace, atMs, [atMs === 5030 ? 170 : 50]);
  assert.deepEqual([trace.spanMs, trace.spans.length], [160, 625]);
  assert.deepEqual(
    edgeOf(trace, 'loadPercent', 'high').flatMap((high, index) => (high === 170 ? index : [])),
    [Math.floor(5030 / 160)],
  );
});

test('an output replaces only what an earlier run wrote', (t) => {
  const path = scratchFile(t, 'notes.html', 'mine');
  assert.throws(() => checkOutputs([[path, 'ours']]), /never overwritten/);
  checkOutputs([[path, 'mi']]);
  assert.throws(() => checkOutputs([[path, 'mi']], path), /named by two options/);
});

test('every shipped scenario but the one with no cut has expectations, and can run', () => {
  const all = shippedScenarioNames().map((name) => [name, shipped(name)]);
  for (const [name, each] of all) {
    assert.equal(each.id, name);
    assert.equal(each.expect === undefined, name === 'commissioning', name);
    checkRunnable(name, each);
  }
  assert.ok(all.length > 13);
  assert.throws(() => checkRunnable('x.yaml', { ...scenario, parts: 'edgeLife' }), /x.yaml: .* no ideal controller/);
});

test('stock that is not round has an ideal to be judged by', () => {
  for (const stock of [{ eccentricityMm: 0.5 }, { interruptedShare: 0.2 }]) {
    const uneven = short({ stock: { depthMm: 1.5, ...stock }, expect: { idealSavingPercent: { min: 0 } } });
    checkRunnable('x.yaml', uneven);
    within(runInProcess(uneven).figures.idealSavingPercent, 1, 100);
  }
});

test('a job with no programmed feed is told what to add, in its own units', () => {
  const checking = (units) => () =>
    checkRunnable('x.yaml', short({ operation: { programmed: undefined }, job: { units } }));
  assert.throws(checking('metric'), /programmed: { speedMPerMin, feedMmPerRev }/);
  assert.throws(checking('inch'), /programmed: { speedFtPerMin, feedInPerRev }/);
});

test('the command exits 1 on a failed expectation, and another process gives the same results', async (t) => {
  const [machine, job] = ['machines/lathe-7k5', 'jobs/uneven-forging'].map((name) =>
    shippedPath('config', `${name}.yaml`),
  );
  const program = [
    { do: 'spindle', rpm: 500 },
    { do: 'dwell', forS: 1 },
  ];
  const file = { id: 'too-fast', machine, job, program, expect: { maxRpm: { max: 400 } } };
  const path = scratchFile(t, 'scenario.json', JSON.stringify(file));
  const saved = join(scratchFolder(t), 'saved.json');
  const { status, stdout } = await turnwise('hil', path, '--json', '--save', saved);
  assert.equal(status, 1);
  assert.equal(readFileSync(saved, 'utf8'), stdout);
  const here = judge(loadScenario(path), runInProcess(loadScenario(path)));
  assert.deepEqual(failed(here), ['maxRpm']);
  assert.equal(JSON.stringify(JSON.parse(stdout).scenarios), JSON.stringify([here]));
});
