// What the daemon asks of the optimiser on every step.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { jobSchema } from '../../src/config/job.ts';
import { machineSchema } from '../../src/config/machine.ts';
import { AS_PLANNED, plannedCut } from '../../src/cutting/cut.ts';
import { lifeMin } from '../../src/cutting/laws.ts';
import { LIMITS } from '../../src/cutting/limits/index.ts';
import { limitsNear, slackOf } from '../../src/cutting/limits/limit.ts';
import { valueAt } from '../../src/cutting/monomial.ts';
import { planJob } from '../../src/index.ts';
import { bestSetting, highestFeed } from '../../src/optimizer/best-setting.ts';
import { leastSum, sumAt } from '../../src/optimizer/least-sum.ts';
import { bestSettingAtPrice, edgePriceAt, optimalEdgePrices } from '../../src/optimizer/optimal.ts';
import { wallsOf } from '../../src/optimizer/search.ts';
import { usedShareAt } from '../../src/wear-model/edge.ts';
import { drawsFor, drillingCase, turningCase } from '../plan/random-cases.ts';
import { assertNear, jobOf, machineOf } from '../plan/support.ts';

const machine = machineOf('lathe-7k5');
const cutOf = (job, on = machine) => plannedCut(on, job, job.operations[0]);
const randomCuts = (count) =>
  Array.from({ length: count }, (_, seed) => {
    const given = (seed % 3 ? turningCase : drillingCase)(drawsFor(seed), seed % 5 === 0);
    return cutOf(jobSchema.parse(given.job), machineSchema.parse(given.machine));
  });

test("the highest feed at the best rpm is the best setting's, and no limit is broken by a feed that high", () => {
  let checked = 0;
  for (const cut of randomCuts(120)) {
    const best = bestSetting(cut);
    if (!best) continue;
    assertNear(highestFeed(cut, best.rpm * (1 - 1e-12)).feedMmPerRev, best.feedMmPerRev, 1e-4);
    for (const ratio of [0.5, 0.8, 1.1]) {
      const setting = highestFeed(cut, best.rpm * ratio);
      const easedByFeed = ({ quantity, sense }) => (sense === 'atMost' ? quantity.feed > 0 : quantity.feed < 0);
      for (const limit of limitsNear(cut, setting, LIMITS).filter(easedByFeed))
        assert.ok(slackOf(limit, setting) > -1e-5, limit.name);
    }
    checked++;
  }
  assert.ok(checked > 80);
});

test('the spindle is held against the force now, and all else against the worst that may come', () => {
  const seen = { forceRatio: new Set(), worstForceRatio: new Set() };
  const near = { rpm: 300, feedMmPerRev: 0.2 };
  for (const cut of randomCuts(20)) {
    const planned = limitsNear(cut, near, LIMITS);
    for (const [key, names] of Object.entries(seen)) {
      limitsNear({ ...cut, found: { ...AS_PLANNED, [key]: 1.5 } }, near, LIMITS).forEach((limit, index) => {
        if (Math.abs(slackOf(planned[index], near) - slackOf(limit, near) - Math.log(1.5)) < 1e-9)
          names.add(limit.name);
      });
    }
  }
  assert.deepEqual([...seen.forceRatio].sort(), ['power', 'torque']);
  assert.equal(
    [...seen.worstForceRatio].sort().join(' '),
    'chuckGrip feedForce insertStrength partDeflection shankStrength taperSlip thrust toolDeflection',
  );
});

test('no live cut makes the optimiser throw or give NaN', () => {
  for (const cut of randomCuts(12)) {
    for (const bad of [0, -1, Infinity, Number.NaN]) {
      const cuts = [
        ...['diameterMm', 'depthMm', 'wearMm', 'lifeMin', 'spindleShare'].map((key) => ({ ...cut, [key]: bad })),
        ...Object.keys(AS_PLANNED).map((key) => ({ ...cut, found: { ...AS_PLANNED, [key]: bad } })),
      ];
      for (const live of cuts) {
        for (const best of [bestSetting(live), bestSettingAtPrice(live, 20)])
          assert.ok(!best || best.rpm * best.feedMmPerRev > 0);
        assert.ok(highestFeed(live, 300).feedMmPerRev >= 0);
      }
      assert.ok(highestFeed(cut, bad).feedMmPerRev >= 0);
    }
  }
});

test('a force that is not a number allows no feed', () => {
  const cut = { ...cutOf(jobOf('stainless-shaft')), found: { ...AS_PLANNED, forceRatio: Number.NaN } };
  assert.deepEqual([bestSetting(cut), highestFeed(cut, 170).feedMmPerRev], [undefined, 0]);
});

test("a geared machine's live answer is stepless", () => {
  assertNear(bestSetting(cutOf(jobOf('steel-roughing'), machineOf('16k20-geared'))).rpm, 165.641, 1e-5);
});

for (const life of [15, 60]) {
  test(`following the edge's prices retraces the optimal plan, with a stated life of ${life} min`, () => {
    const job = jobOf('stainless-shaft', (file) => Object.assign(file.tools[0], { lifeMin: life }));
    const prices = optimalEdgePrices(machine, job, job.operations[0]);
    const plan = planJob(machine, job, { method: 'optimal', objective: 'cost' });
    if (life === 15) assertNear(plan.costPerPart, 204.65, 1e-4);
    for (const point of plan.operations[0].schedule) {
      const price = edgePriceAt(prices, usedShareAt(job.tools[0].wearMm, point.wearMm));
      const setting = bestSettingAtPrice({ ...cutOf(job), wearMm: point.wearMm, lifeMin: undefined }, price);
      assertNear(setting.rpm * Math.PI * 0.2, point.speedMPerMin, 1e-3);
      assertNear(setting.feedMmPerRev, point.feedMmPerRev, 1e-3);
    }
  });
}

test('an edge at one price is given one life in light stock, heavy stock and across a face, and a floor holds', () => {
  const cut = { ...cutOf(jobOf('stainless-shaft')), lifeMin: undefined };
  const lifeOf = (live) => {
    const setting = bestSettingAtPrice(live, (3 + 712 / 19.6) / 1.7);
    return valueAt(lifeMin(live, setting), setting);
  };
  assertNear(lifeOf(cut), 38.16, 1e-3);
  const rough = {
    ...cut,
    operation: { ...cut.operation, maxRaUm: undefined },
    tool: { ...cut.tool, maxFeedMmPerRev: 0.1 },
  };
  // With the feed at a bound of its own, that is Taylor's economic life: (1/m - 1) times the price.
  const economicMin = ((1 / 0.327 - 1) * (3 + 712 / 19.6)) / 1.7;
  for (const depthRatio of [0.3, 1.2])
    assertNear(lifeOf({ ...rough, found: { ...cut.found, depthRatio } }), economicMin, 1e-3);
  assertNear(lifeOf({ ...rough, diameterMm: 100 }), economicMin, 1e-3);
  assertNear(lifeOf({ ...cut, lifeMin: 50 }), 50);
});

test('an edge has no price without economics, or for an impossible operation', () => {
  const impossible = jobOf('stainless-shaft', (file) => Object.assign(file.operations[0], { maxRaUm: 0.01 }));
  for (const job of [jobOf('steel-roughing'), impossible])
    assert.equal(optimalEdgePrices(machine, job, job.operations[0]), undefined);
});

test('a sum of three terms can be least inside the region', () => {
  // 2x + 4y + 1/(xy) is least where its terms are equal, at x = 1 and y = 0.5.
  const terms = [
    { lnC: 0, rpm: 1, feed: 0 },
    { lnC: 0, rpm: 0, feed: 1 },
    { lnC: 0, rpm: -1, feed: -1 },
  ];
  const span = { min: 0.01, max: 100 };
  assertNear(sumAt(terms, [2, 4, 1], leastSum(terms, [2, 4, 1], wallsOf({ rpm: span, feed: span }))), 6, 1e-12);
});
