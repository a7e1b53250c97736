// What must hold of the guard's command for any proposal in any situation, however the rules combine.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { guard } from '../../src/controller/guard.ts';
import { CLAIM, overrides, situation } from './guard-situation.ts';

const TOOL_MM_PER_REV = 0.3;
const CHUCK_RPM = 270;
const ROUNDING = 1e-6;

const seldom = fc.nat(5).map((face) => face === 5);
const between = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((tenths) => tenths / 10);
const mostly = (usual, other) => fc.oneof({ arbitrary: usual, weight: 3 }, { arbitrary: other, weight: 1 });
const dial = mostly(fc.constant(100), fc.oneof(between(80, 150), fc.constant(0)));
const range = (lows, highs) => fc.record({ min: fc.constantFrom(...lows), max: fc.constantFrom(...highs) });
const proposed = (low, high) => mostly(between(low, high), fc.oneof(fc.double(), fc.constantFrom(0, Number.NaN)));
const proposals = fc.tuple(proposed(20, 250), proposed(50, 130)).map((pair) => overrides(...pair));

const situations = fc
  .record({
    feedPercent: range([30, 90, 100], [200, 100]),
    speedPercent: range([70, 50, 100], [120, 100]),
    last: fc.tuple(between(30, 200), between(50, 120)),
    lag: mostly(fc.constant(1), between(0.8, 1.2)),
    claimed: fc.boolean(),
    finish: seldom,
    afterThread: seldom,
    unable: fc.record({ toBoost: seldom, toChangeSpeed: seldom, toFeed: seldom }),
    reading: fc.record({
      feedPerRev: fc.boolean(),
      synchronised: seldom,
      alarm: seldom,
      feedDialPercent: dial,
      speedDialPercent: dial,
      loadPercent: between(-20, 180),
    }),
    wild: fc.dictionary(fc.constantFrom('loadPercent', 'rpm', 'feedOverridePercent', 'speedDialPercent'), fc.double()),
    rest: fc.record({
      elapsedMs: fc.constantFrom(20, 0, 400),
      followed: fc.record({ feedMaxPercent: between(30, 220), speedPercent: range([0, 95], [Infinity, 105]) }),
      ...Object.fromEntries(
        ['doubted', 'unsettled', 'overloaded', 'infeasible', 'holdWanted', 'stopping'].map((name) => [name, seldom]),
      ),
    }),
  })
  .map(({ feedPercent, speedPercent, last, lag, claimed, finish, afterThread, unable, reading, wild, rest }) => {
    const inRange = (percent, { min, max }) => Math.min(Math.max(percent, min), max);
    const [feed, speed] = [inRange(last[0], feedPercent), inRange(last[1], speedPercent)];
    const feedMove = reading.synchronised || !unable.toFeed;
    const hasClaim = claimed && feedMove && !reading.synchronised;
    const { tool, operation } = CLAIM.cut;
    return situation({
      ...rest,
      machine: { overrides: { feedPercent, speedPercent }, chuck: { maxRpm: CHUCK_RPM } },
      cut: {
        tool: { ...tool, maxFeedMmPerRev: TOOL_MM_PER_REV },
        operation: { ...operation, maxRaUm: finish ? 3 : undefined },
      },
      claim: hasClaim ? {} : null,
      last: overrides(feed, speed),
      // A signal that is out of range leaves the data in doubt, and no claim.
      reading: { ...reading, feedMove, speedOverridePercent: speed * lag, ...(rest.doubted && !hasClaim && wild) },
      threadSpeedPercent: afterThread || reading.synchronised ? speed : undefined,
      canBoost: !unable.toBoost,
      canChangeSpeed: !unable.toChangeSpeed,
    });
  });

const chipMm = (feed, speed, { feedPerRev, feedDialPercent, speedDialPercent }) =>
  (CLAIM.programmed.feedMmPerRev * feed * feedDialPercent) / (feedPerRev ? 1e4 : speed * speedDialPercent);
const objects = ({ alarm, feedDialPercent, speedDialPercent }) =>
  alarm || feedDialPercent < 90 || speedDialPercent < 90;
const isIn = (percent, { min, max }) => percent >= min && percent <= max;

/** Each is where it applies, and what holds there. Both see the situation and the command's `feed` and `speed`. */
const INVARIANTS = {
  'the overrides are within their ranges': [
    () => true,
    ({ feed, speed, machine: { overrides } }) =>
      isIn(feed, overrides.feedPercent) && isIn(speed, overrides.speedPercent),
  ],
  'feed is boosted only in a claim, by a controller that may': [
    ({ claim, reading, doubted, stopping, canBoost }) => !claim || objects(reading) || doubted || stopping || !canBoost,
    ({ feed }) => feed <= 100,
  ],
  'so is speed, but for a thread that began in a boost': [
    ({ claim, canBoost, canChangeSpeed, threadSpeedPercent }) =>
      (!claim || !canBoost || !canChangeSpeed) && threadSpeedPercent === undefined,
    ({ speed }) => speed <= 100,
  ],
  'doubt, a stop and the operator end even that': [
    ({ reading, doubted, stopping }) => doubted || stopping || (objects(reading) && !reading.synchronised),
    ({ speed }) => speed <= 100,
  ],
  'a thread is never held, and its speed changes only to lose a boost': [
    ({ reading }) => reading.synchronised,
    ({ speed, last: { speedOverridePercent: was }, feedHold }) =>
      !feedHold && (speed === was || speed === Math.min(was, 100)),
  ],
  'a feed hold is requested outside a thread, if and only if it is wanted': [
    ({ reading }) => !reading.synchronised,
    ({ feedHold, holdWanted }) => feedHold === holdWanted,
  ],
  'doubt or a stop raises nothing in a feed move': [
    ({ reading, doubted, stopping }) => reading.feedMove && (doubted || stopping),
    ({ feed, speed, last }) => feed <= last.feedOverridePercent && speed <= last.speedOverridePercent,
  ],
  "a chip is too thick for the tool only at the lowest feed, and then Turnwise's reduction does not thicken it": [
    ({ claim, feed, speed, reading }) => claim && chipMm(feed, speed, reading) > TOOL_MM_PER_REV + ROUNDING,
    ({ feed, speed, last, reading, machine }) =>
      feed === machine.overrides.feedPercent.min &&
      (reading.feedPerRev || reading.speedDialPercent > 100 || speed >= Math.min(last.speedOverridePercent, 100)),
  ],
  "no boost holds the spindle above the chuck's rpm": [
    ({ speed, doubted }) => speed > 100 && !doubted,
    ({ speed, claim, threadSpeedPercent, reading }) =>
      claim && threadSpeedPercent === undefined
        ? (CLAIM.programmed.rpm * speed * reading.speedDialPercent) / 1e4 <= CHUCK_RPM + ROUNDING
        : reading.rpm <= 1.03 * CHUCK_RPM,
  ],
  'under G95 a claimed feed rises gradually, and not at all in an overload': [
    ({ claim, reading }) => claim && reading.feedPerRev,
    ({ feed, last, elapsedMs, overloaded }) =>
      feed <= last.feedOverridePercent + (overloaded ? 0 : (40 * elapsedMs) / 1000) + ROUNDING,
  ],
  'a claimed speed rises gradually, or to what the machine follows': [
    ({ claim }) => claim,
    ({ speed, last, elapsedMs, followed }) =>
      speed <= Math.max(last.speedOverridePercent + (10 * elapsedMs) / 1000, followed.speedPercent.min) + ROUNDING,
  ],
};

test('the invariants hold for any proposal in any situation, and each is put to the test', () => {
  const untried = new Set(Object.keys(INVARIANTS));
  const property = fc.property(proposals, situations, (proposal, given) => {
    const { feedOverridePercent: feed, speedOverridePercent: speed, feedHold } = guard(proposal, given).command;
    const facts = { feed, speed, feedHold, ...given };
    for (const [name, [applies, holds]] of Object.entries(INVARIANTS)) {
      if (!applies(facts)) continue;
      untried.delete(name);
      assert.ok(holds(facts), `${name}: not at ${feed}% feed and ${speed}% speed`);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
  assert.deepEqual([...untried], []);
});
