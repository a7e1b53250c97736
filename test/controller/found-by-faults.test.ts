// Stories that the seeded fault runs found, each cut down to its cause.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check } from '../../hil-sim/faults/checker.ts';
import { planOf } from '../../hil-sim/faults/plan.ts';
import { runPlan } from '../../hil-sim/faults/run.ts';
import { Bench } from '../../hil-sim/in-process.ts';
import { isFrozen, NEW_METER, watchMeter } from '../../src/controller/meter.ts';
import { during, HEAVY, least, most, run, scenarioWith, shipped, within } from '../support/rig.ts';

for (const signal of ['loadPercent', 'feedMmPerMin', 'zMm', 'feedDialPercent', 'feedHold']) {
  test(`${signal} that goes missing ends a boost at once, and is named`, () => {
    const link = during(6, 7, (sample) => ({ ...sample, [signal]: undefined }));
    const { at, between, alarms } = run(scenarioWith(), { link, forS: 7 });
    within(at(5.9).feed, 120, 200);
    assert.equal(most(between(6, 6.99), 'feed'), 100);
    assert.match(alarms[0].message, new RegExp(`${signal} is missing`));
  });
}

for (const stop of ['feedHold', 'alarm']) {
  test(`a reduction is kept while ${stop} holds the axes in a heavy cut`, () => {
    const events = [
      { atS: 6, [stop]: true },
      { atS: 7, [stop]: false },
    ];
    const { between } = run(scenarioWith({ stock: HEAVY, events }), { forS: 7.2 });
    within(most(between(6, 7.2), 'feed'), 60, 85);
    within(most(between(6, 7.2), 'speed'), 70, 90);
  });
}

test('a wild feed that is in range does not end a reduction', () => {
  const link = during(7, 8, (sample) => ({ ...sample, feedMmPerMin: 6553.5 }));
  const { at, between } = run(scenarioWith({ stock: { depthMm: 2 } }), { link, forS: 8 });
  within(at(6.9).speed, 70, 95);
  within(most(between(7, 7.99), 'speed'), 70, at(6.98).speed + 1);
});

test('a dial turned back up is not taken for an override that is ignored', () => {
  const events = [
    { atS: 5, feedDialPercent: 50 },
    { atS: 6, feedDialPercent: 100 },
  ];
  assert.equal(least(run(scenarioWith({ events }), { forS: 7 }).between(5.5, 7), 'feed'), 100);
});

test('a noisy meter that freezes just after the load has climbed is caught', () => {
  const noisy = Array.from({ length: 100 }, (_, index) => [20, 20.1, 19, 21, 19.5][index % 5]);
  const climb = Array.from({ length: 30 }, (_, index) => 22 + 2 * index);
  const reading = { feedMove: true, feedMmPerMin: 57, rpm: 239 };
  const meter = [...noisy, ...climb, ...Array(11).fill(80)].reduce(
    (last, loadPercent) => watchMeter(last, { ...reading, loadPercent }, 20, 2),
    NEW_METER,
  );
  assert.equal(isFrozen(meter, reading, 150), true);
});

test('a load that falls to zero is not read as air before idle load has been learned', () => {
  const link = (sample, { timeMs }) =>
    timeMs < 5000 ? undefined : timeMs < 7000 ? sample : { ...sample, loadPercent: 0 };
  const { at, between } = run(scenarioWith(), { link, forS: 8 });
  within(at(6.98).feed, 110, 200);
  assert.equal(most(between(7.24, 8), 'feed'), 100);
});

test('an overload counts towards a feed hold while the overrides slow the spindle', () => {
  const { where } = run(scenarioWith({ stock: HEAVY, lathe: { acceptsFeedOverridePercent: [100, 200] } }), { forS: 9 });
  const overS = where(({ depthMm, loadPercent }) => depthMm > 0 && loadPercent > 95)[0].atS;
  within(where(({ command }) => command?.feedHold)[0].atS - overS, 2, 2.6);
});

const commandsOf = async (scenario, fault, forMs) =>
  (await runPlan({ scenario, mode: 'control', without: [], faults: [fault], forMs })).polls;

test('a reduced speed is not sent again into a thread that began while the cable was cut', async () => {
  const program = [
    { do: 'tool', number: 1 },
    { do: 'rapid', xMm: 120, zMm: 0 },
    { do: 'spindle', rpm: 239 },
    { do: 'feed', zMm: -2, feedMmPerRev: 0.24, stock: { depthMm: 3 } },
    { do: 'rapid', zMm: 0 },
    { do: 'thread', zMm: -30, pitchMm: 1.5 },
  ];
  const cut = { kind: 'cutCable', timeOutMs: 0, fromMs: 4500, toMs: 7000 };
  const frames = (await commandsOf(scenarioWith({ program }), cut, 8000)).map(({ frame }) => frame);
  const speed = ({ inForce }) => inForce.speedOverridePercent;
  within(least(frames, speed), 70, 95);
  assert.deepEqual([...new Set(frames.filter(({ move }) => move?.do === 'thread').map(speed))], [100]);
});

test('a clock that is set back an hour does not put the loop to sleep', async () => {
  const polls = await commandsOf(scenarioWith(), { kind: 'clockJump', byMs: -3_600_000, fromMs: 100, toMs: 100 }, 400);
  assert.equal(polls.at(-1).atMs, 380);
});

// Each of these runs broke a rule once. The story says how.
const SEEDS = {
  728: 'the force is not judged by the first sliver of chip after the axes restart',
  3198: 'a feed signal that drops out does not make the cut seem five times as hard',
  1759: 'an rpm that wavers under G94 does not jolt the feed on a finish',
  2049: 'a speed dial turned back to 100% under G94 does not jolt the feed on a finish',
  6603: "a feed measured while the spindle changes speed does not carry the chip past the tool's limit",
  5762: 'a frozen sample is not taken for a steady feed',
  9138: 'a frozen first sample does not raise a reduction found at the start',
  3265: 'a meter that freezes on a slow link ends the boost in three polls',
  4895: 'a meter that freezes just after a restart ends the boost',
  8581: 'a thread that begins while one signal is missing keeps its speed',
  4186: 'a speed reduction ends before a thread although one signal is wild',
  4561: 'late replies do not put off the feed hold for an overload',
  6688: 'an rpm caught on its way down after a gap does not thicken the chip under G94',
  8850: 'a meter that freezes in an eccentric cut soon after a restart ends the boost',
  6188: 'a repeated sample on a slow link does not double the next rise of feed',
};
for (const [seed, story] of Object.entries(SEEDS))
  test(story, async () => assert.deepEqual(check(await runPlan(planOf(Number(seed)))), []));

test("a drill's feed and speed do not chase each other as its torque rises", () => {
  const { where } = run({ ...shipped('drilling'), parts: 1 });
  const rising = where(({ zMm, depthMm }) => zMm < -19 && depthMm > 0);
  const regained = rising.map(({ feed }, index) => feed - least(rising.slice(0, index + 1), 'feed'));
  within(Math.max(...regained), 0, 5, 'feed regained');
  within(most(rising, 'feedForceN'), 3800, 4120, 'thrust');
});

test('a spindle that is coming down from a boost after a gap is not taken to sag', () => {
  const scenario = scenarioWith({ tool: { lifeMin: 3 }, stock: { depthMm: 3 } });
  const bench = new Bench(scenario);
  while (bench.lathe.overrides.inForce.speedOverridePercent < 119 && bench.lathe.timeMs < 30_000) bench.step();
  within(bench.lathe.spindle.rpm, 275, 290, 'the boosted rpm');
  bench.lathe.advance(220);
  for (let count = 0; count < 50; count++) bench.step();
  assert.deepEqual(
    bench.events.filter(({ type }) => type === 'alarm').map(({ kind }) => kind),
    ['staleData'],
  );
});

const spinning = (rpm) => [
  { do: 'tool', number: 1 },
  { do: 'rapid', xMm: 120, zMm: 0 },
  { do: 'spindle', rpm },
];

test("a thread's load is not learned as the idle spindle's", () => {
  const program = [...spinning(120), { do: 'thread', zMm: -9, pitchMm: 1.5, stock: { depthMm: 0.2 } }];
  const { bench, rows } = run(scenarioWith({ program }), { forS: 5 });
  within(rows.at(-1).loadPercent, 15, 30, "the thread's load");
  within(bench.state.watch.idlePercent, 0, 3, 'idle load');
});

test('under G94, an edge that no setting makes last is spared as far as the ranges allow, with no alarm', () => {
  const { at, alarmKinds } = run(
    scenarioWith({
      program: [...spinning(700), { do: 'feed', zMm: -40, feedMmPerMin: 168, stock: { depthMm: 1 } }],
      operation: { depthMm: 1, programmed: { rpm: 700, feedMmPerRev: 0.24 } },
      tool: { maxFeedMmPerRev: 0.25 },
      machine: { overrides: { feedPercent: { min: 90, max: 200 }, speedPercent: { min: 60, max: 120 } } },
    }),
    { forS: 8 },
  );
  within(at(7.9).speed, 86, 87);
  within(at(7.9).chipMm, 0.245, 0.252);
  assert.deepEqual(alarmKinds, []);
});

test('a program just clear of a forbidden range, on a machine with no speed override, is still adapted', () => {
  const scenario = scenarioWith({ tool: { lifeMin: 3 }, operation: { forbiddenRpm: [{ from: 200, to: 238 }] } });
  const { at, between } = run(scenario, { forS: 7, without: ['synchronised'] });
  within(at(6.9).feed, 150, 200);
  assert.equal(least(between(0.1, 7), 'feed'), 100);
});

test('a spindle slowed to the edge of a forbidden range stays out of it', () => {
  const { between } = run(
    scenarioWith({ stock: { depthMm: 3 }, operation: { forbiddenRpm: [{ from: 100, to: 230 }] } }),
    { forS: 12 },
  );
  within(least(between(8, 12), 'rpm'), 230.2, 232);
});

test('a slender part gets no more feed than its program while unknown idle load hides how hard it bends', () => {
  const slender = shipped('slender-part');
  const { bench, between } = run({ ...slender, truth: { ...slender.truth, forceFactor: 1.17 } }, { forS: 9 });
  assert.deepEqual(bench.state.watch.learner.losses.idle, []);
  within(most(between(4, 9), 'feed'), 99, 100.5);
  within(most(between(4, 9), 'cuttingForceN'), 560, 602);
});
