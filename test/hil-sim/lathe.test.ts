// The simulator's physics, against figures worked out by hand.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { idealCuttingMin } from '../../hil-sim/ideal.ts';
import { Bench, runUncontrolled } from '../../hil-sim/in-process.ts';
import { Lathe } from '../../hil-sim/lathe.ts';
import { NEUTRAL } from '../../src/drivers/driver.ts';
import { scenarioWith, shipped, within } from '../support/rig.ts';

function latheAt(seconds, changes) {
  const lathe = new Lathe(scenarioWith({ stock: {}, ...changes }));
  lathe.advance(1000 * seconds);
  return lathe;
}

function hold(lathe, command, ms) {
  for (let left = ms; left > 0; left -= 10) {
    lathe.write({ ...NEUTRAL, ...command }, lathe.timeMs);
    lathe.advance(10);
  }
}

test('load, wear and time agree with the laws', () => {
  const lathe = latheAt(5);
  // 4021.7 · 3^0.983 · 0.24^0.8 · 90^-0.155 · 1.017/1.24 = 1544 N, which is 92.6 N·m, and 2.6 N·m of friction.
  within(lathe.moment.loadPercent, 69.8, 70.2);
  // (90 / (215.6 · 3^-0.169 · 0.24^-0.197))^(-1/0.327) = 19.37 min.
  within(1 / lathe.moment.lifeUsedPerMin, 19.3, 19.45);
  within(runUncontrolled(scenarioWith()).cuttingMinPerPart / (40 / (0.24 * 238.73)), 0.999, 1.001);
});

test("the true constants can differ from the job's", () => {
  const plain = latheAt(4.5).moment;
  const other = latheAt(4.5, { truth: { forceFactor: 1.1, forceFeedExponentShift: 0.03, lifeFactor: 2 } }).moment;
  within((other.loadPercent - 1.93) / (plain.loadPercent - 1.93) / (1.1 * 0.24 ** 0.03), 0.998, 1.002);
  within(plain.lifeUsedPerMin / other.lifeUsedPerMin, 1.998, 2.002);
});

test('a change of feed reaches the chip over one revolution', () => {
  const lathe = latheAt(5, { operation: { programmed: { rpm: 60, feedMmPerRev: 0.24 } }, lathe: { axisLagMs: 0 } });
  hold(lathe, { feedOverridePercent: 50 }, 500);
  within(lathe.moment.chipMm, 0.178, 0.182);
  hold(lathe, { feedOverridePercent: 50 }, 520);
  within(lathe.moment.chipMm, 0.119, 0.121);
});

test('a speed override leaves the chip alone under G95, and changes it under G94', () => {
  const chipMm = (feed) => {
    const lathe = latheAt(5, { operation: { programmed: { rpm: 240, ...feed } } });
    hold(lathe, { speedOverridePercent: 80 }, 1500);
    return lathe.moment.chipMm;
  };
  within(chipMm({ feedMmPerRev: 0.25 }), 0.249, 0.251);
  within(chipMm({ feedMmPerMin: 60 }), 0.311, 0.314);
});

test('the drive saturates: a run-up takes time, and too heavy a cut slows the spindle', () => {
  const lathe = latheAt(0, {
    program: [
      { do: 'spindle', rpm: 3000 },
      { do: 'dwell', forS: 5 },
    ],
  });
  lathe.advance(1500);
  within(lathe.moment.loadPercent, 179.99, 180.01);
  within(lathe.spindle.rpm, 1500, 2200);
  within(latheAt(6, { stock: { hardness: 3 } }).spindle.rpm, 0, 200);
});

test('a thread ignores the feed override and follows the spindle', () => {
  const lathe = latheAt(2, {
    program: [
      { do: 'spindle', rpm: 200 },
      { do: 'thread', zMm: -50, pitchMm: 2 },
    ],
  });
  hold(lathe, { feedOverridePercent: 50, speedOverridePercent: 110 }, 1000);
  within(lathe.moment.feedMmPerMin, 439, 441);
  assert.ok(lathe.read().synchronised);
});

test('a heartbeat that does not change trips the watchdog', () => {
  const lathe = latheAt(5);
  for (let count = 0; count < 30; count++) {
    lathe.write({ ...NEUTRAL, feedOverridePercent: 150 }, 7);
    lathe.advance(10);
    assert.equal(lathe.read().feedOverridePercent, count < 25 ? 150 : 100);
  }
});

test('the same seed gives the same run, and another seed another', () => {
  const score = (seed) => new Bench(scenarioWith({ seed, stock: {}, operation: { lengthMm: 8 } })).run();
  assert.deepEqual(score(1), score(1));
  assert.notDeepEqual(score(1), score(2));
});

test("the ideal controller finds the stabilised schedule's first setting on the stainless shaft", () => {
  const shaft = shipped('stainless-shaft');
  const job = { ...shaft.job, operations: [{ ...shaft.job.operations[0], lengthMm: 0.5 }] };
  // 85.5 m/min and 0.2317 mm/rev on a diameter of 200 mm.
  within(0.5 / idealCuttingMin({ ...shaft, job }) / (136.08 * 0.2317), 0.997, 1.003);
});
