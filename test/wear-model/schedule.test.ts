import assert from 'node:assert/strict';
import { test } from 'node:test';
import { wearMmAt } from '../../src/cutting/wear-curve.ts';
import { measured, NEW_EDGE, worn } from '../../src/wear-model/edge.ts';
import { lifeForRateMin, priceFactorForWholeParts, targetRateMmPerMin } from '../../src/wear-model/schedule.ts';
import { within } from '../support/rig.ts';

const curve = { start: 0.02, limit: 0.3, shape: [1.9, -2.4, 1.5] };
const range = { min: 70, max: 110 };
const NOMINAL = 0.28 / 15;
const share = (edge) => targetRateMmPerMin(curve, 15, { ...NEW_EDGE, ...edge }, range) / NOMINAL;

/** The minutes to the wear limit, for an edge that wears `disturbance(minutes)` times as fast as it is told. */
function lifeUnder(disturbance) {
  let edge = NEW_EDGE;
  while (edge.usedShare < 1) {
    const lifeMin = lifeForRateMin(curve, edge.usedShare, targetRateMmPerMin(curve, 15, edge, range));
    edge = worn(edge, lifeMin / disturbance(edge.cuttingMin), 0.005);
  }
  return edge.cuttingMin;
}

test('an edge reaches its limit at its planned life, also after a fast or a slow stretch', () => {
  for (const factor of [1, 1.8, 0.6])
    within(
      lifeUnder((minutes) => (minutes < 2 ? factor : 1)),
      14.9,
      15.1,
    );
});

test('the rate stays within its range however far the edge is from its schedule', () => {
  within(share({}), 0.9999, 1.0001);
  within(share({ usedShare: 0.9, scheduleMin: 1 }), 0.6999, 0.7001);
  within(share({ usedShare: 0.1, scheduleMin: 14.999 }), 1.0999, 1.1001);
  within(share({ usedShare: 0.5, scheduleMin: 40 }), 1.0999, 1.1001);
});

test('past its limit an edge is eased down to the lowest rate', () => {
  within(share({ usedShare: 1.002, scheduleMin: 15 }), 0.95, 0.99);
  within(share({ usedShare: 1.1, scheduleMin: 16 }), 0.6999, 0.7001);
});

test("the life asked of the LP follows the wear curve's slope", () => {
  const lives = [0, 0.5, 1].map((usedShare) => lifeForRateMin(curve, usedShare, NOMINAL).toFixed(3));
  assert.deepEqual(lives, ['28.500', '9.375', '24.000']);
});

test('a measurement places the edge on its curve, past the limit too', () => {
  for (const wearMm of [0.02, 0.1, 0.3, 0.45])
    within(wearMmAt(curve, measured(NEW_EDGE, curve, wearMm).usedShare) - wearMm, -1e-6, 1e-6);
});

test("an edge's price is scaled until it has a whole number of parts left", () => {
  for (const [parts, whole] of [
    [3.4, 3],
    [3.6, 4],
    [0.9, 1],
  ]) {
    const factor = priceFactorForWholeParts(parts, 1);
    assert.ok(Math.abs(parts * factor ** 0.7 - whole - 0.03) < 1e-9, `${parts} parts`);
    // One part on, at that price, the plan stands.
    if (whole > 1)
      assert.ok(Math.abs(priceFactorForWholeParts(whole - 0.97, factor) - factor) < 1e-9, `${parts} parts, later`);
  }
});
