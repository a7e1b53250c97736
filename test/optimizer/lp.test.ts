import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import loadHighs from 'highs';
import { solveLp } from '../../src/optimizer/lp.ts';
import { lpText } from './lp-text.ts';

const highs = await loadHighs();
const BOX = [
  { a: 1, b: 0, c: 20 },
  { a: -1, b: 0, c: 20 },
  { a: 0, b: 1, c: 20 },
  { a: 0, b: -1, c: 20 },
];

/** Compares the two solvers on seeded problems, and counts what came up. */
function compare(planesOf, gain) {
  const seen = { optimal: 0, infeasible: 0, degenerate: 0 };
  const property = fc.property(planesOf, gain, gain, (given, gainX, gainY) => {
    const planes = [...given, ...BOX];
    const ours = solveLp(planes, gainX, gainY);
    const theirs = highs.solve(lpText(planes, gainX, gainY));
    assert.equal(ours.status, theirs.Status.toLowerCase());
    seen[ours.status]++;
    if (ours.status !== 'optimal') return;
    assert.ok(Math.abs(gainX * ours.x + gainY * ours.y - theirs.ObjectiveValue) < 1e-6);
    const slacks = planes.map(({ a, b, c }) => c - a * ours.x - b * ours.y);
    assert.ok(Math.min(...slacks) > -1e-7, `slacks of ${slacks}`);
    if (slacks.filter((slack) => slack < 1e-7).length > 2) seen.degenerate++;
  });
  fc.assert(property, { seed: 1, numRuns: 250 });
  return seen;
}

const whole = (size) => fc.noBias(fc.integer({ min: -size, max: size }));
const planes = (a, c) => fc.array(fc.record({ a, b: a, c }), { maxLength: 9 });

test('agrees with HiGHS on problems in general position', () => {
  const real = whole(3000).map((value) => value / 1000);
  const seen = compare(planes(real, real), real);
  assert.ok(seen.optimal > 50 && seen.infeasible > 50, JSON.stringify(seen));
});

test('agrees with HiGHS where lines are parallel, repeated, empty or meet in one point', () => {
  const seen = compare(planes(whole(2), whole(1)), whole(1));
  assert.ok(seen.infeasible > 50 && seen.degenerate > 10, JSON.stringify(seen));
});

test('agrees with HiGHS when every line passes through one point that floats cannot hold', () => {
  const through = planes(whole(9), whole(0)).map((all) => all.map(({ a, b }) => ({ a, b, c: a / 3 - b / 7 })));
  const seen = compare(through, whole(3));
  assert.equal(seen.infeasible, 0);
  assert.ok(seen.degenerate > 50, JSON.stringify(seen));
});

test('of equally good points it takes the lowest x', () => {
  const result = solveLp([{ a: 1, b: 1, c: 4 }, ...BOX]);
  assert.ok(Math.abs(result.x + 16) < 1e-9 && Math.abs(result.y - 20) < 1e-9);
});

test('an open problem is unbounded', () => {
  assert.equal(solveLp([{ a: 1, b: 0, c: 1 }]).status, 'unbounded');
});

test('a coefficient that is not finite is refused', () => {
  for (const bad of [Number.NaN, Infinity, -Infinity]) {
    for (const key of ['a', 'b', 'c']) {
      assert.throws(() => solveLp([...BOX, { a: 1, b: 1, c: 1, [key]: bad }]), /Constraint 4 .* not finite/);
    }
    assert.throws(() => solveLp(BOX, bad, 1), /objective/);
  }
});
