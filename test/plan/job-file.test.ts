import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { jobSchema } from '../../src/config/job.ts';
import { loadJobTable } from '../../src/config/job-table.ts';
import { findMaterial, materialIds } from '../../src/config/material.ts';
import { shippedPath } from '../../src/config/shipped.ts';
import { loadJob, planJob } from '../../src/index.ts';
import { scratchFile } from '../support/cli.ts';
import { asPolynomials, assertFigures, assertNear, jobOf, machineOf } from './support.ts';

/** Sets keys given by dotted paths, or removes them. */
const edits = (changes) => (file) => {
  for (const [path, value] of Object.entries(changes)) {
    const keys = path.split('.');
    const parent = keys.slice(0, -1).reduce((node, key) => node[key], file);
    if (value === undefined) delete parent[keys.at(-1)];
    else parent[keys.at(-1)] = value;
  }
};

const RANGE = { c: 200, life: -0.2 };

/** The file, its changes, the key that is blamed if it is not the last one changed, and the remedy. */
const SENSELESS = [
  ['stainless-shaft', { 'operations.0.tool': 7 }, '', /no tool 7; use 1/],
  ['stepped-shaft', { 'operations.2.id': 'small' }, '', /used twice; give each/],
  ['stainless-shaft', { 'tools.1': { number: 1 } }, 'tools.1.number', /used twice/],
  ['stainless-shaft', { 'tools.0.wearMm.shape': [1, 1] }, '', /sums to 2, not 1; divide/],
  ['stainless-shaft', { 'tools.0.wearMm.shape': [3, -2] }, '', /rises throughout/],
  ['stainless-shaft', { 'tools.0.wearMm.start': 0.3 }, '', /below the limit/],
  [
    'stainless-shaft',
    { 'tools.0.laws.roughness': undefined },
    'operations.0.maxRaUm',
    /laws.roughness or noseRadiusMm/,
  ],
  ['stainless-shaft', { 'tools.0.laws.speed': undefined }, 'tools.0.lifeMin', /give the tool laws.speed/],
  ['stainless-shaft', { 'tools.0.maxTemperatureC': 800 }, '', /laws.temperature/],
  ['stainless-shaft', { 'operations.0.toleranceMm': 0.1 }, '', /holding and lengthMm and modulusGPa/],
  ['stainless-shaft', { 'operations.0.maxToolDeflectionMm': 0.1 }, '', /a shank/],
  ['stainless-shaft', { 'operations.0.programmed.rpm': 160 }, '', /keep rpm for G97/],
  ['stainless-shaft', { 'operations.0.programmed.feedMmPerMin': 30 }, '', /keep feedMmPerMin for G94/],
  ['stainless-shaft', { 'operations.0.depthMm': 100 }, '', /on the radius/],
  ['stainless-shaft', { 'operations.0.allowanceMm': 1 }, '', /less than depthMm/],
  ['stainless-shaft', { 'operations.0.finishDepthMm': 1 }, '', /larger allowanceMm/],
  [
    'stainless-shaft',
    { 'operations.0.handbook': { feedFactors: [0.9] } },
    'operations.0.handbook.feedFactors',
    /give the value/,
  ],
  ['stainless-shaft', { 'tools.0.catalogue': { speedMPerMin: 200 } }, 'tools.0.laws', /keep one of/],
  ['stainless-shaft', { 'tools.0.laws.force.teeth': 1 }, 'tools.0.laws.force', /only milling/],
  ['stainless-shaft', { 'tools.0.grade': 'VK6M' }, '', /needs a material/],
  ['stainless-shaft', { economics: undefined, schedule: 'optimal' }, '', /add economics/],
  ['steel-roughing', { 'tools.0.shank': undefined, 'tools.0.laws.force': undefined }, 'tools.0.insert', /laws.force/],
  ['steel-roughing', { 'tools.0.insert': undefined, 'tools.0.laws.force': undefined }, 'tools.0.shank', /laws.force/],
  ['flange', { 'operations.0.innerDiameterMm': 140 }, '', /below diameterMm/],
  ['flange', { material: 'cheese' }, '', /use one of .*brass/],
  ['flange', { 'operations.2.tool': 1 }, '', /already used for turning/],
  ['flange', { 'tools.1.insert': { thicknessMm: 4, leadAngleDeg: 90 } }, '', /used for drilling; remove it/],
  ['flange', { 'tools.1': { number: 2 }, material: 'brass' }, 'tools.0.catalogue', /catalogue.hardnessHB/],
  ['stepped-shaft', { 'tools.0.grade': 'T15K6' }, '', /use VK6M/],
  ['coated-shaft', { 'tools.0.wearMm': { limit: 0.3 } }, 'tools.0.wearMm.limit', /coating fails/],
  ['coated-shaft', { 'operations.0.depthMm': 5 }, '', /outside the polynomial's 0.7 to 4/],
  ['drilled-hole', { 'tools.0.laws.thrust': undefined }, 'tools.0.taper', /laws.thrust/],
  ['stainless-pocket', { 'tools.0.cutter': undefined }, 'tools.0', /add cutter/],
  ['stainless-pocket', { 'operations.0.depthMm': 6 }, '', /radial depth/],
  ['stainless-pocket', { 'tools.0.maxSpeedMPerMin': 100 }, '', /swap/],
];

function assertRefused(load, key, remedy) {
  assert.throws(load, ({ issues }) => {
    assert.deepEqual(
      issues.map(({ path }) => path.join('.')),
      [key],
    );
    assert.match(issues[0].message, remedy);
    return true;
  });
}

test('a job that makes no sense is refused at its key, with a remedy', () => {
  for (const [name, changes, key, remedy] of SENSELESS) {
    assertRefused(() => jobOf(name, edits(changes)), key || Object.keys(changes).at(-1), remedy);
  }
});

test("a machine's steps must lie in its range, and a forbidden range must rise", () => {
  assertRefused(
    () => machineOf('16k20', edits({ 'spindle.stepsRpm': [100, 2500] })),
    'spindle.stepsRpm',
    /2500 rpm, which is outside/,
  );
  assertRefused(
    () => machineOf('16k20', edits({ 'feed.stepsMmPerRev': [0.01] })),
    'feed.stepsMmPerRev',
    /0.01 mm\/rev, which is outside/,
  );
  assertRefused(
    () => machineOf('lathe-11k', edits({ 'spindle.forbiddenRpm.0.to': 100 })),
    'spindle.forbiddenRpm.0.to',
    /swap/,
  );
});

test('a fault inside a law is reported at its line, whichever form the law has', (t) => {
  const shaft = readFileSync(shippedPath('config/jobs/stainless-shaft.yaml'), 'utf8');
  for (const [from, to, message] of [
    ['life: -0.327', 'life: 0.327', /:10: .*speed.life: .*carry their sign/],
    ['c: 4021.7, depth', 'c: 4021.7, dept', /:11: .*force.dept: .*depth/],
    [/force: .*/, 'force: { kc11NPerMm2: 2000 }', /:11: .*force.mc: /],
    [/speed: \{ c: 215.*/, `speed: ${JSON.stringify([RANGE, RANGE])}`, /:10: .*upToFeedMmPerRev: .*rising order/],
    ['feed: -0.197', 'feed: -0.197, upToFeedMmPerRev: 0.3', /:10: .*maxFeedMmPerRev/],
  ]) {
    assert.throws(() => loadJob(scratchFile(t, 'job.yaml', shaft.replace(from, to))), { name: 'InputError', message });
  }
});

const catalogueJob = (material, workpiece = {}) =>
  jobSchema.parse({
    id: 'plain',
    material,
    workpiece,
    tools: [{ number: 1, noseRadiusMm: 0.8, catalogue: { speedMPerMin: 120 } }],
    operations: [{ id: 'turn', kind: 'turn', tool: 1, diameterMm: 60, lengthMm: 100, depthMm: 1, maxRaUm: 3.2 }],
  });

test('a material, a nose radius and a catalogue speed are enough, in every ISO group', () => {
  assert.deepEqual([...new Set(materialIds().map((id) => findMaterial(id).iso))].sort(), ['K', 'M', 'N', 'P', 'S']);
  for (const material of materialIds()) {
    const plan = planJob(machineOf('lathe-7k5'), catalogueJob(material));
    assertFigures(plan.operations[0], {
      speedMPerMin: 120,
      toolLifeMin: 15,
      feedMmPerRev: Math.sqrt(0.032 * 0.8 * 3.2),
    });
    assert.deepEqual(plan.warnings, []);
    assert.match(plan.tools[0].sources.join('\n'), /ISCAR.*assumed/s);
  }
});

test('hardness corrects a catalogue speed, by a table if there is one', () => {
  const speedFor = (...given) => planJob(machineOf('lathe-7k5'), catalogueJob(...given)).operations[0].speedMPerMin;
  assertNear(speedFor('carbon-steel', { hardnessHB: 240 }), 90);
  assertNear(speedFor('austenitic-stainless', { hardnessHB: 325 }), 96);
  const hardnessTable = [
    { hardnessHB: 100, speedFactor: 1 },
    { hardnessHB: 400, speedFactor: 0.64 },
  ];
  assertNear(speedFor('brass', { hardnessHB: 200, hardnessTable }), 96);
});

test("the library's roughing pair, corrected for strength and scale, gives the published example", () => {
  const job = jobOf(
    'steel-roughing',
    edits({
      material: 'carbon-steel',
      workpiece: { strengthMPa: 598 },
      'tools.0.laws': undefined,
      'tools.0.grade': 'T5K10',
      'tools.0.speedFactor': 0.8,
    }),
  );
  assertNear(job.tools[0].laws.speed.c, 221.739, 1e-5);
  assertNear(job.tools[0].laws.force.c, 2531.34, 1e-5);
});

test('a table of jobs gives the same jobs however a spreadsheet saved it', (t) => {
  const path = shippedPath('config/jobs/batch.csv');
  const german = readFileSync(path, 'utf8').replaceAll(',', ';').replaceAll('.', ',').replaceAll('\n', '\r\n');
  const jobs = loadJobTable(path);
  assert.deepEqual(loadJobTable(scratchFile(t, 'jobs.csv', Buffer.from(`\uFEFF${german}`, 'utf16le'))), jobs);
  assert.deepEqual(
    jobs.map(({ job }) => job.operations[0].depthMm),
    [2.5, 1, 1.5, 0.75, 6],
  );
});

test('every bad row of a table is reported with its line and column', (t) => {
  const rows = [
    'id,kind,material,catalogueSpeedMPerMin,diameterMm,lengthMm,depthMm,maxRaUm',
    'a,turn,cheese,200,50,50,1,',
    'b,drill,brass,200,10,50,1,',
    'c,turn,brass,200,50,50,1,2',
    'c,turn,brass,,50,50,1,',
    'e,turn,brass,200,50,,1,',
  ];
  const message =
    /:2: material: .*\n.*:3: depthMm: .*\n.*:4: maxRaUm: .*\n.*:5: id: .*\n.*:5: catalogueSpeedMPerMin: .*\n.*:6: lengthMm: /;
  assert.throws(() => loadJobTable(scratchFile(t, 'jobs.csv', rows.join('\n'))), { name: 'InputError', message });
});

test('a drill whose feed nothing bounds gets an assumed bound by its diameter', () => {
  const job = jobSchema.parse({
    id: 'hole',
    material: 'low-alloy-steel',
    tools: [{ number: 3, catalogue: { speedMPerMin: 80 } }],
    operations: [{ id: 'hole', kind: 'drill', tool: 3, diameterMm: 3, lengthMm: 15 }],
  });
  const [hole] = planJob(machineOf('lathe-7k5'), job).operations;
  assertNear(hole.feedMmPerRev, 0.0798, 0.001);
  assert.ok(hole.limitedBy.includes('toolFeed'), String(hole.limitedBy));
  assert.match(job.tools[0].sources.join(), /highest feed: assumed/);
});

test("an allowance too thin for a polynomial is refused in the job's own units", () => {
  const job = jobOf('stainless-shaft', asPolynomials);
  const operations = [{ ...job.operations[0], allowanceMm: 0.3 }];
  const planning = (units) => () => planJob(machineOf('lathe-7k5'), { ...job, operations, units });
  assert.throws(planning('metric'), /0\.7 mm\. Change allowanceMm or depthMm/);
  assert.throws(planning('inch'), /0\.02756 in\. Change allowanceIn or depthIn/);
});
