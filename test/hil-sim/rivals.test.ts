import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Inspector } from '../../bench/rivals/inspector.ts';
import { drawn, SPREADS } from '../../bench/rivals/lathes.ts';
import { summarise } from '../../bench/rivals/summary.ts';
import { runRival } from '../../bench/rivals/trial.ts';
import { cheapestRun, cutsOf, fastestParts, idealCuttingMin } from '../../hil-sim/ideal.ts';
import { Lathe } from '../../hil-sim/lathe.ts';
import { bestFixed } from '../../hil-sim/rivals/best-fixed.ts';
import { RIVALS } from '../../hil-sim/rivals/index.ts';
import { linearMap } from '../../hil-sim/rivals/linear-map.ts';
import { loadLimit } from '../../hil-sim/rivals/load-limit.ts';
import { RivalBench } from '../../hil-sim/rivals/rival-bench.ts';
import { teachAndHold } from '../../hil-sim/rivals/teach-and-hold.ts';
import { variableGain } from '../../hil-sim/rivals/variable-gain.ts';
import { limitsOf } from '../../hil-sim/true-limits.ts';
import { NEUTRAL } from '../../src/drivers/driver.ts';
import { scenarioWith, shipped } from '../support/rig.ts';

const near = (value, wanted, share = 1e-9) =>
  assert.ok(Math.abs(value / wanted - 1) <= share, `${value} is not within ${share} of ${wanted}`);

const short = ({ operation, ...changes } = {}) =>
  scenarioWith({ ...changes, operation: { lengthMm: 3, ...operation } });
const tuning = (feedPercent, { speedPercent = 100, topFeedPercent = feedPercent, knobs = {}, edgeShare = 4 } = {}) => ({
  operations: { rough: { feedPercent, speedPercent, topFeedPercent } },
  knobs,
  edgeShare,
});
const cutTo = (scenario, lengthMm, changes = {}) => ({
  ...scenario,
  parts: 1,
  job: { ...scenario.job, operations: [{ ...scenario.job.operations[0], lengthMm }] },
  ...changes,
});

const THREAD = [
  { do: 'tool', number: 1 },
  { do: 'rapid', xMm: 40, zMm: 0 },
  { do: 'spindle', rpm: 300 },
  { do: 'dwell', forS: 0.6 },
  { do: 'thread', zMm: -10, pitchMm: 2, stock: { depthMm: 0.1 } },
];

test('the rivals import nothing of the controller', () => {
  for (const name of readdirSync('hil-sim/rivals'))
    assert.doesNotMatch(readFileSync(`hil-sim/rivals/${name}`, 'utf8'), /src\/controller|in-process/, name);
});

test('each rule is the published one at its published settings', () => {
  const pass = { feedPercent: 100, speedPercent: 100, topFeedPercent: 100, limitPercent: 90, taughtPercent: 50 };
  const limit = loadLimit.ruleFor({ loadPercent: 80, fallPercentPerS: 20 }, pass);
  assert.deepEqual(
    [limit(81, 60, 0.05), limit(81, 60, 0.05), limit(77, 60, 0.1), limit(75, 60, 0.1)],
    [60, 58, 60, 61],
  );
  near(linearMap.ruleFor({ loadPercent: 30, slope: 2, smoothingS: 1e-6 }, pass)(45, 100, 0.02), 160 - 2 * 45);
  const hold = teachAndHold.ruleFor({ holdShare: 1, gainPerS: 1, lowestShare: 0.7, airShare: 1.5 }, pass);
  assert.deepEqual([hold(50, 90, 1), hold(500, 90, 1), hold(3.9, 90, 1)], [90, 70, 150]);
  // Load in proportion to feed is put right in one step of unit gain, however deep the cut.
  const integral = variableGain.ruleFor({ loadPercent: 80, gainPerS: 1 }, pass);
  assert.deepEqual([integral(40, 100, 1), integral(160, 100, 1)], [200, 50]);
});

test('every rule that follows the load brings a heavy cut down to the limit', () => {
  const heavy = short({ stock: { hardness: 1.5 }, operation: { lengthMm: 5 } });
  const followers = RIVALS.filter(({ knobs }) => Object.keys(knobs).length > 0);
  assert.equal(followers.length, 4);
  for (const rival of followers) {
    const knobs = Object.fromEntries(
      Object.entries(rival.knobs).map(([name, { start }]) => [name, start === 'load' ? 85 : start]),
    );
    const bench = new RivalBench(heavy, rival, tuning(100, { knobs }), { rough: 85 });
    while (bench.lathe.cycle.position.zMm > -4.9) bench.step();
    near(bench.lathe.moment.loadPercent, 85, 0.08);
    assert.ok(bench.peaks.rough > 95, `${rival.name} met no heavy cut`);
  }
});

test("a rival is held to the range, the tool's feed and the peak load, and leaves other moves alone", () => {
  const highest = (scenario) => {
    const bench = new RivalBench(scenario, bestFixed, tuning(400, { speedPercent: 110 }));
    let most = 0;
    while (!bench.lathe.finished) {
      bench.step();
      const { overrides, cycle } = bench.lathe;
      most = Math.max(most, overrides.inForce.feedOverridePercent);
      if (cycle.position.zMm > 0 || cycle.move?.do === 'thread') assert.deepEqual(overrides.inForce, NEUTRAL);
    }
    return { most, peak: bench.lathe.score.peakLoadPercent };
  };
  assert.equal(highest(short()).most, 200);
  near(highest(short({ tool: { maxFeedMmPerRev: 0.3 } })).most, 125, 0.002);
  const deep = highest(short({ stock: {}, operation: { depthMm: 5 } }));
  near(deep.peak, 150, 0.06);
  assert.ok(deep.most < 170, `${deep.most}`);
  assert.equal(highest(short({ program: THREAD, operation: { lengthMm: 20 } })).most, 100);
});

test('scrap is judged by what the lathe did', () => {
  const scrapOf = (changes, feedPercent = 100) =>
    runRival(short(changes), bestFixed, tuning(feedPercent)).parts[0].scrap;
  const laws = shipped('stainless-shaft').job.tools[0].laws;
  const workpiece = { holding: 'chuck', lengthMm: 300, diameterMm: 30, modulusGPa: 200, toleranceShare: 0.25 };
  const machine = { feed: { minMmPerRev: 0.05, maxMmPerRev: 1, maxForceN: 200 } };
  assert.deepEqual(scrapOf({ tool: { laws }, operation: { maxRaUm: 2 } }), []);
  assert.deepEqual(scrapOf({ tool: { laws }, operation: { maxRaUm: 2 } }, 130), ['finish']);
  assert.deepEqual(scrapOf({ job: { workpiece }, operation: { toleranceMm: 0.1 } }), ['bending']);
  assert.deepEqual(scrapOf({ truth: { lifeFactor: 0.001 } }), ['wear']);
  assert.deepEqual(scrapOf({ stock: { hardness: 2.2 } }), ['peakLoad']);
  assert.deepEqual(scrapOf({ machine }), ['thrust']);

  for (const [speedDialPercent, scrap] of [
    [100, []],
    [98, ['thread']],
  ]) {
    const scenario = short({ program: THREAD });
    const lathe = new Lathe(scenario);
    const inspector = new Inspector(lathe, scenario);
    while (!lathe.finished) {
      if (lathe.cycle.position.zMm < -5) lathe.switches.speedDialPercent = speedDialPercent;
      lathe.advance(20);
    }
    assert.deepEqual(inspector.outcome().parts[0].scrap, scrap);
  }
});

test("a load held a little over the limit counts as over it, though the lathe's own score lets it pass", () => {
  const scenario = short({ stock: { hardness: 1.34 }, operation: { lengthMm: 8 } });
  const bench = new RivalBench(scenario, bestFixed, tuning(100));
  const inspector = new Inspector(bench.lathe, scenario);
  while (!bench.lathe.finished) bench.step();
  const { overLimitPercent, cost } = inspector.outcome();
  assert.ok(bench.lathe.score.overLimitPercent < 2 && overLimitPercent > 30, `${overLimitPercent}`);
  near(cost, bench.lathe.score.costPerPart, 0.002);
});

test('an edge that is changed early costs a whole edge, and one still in use its share', () => {
  const edges = (edgeShare) => 2 * runRival(short({ parts: 2 }), bestFixed, tuning(100, { edgeShare })).edges;
  const worn = edges(1);
  assert.ok(worn < 0.01, `${worn}`);
  near(edges(worn / 2), 1 + worn / 2, 1e-4);
});

test("the ideal keeps to a part's bending and a drill's thrust and table", () => {
  const slender = cutTo(shipped('slender-part'), 1);
  near(limitsOf(slender, cutsOf(slender)[0].move).cuttingForceN, 602, 0.001);
  const stiff = { ...slender, job: { ...slender.job, workpiece: undefined } };
  assert.ok(idealCuttingMin(slender) > 1.5 * idealCuttingMin(stiff), 'bending did not slow the cut');

  const drilling = shipped('drilling');
  const lasting = (forceFactor) => cutTo(drilling, 1, { truth: { ...drilling.truth, forceFactor, lifeFactor: 100 } });
  near(1 / idealCuttingMin(lasting(0.5)), 600 * 0.288, 0.001);
  near(1 / idealCuttingMin(lasting(1.3)), 600 * (4000 / (1.3 * 680 * 14)) ** (1 / 0.7), 0.001);
});

test('the cheapest ideal is below the fastest, and below a fixed setting on round and on eccentric stock', () => {
  for (const stock of [{}, { depthMm: 2, eccentricityMm: 1 }]) {
    const scenario = short({ stock });
    const ideal = cheapestRun(scenario).total.cost;
    const fixed = runRival(scenario, bestFixed, tuning(125, { speedPercent: 90 }));
    assert.ok(ideal <= fastestParts(scenario, 1)[0].cost, 'the fastest is cheaper');
    assert.ok(ideal < fixed.cost && ideal > 0.85 * fixed.cost, `${ideal} against ${fixed.cost}`);
  }
});

test("true constants are drawn across their spreads, around the scenario's own", () => {
  const scenario = shipped('wrong-life');
  const lives = Array.from({ length: 200 }, (_, index) => drawn(scenario, index + 1).truth.lifeFactor);
  near(Math.min(...lives), 0.6 * (1 - SPREADS.life), 0.01);
  near(Math.max(...lives), 0.6 * (1 + SPREADS.life), 0.01);
});

test('a verdict is against the cheapest rival that keeps the limit, and counts scrap and noise', () => {
  const outcome = (cost, { overLimitPercent = 0, scrap = [] } = {}) => ({
    cost,
    overLimitPercent,
    parts: [[], scrap].map((causes) => ({ scrap: causes })),
  });
  const verdictOf = (ours) => {
    const trials = [90, 100, 110, 100].map((cost, seed) => ({
      outcomes: { fair: outcome(cost), reckless: outcome(50, { overLimitPercent: 3 }), turnwise: ours(cost, seed) },
      cheapest: { total: {}, parts: [] },
      fastestMin: [],
    }));
    const [{ verdict, against, costPercent }] = summarise('made-up', trials, 2).verdicts;
    return [verdict, against, Math.round(costPercent)];
  };
  assert.deepEqual(
    verdictOf((cost) => outcome(cost - 1)),
    ['win', 'fair', -1],
  );
  assert.deepEqual(
    verdictOf((cost, seed) => outcome(cost + (seed % 2 ? 3 : -5))),
    ['tie', 'fair', -1],
  );
  assert.deepEqual(
    verdictOf((cost) => outcome(0.9 * cost, { scrap: ['finish'] })),
    ['loss', 'fair', 80],
  );
  assert.deepEqual(
    verdictOf((cost) => outcome(0.9 * cost, { overLimitPercent: 3 })),
    ['loss', 'fair', -10],
  );
});
