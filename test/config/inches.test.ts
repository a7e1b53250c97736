import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Command } from 'commander';
import { parse } from 'yaml';
import { loadScenario } from '../../hil-sim/scenario.ts';
import { register as registerPlan } from '../../src/cli/plan.ts';
import { register as registerTools } from '../../src/cli/tools.ts';
import { loadJobTable } from '../../src/config/job-table.ts';
import { loadJob, loadMachine, planJob } from '../../src/index.ts';
import { assertFigures, assertNear } from '../plan/support.ts';
import { fixture } from '../store/parts.ts';
import { ROOT, scratchFile, scratchFolder } from '../support/cli.ts';

const LATHE = join(ROOT, 'config/machines/lathe-15hp.yaml');
const SHAFT = join(ROOT, 'config/jobs/inch-shaft.yaml');
const frozen = (name) => join(ROOT, 'test/fixtures/files-0.1', name);
const read = (path) => readFileSync(path, 'utf8');

/** Handbook factors, to seven digits and apart from the code's: how many of the inch unit make the metric one. */
const TWINS = [
  [/^perWearMm$/, 'perWearIn', 25.4],
  [/Mm(Per\w+)?$/, 'In$1', 0.03937008],
  [/MPerMin$/, 'FtPerMin', 3.28084],
  [/Um$/, 'Uin', 39.37008],
  [/Kw$/, 'Hp', 1.341022],
  [/Nm(Per\w+)?$/, 'LbFt$1', 0.7375621],
  [/KN$/, 'Lbf', 224.8089],
  [/N$/, 'Lbf', 0.2248089],
  [/(MPa|NPerMm2)$/, 'Ksi', 0.1450377],
  [/GPa$/, 'Ksi', 145.0377],
  [/KgPerM3$/, 'LbPerIn3', 3.612729e-5],
  [/KgM2$/, 'LbFt2', 23.73036],
  [/TemperatureC$/, 'TemperatureF', 1.8, 32],
];

function scaled(value, factor, zero = 0) {
  if (typeof value === 'number') return value * factor + zero;
  if (Array.isArray(value)) return value.map((each) => scaled(each, factor));
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, key === 'shape' ? each : scaled(each, factor)]),
  );
}

/** Every key that has a twin is exchanged. A law's own constants stay metric, and say so. */
function inchTwinOf(data) {
  if (Array.isArray(data)) return data.map(inchTwinOf);
  if (typeof data !== 'object' || data === null) return data;
  const entries = Object.entries(data).map(([key, value]) => {
    const [ending, twin, factor, zero] = TWINS.find(([each]) => each.test(key)) ?? [];
    if (ending) return [key.replace(ending, twin), scaled(value, factor, zero)];
    return [key, key === 'signals' || key === 'terms' ? value : inchTwinOf(value)];
  });
  return { ...Object.fromEntries(entries), ...((data.c || data.terms) && { units: 'metric' }) };
}

function assertAlike(actual, expected, path = '') {
  if (typeof expected === 'number') assertNear(actual, expected, 1e-5, path);
  else if (typeof expected !== 'object' || expected === null) assert.equal(actual, expected, path);
  else for (const [key, value] of Object.entries(expected)) assertAlike(actual[key], value, `${path}.${key}`);
}

const saved = (t, data) => scratchFile(t, 'file.json', JSON.stringify(data));

test('every key of a machine, a job and a scenario loads from its inch twin to the same value', (t) => {
  const beside = { machine: frozen('machine-plain.json'), job: frozen('../job-0.1.yaml') };
  for (const [name, load, more] of [
    ['machine-modbus.yaml', loadMachine, { id: '010' }],
    ['job.yaml', loadJob],
    ['scenario.yaml', loadScenario, beside],
  ]) {
    const twin = { ...inchTwinOf(parse(read(frozen(name)).replace('id: 020', 'id: "020"'))), ...more };
    assertAlike(load(saved(t, twin)), load(frozen(name)), name);
  }
});

test('an inch job on an inch machine gets the plan of its metric twin', (t) => {
  const paths = ['machines/lathe-11k', 'jobs/flange'].map((name) => join(ROOT, `config/${name}.yaml`));
  const planOf = ([machine, job]) => planJob(loadMachine(machine), loadJob(job), { objective: 'cost' }).operations;
  const figures = (passes) =>
    passes.map(({ rpm, feedMmPerRev, costPerPart, limitedBy }) => [rpm, feedMmPerRev, costPerPart, limitedBy]);
  const metric = figures(planOf(paths));
  assert.ok(metric.length > 3, 'the flange has several passes');
  assertAlike(figures(planOf(paths.map((path) => saved(t, inchTwinOf(parse(read(path))))))), metric);
});

/** Runs a command in this process, and gives what it prints. */
function printed(t, ...args) {
  const log = t.mock.method(console, 'log', () => {});
  const program = new Command();
  for (const register of [registerPlan, registerTools]) register(program);
  try {
    program.parse(args, { from: 'user' });
    return log.mock.calls[0].arguments[0];
  } finally {
    log.mock.restore();
    process.exitCode = undefined;
  }
}

const plan = (t, job, ...flags) => printed(t, 'plan', '--machine', LATHE, '--job', job, ...flags);
const edited = (t, path, from, to) => scratchFile(t, 'file.yaml', read(path).replace(from, to));

test("the inch example's plan is what the handbook's sums give", (t) => {
  const [rough, finish] = JSON.parse(plan(t, SHAFT, '--json')).operations;
  // 90% of 105 lb·ft at a radius of 1.5 in; one hp·min/in³ is 396,000 psi.
  const feedInPerRev = (0.9 * 105 * 12) / 1.5 / (0.8 * 396_000 * 0.15);
  const sfm = 250 * 15 ** -0.25 * feedInPerRev ** -0.3 * 0.15 ** -0.1;
  const rpm = (12 * sfm) / (Math.PI * 3);
  assertFigures(rough, { feedInPerRev, speedFtPerMin: sfm, rpm, cuttingMin: 6 / (rpm * feedInPerRev), depthIn: 0.15 });
  assertFigures(rough, { feedMmPerRev: 25.4 * feedInPerRev, speedMPerMin: 0.3048 * sfm, depthMm: 3.81 });
  assertNear(rough.removalIn3PerMin, Math.PI * 2.85 * 0.15 * feedInPerRev * rpm);
  assertAlike(rough.limits.find(({ name }) => name === 'torque').inch, { value: 94.5, bound: 94.5, unit: 'lb·ft' });
  // Ra = f²/(32r)
  assertNear(finish.feedInPerRev, Math.sqrt(32 * 0.0312 * 63e-6));
});

test('laws in inches give what they say, in turning, drilling and milling', (t) => {
  const inch = (law) => ({ units: 'inch', ...law });
  const ranges = {
    speedFtPerMin: [100, 900],
    depthIn: [0.02, 0.2],
    feedInPerRev: [0.002, 0.02],
    wearIn: [0.001, 0.011],
  };
  const passOf = (laws, operation, more) => {
    const tools = [{ number: 1, lifeMin: 20, maxFeedInPerRev: 0.01, laws, ...more }];
    const job = { id: 'j', tools, operations: [{ id: 'o', tool: 1, diameterIn: 0.75, lengthIn: 2, ...operation }] };
    const [pass] = JSON.parse(plan(t, saved(t, job), '--json')).operations;
    return { ...pass, ...Object.fromEntries(pass.limits.map(({ name, inch }) => [name, inch.value])) };
  };

  const force = inch({ c: 9e4, depth: 0.9, feed: 0.75, speed: -0.1, perWearIn: 20 });
  const wearRate = inch({ ranges, terms: [{ c: Math.log(0.0005) }, { c: 2, speed: 1 }] });
  const roughness = inch({ c: 2e5, feed: 1.5, speed: -0.2 });
  const turned = passOf({ force, wearRate, roughness }, { kind: 'turn', depthIn: 0.1, maxRaUin: 125 });
  // 0.01 in of wear in 20 minutes is the rate at the middle of the speed range.
  const forceLbf = 9e4 * 0.1 ** 0.9 * 0.01 ** 0.75 * 300 ** -0.1 * (1 + 20 * 0.011);
  const expected = { speedFtPerMin: 300, power: (forceLbf * 300) / 33_000, roughness: 2e5 * 0.01 ** 1.5 * 300 ** -0.2 };
  assertFigures(turned, expected, 1e-5);

  const speed = inch({ c: 20, life: -0.2, feed: -0.5, diameter: 0.4 });
  const drill = {
    speed,
    torque: inch({ c: 1800, diameter: 2, feed: 0.8 }),
    thrust: inch({ c: 3e4, diameter: 1, feed: 0.7 }),
  };
  assertFigures(passOf(drill, { kind: 'drill' }), {
    speedFtPerMin: 20 * 20 ** -0.2 * 0.01 ** -0.5 * 0.75 ** 0.4,
    torque: 1800 * 0.75 ** 2 * 0.01 ** 0.8,
    thrust: 3e4 * 0.75 * 0.01 ** 0.7,
  });

  const milled = passOf(
    { speed: { ...speed, width: -0.1 } },
    { kind: 'mill', depthIn: 0.2, widthIn: 0.5 },
    { cutter: { teeth: 4 } },
  );
  assertNear(milled.speedFtPerMin, 20 * 20 ** -0.2 * 0.0025 ** -0.5 * 0.75 ** 0.4 * 0.5 ** -0.1);
});

test('errors name the keys and the units that the file has', (t) => {
  for (const [path, from, to, message] of [
    [SHAFT, 'depthIn: 0.15', 'depthIn: 0.15\n    depthMm: 3', /:25: operations\[0\].depthIn: is given beside depthMm;/],
    [SHAFT, 'depthIn: 0.15', 'depthIn: -0.15', /:25: operations\[0\].depthIn: must be above 0, not -0.15$/],
    [SHAFT, 'depthIn: 0.15', 'depthIn: deep', /depthIn: must be a number, not "deep"$/],
    [SHAFT, 'depthIn: 0.15', '', /operations\[0\].depthIn: is missing/],
    [SHAFT, 'depthIn: 0.15', 'depth: 0.15', /^[^\n]*did you mean depthIn\?[^\n]*$/],
    [SHAFT, 'speedFtPerMin: 450', 'speedSfm: 450', /did you mean speedFtPerMin\?/],
    [
      SHAFT,
      'depthIn: 0.15',
      'depthIn: 0.15\n    allowanceIn: 0.1',
      /allowanceIn: is less than depthIn,.*lower depthIn$/,
    ],
    [SHAFT, 'depthIn: 0.15', 'depthMm: 4\n    allowanceIn: 0.1', /allowanceIn: is less than depthMm,/],
    [SHAFT, 'limit: 0.012', 'start: 0.02, limit: 0.012', /wearIn.start: must be below the limit of 0.012 in;/],
    [SHAFT, '{ limit: 0.012 }', '0.012', /wearIn: must be a group .*, not 0.012$/],
    [SHAFT, 'lifeMin: 15', 'maxTemperatureF: 20', /maxTemperatureF: must be above 32, not 20$/],
    [SHAFT, 'units: inch, ', '', /laws.speed: does not say which units.*add units: inch, or units: metric$/],
    [
      SHAFT,
      'force: {',
      'temperature: { units: inch, c: 900 }\n      force: {',
      /temperature.units: must be metric, since/,
    ],
    [LATHE, 'maxForceLbf: 1500', 'stepsInPerRev: [0.05]', /has 0.05 in\/rev, .* 0.002 to 0.04 in\/rev;/],
    [LATHE, ', powerHp: 15', '', /give it torqueLbFt, powerHp or both$/],
    [LATHE, 'port: 5020', 'map: standard, signals: { zIn: { address: 40 } }', /signals.zIn: is not a known key/],
    [LATHE, 'port: 5020', 'map: standard, signals: { zMm: { unit: inch } }', /signals.zMm: /],
  ]) {
    assert.throws(() => (path === SHAFT ? loadJob : loadMachine)(edited(t, path, from, to)), { message });
  }
});

test('an inch value may be spelled as any other, and one inch key does not make an inch job', (t) => {
  assert.equal(loadJob(edited(t, SHAFT, 'depthIn: 0.15', 'depthIn: "0,15"')).operations[0].depthMm, 3.81);
  const mixed = loadJob(edited(t, frozen('../job-0.1.yaml'), 'depthMm: 3', 'depthIn: 0.1'));
  assert.deepEqual([mixed.operations[0].depthMm, mixed.units], [2.54, undefined]);
});

const METRIC = /\d mm|mm\/|m\/min|µm|kW|N·m|NaN|undefined/;

test('text, report and CSV are in the units of the job, or those that are asked for', (t) => {
  const [page, csv] = ['plan.html', 'plan.csv'].map((name) => join(scratchFolder(t), name));
  const text = plan(t, SHAFT, '--method', 'stabilised', '--report', page, '--csv', csv, '--front');
  assert.match(text, /Ø in +Depth in +sfm +rpm +in\/rev .*\nrough +1 +3 +0\.15 +531\.9 +677\.2 +0\.0159 /);
  for (const output of [text, read(page)]) assert.doesNotMatch(output, METRIC);
  assert.match(read(csv), /depthIn,speedFtPerMin,rpm,feedInPerRev.*\r\n.*,0\.15,531\.881,677\.212,0\.0159091,/);

  // The first chart's plan, at 531.9 sfm, lies where its marks for 500 and 1000 say.
  const [from, to] = [500, 1000].map((mark) =>
    Number(new RegExp(`<text x="([\\d.]+)"[^>]*>${mark}<`).exec(read(page))[1]),
  );
  const x = Number(/<circle class="plan" cx="([\d.]+)"/.exec(read(page).split('Operation rough')[1])[1]);
  assertNear(500 * 2 ** ((x - from) / (to - from)), 531.9, 0.002);

  assert.match(plan(t, SHAFT, '--units', 'metric'), /rough +1 +76\.2 +3\.81 +162\.1 /);
  assert.doesNotMatch(plan(t, SHAFT, '--units', 'metric', '--json'), /FtPerMin|"inch":/);
});

test("a conflict's remedy works when it is typed into the file, and is in both units if the files differ", (t) => {
  const withRa = (uin) => edited(t, SHAFT, 'maxRaUin: 63', `maxRaUin: ${uin}`);
  const [, needed] = /Move roughness from 2 to ([\d.]+) µin \(/.exec(plan(t, withRa(2)));
  assertNear(Number(needed), (1e6 * 0.002 ** 2) / (32 * 0.0312), 2e-3);
  assert.equal(planJob(loadMachine(LATHE), loadJob(withRa(needed))).feasible, true);
  const text = printed(t, 'plan', '--machine', frozen('machine-plain.json'), '--job', withRa(2));
  assert.match(text, /minFeed from 0\.001969 to [\d.]+ in\/rev, that is from 0\.05 to [\d.]+ mm\/rev/);
});

test('a table of jobs takes inch columns, and blames them', (t) => {
  const header = 'id,material,catalogueSpeedFtPerMin,noseRadiusIn,diameterIn,lengthIn,depthIn,maxRaUin';
  const table = (text) => scratchFile(t, 'jobs.csv', text);
  const good = table(`${header}\nbush,brass,1000,0.0156,1.5,2,0.04,63\n`);
  assert.match(printed(t, 'plan', '--machine', LATHE, '--jobs', good), /sfm .*\nbush +1 +1\.5 +0\.04 +1000 +2546 /);
  for (const [text, message] of [
    [`${header}\nbush,brass,,0.0156,1.5,2,0.04,63`, /catalogueSpeedFtPerMin: is empty/],
    [`${header}\nbush,brass,-5,0.0156,1.5,2,0.04,63`, /catalogueSpeedFtPerMin: must be above 0, not -5$/],
    [`${header}\nbush,brass,1000,0.0156,,2,0.04,63`, /:2: diameterIn: is missing/],
    [`${header},depthMm\nbush,brass,1000,0.0156,1.5,2,0.04,63,1`, /depthIn: is given beside depthMm/],
    [`${header},kind\nbush,brass,1000,,1.5,2,0.04,,drill`, /depthIn: does not apply to the kind drill/],
  ]) {
    assert.throws(() => loadJobTable(table(text)), { message });
  }
});

test('turnwise tools takes and shows wear in inches', (t) => {
  const tools = (...args) => printed(t, 'tools', ...args, '--state', state, '--units', 'inch');
  const state = fixture(t);
  assert.match(tools('measure', '1', '0.007'), /has 0\.007 in of wear.*Wear in +Limit in.*\n1 +0\.0070 +0\.0118 /s);
  assertFigures(JSON.parse(tools('--json')).edges[0], { wearMm: 0.1778, wearIn: 0.007 });
  assert.throws(() => tools('measure', '1', '0.5'), /must be in inches/);
});
