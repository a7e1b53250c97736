// Each rule against a reckless proposal. Every story is told twice: with the guard, which must hold, and with that
// one rule taken out, which must not.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { applyRules, guard, RPM_SLACK, RULES } from '../../src/controller/guard.ts';
import { NEUTRAL } from '../../src/drivers/driver.ts';
import { CLAIM, overrides, situation } from './guard-situation.ts';

const near = (a, b) => Math.abs(a - b) < 1e-6;
const is =
  (feed, speed) =>
  ({ command }) =>
    near(command.feedOverridePercent, feed) && near(command.speedOverridePercent, speed);
const { operation, tool, machine, job } = CLAIM.cut;
const finish = { operation: { ...operation, maxRaUm: 3 } };
const weakTool = { tool: { ...tool, maxFeedMmPerRev: 0.3 } };
const lightAtFineFeeds = { ...tool.laws.force, c: 2000, upToFeedMmPerRev: 0.1 };
const ranges = (feedPercent, speedPercent) => ({ overrides: { feedPercent, speedPercent } });
const G94 = { feedPerRev: false };
const MORE = overrides(200, 120);
const SAME = overrides(150, 110);
const threading = { claim: null, threadSpeedPercent: 110, last: overrides(100, 110), reading: { synchronised: true } };
/** Under G94 this chip is the tool's thickest. */
const atLowestFeed = {
  cut: weakTool,
  machine: ranges({ min: 100, max: 200 }, { min: 70, max: 120 }),
  last: overrides(100, 80),
};

/** The spindle load at the programmed depth, from the job file's figures. */
function loadOnReturn({ command }, ratio) {
  const speed = (Math.PI * 120 * 240 * command.speedOverridePercent) / 1e5;
  const wear = (1 + 0.8 * CLAIM.cut.wearMm) / 1.24;
  const force = 4021.7 * 3 ** 0.983 * (0.0024 * command.feedOverridePercent) ** 0.8 * speed ** -0.155 * wear;
  return (100 * ratio * force * 0.06) / 136 + CLAIM.idlePercent;
}

const STORIES = {
  monitorOnly: {
    'monitor writes nothing': [{ mode: 'monitor' }, SAME, ({ write }) => write === false],
  },
  claimedOnly: {
    'an unclaimed move runs at neutral': [{ claim: null }, MORE, is(100, 100)],
    'a rapid ends a reduction': [
      { claim: null, last: overrides(50, 80), reading: { feedMove: false, loadPercent: 80 } },
      overrides(50, 80),
      is(100, 100),
    ],
    'a reduction stays while neutral would overload': [
      { claim: null, last: overrides(50, 80), reading: { loadPercent: 80 } },
      MORE,
      is(50, 80),
    ],
    'a reduction fades gradually in a heavy cut': [
      { claim: null, last: overrides(50, 80), reading: { loadPercent: 40 } },
      overrides(30, 70),
      is(50, 80),
    ],
    'a reduction ends when the load has gone': [
      { claim: null, last: overrides(50, 80), reading: { loadPercent: 20 } },
      overrides(50, 80),
      is(100, 100),
    ],
    'a lower speed stays while the power at neutral would overload': [
      { claim: null, last: overrides(100, 70), reading: { loadPercent: 64, rpm: 1050 } },
      NEUTRAL,
      is(100, 70),
    ],
    'under G94 the feed alone sets that power': [
      { claim: null, last: overrides(100, 70), reading: { ...G94, loadPercent: 60, rpm: 1050 } },
      NEUTRAL,
      is(100, 100),
    ],
    'a thread starts at neutral feed': [
      { claim: null, last: overrides(50, 100), reading: { loadPercent: 80, synchronised: true } },
      overrides(50, 100),
      is(100, 100),
    ],
    'an overload is acted on before the feed has settled': [
      { claim: null, unsettled: true, last: NEUTRAL, reading: { loadPercent: 120 } },
      MORE,
      is(75, 100),
    ],
    'nothing moves until the feed has settled': [
      { claim: null, unsettled: true, last: overrides(60, 80) },
      MORE,
      is(60, 80),
    ],
  },
  threads: {
    'a thread keeps its speed and gets no boost': [
      { threadSpeedPercent: 110, reading: { synchronised: true } },
      MORE,
      is(100, 110),
    ],
    'a retract between passes keeps that speed': [
      { claim: null, threadSpeedPercent: 85, last: overrides(100, 85), reading: { feedMove: false } },
      NEUTRAL,
      is(100, 85),
    ],
    'no feed hold in a thread': [
      { threadSpeedPercent: 110, holdWanted: true, reading: { synchronised: true } },
      SAME,
      ({ command }) => !command.feedHold,
    ],
    'a speed that may no longer be changed comes back gradually, and goes no lower': [
      { canChangeSpeed: false, last: overrides(100, 80) },
      overrides(100, 70),
      is(100, 80),
    ],
    'no speed override where threads are not reported': [{ canChangeSpeed: false }, SAME, is(150, 100)],
  },
  operator: {
    'the feed dial': [{ reading: { feedDialPercent: 89 } }, MORE, is(100, 100)],
    'the speed dial': [{ reading: { speedDialPercent: 89 } }, MORE, is(100, 100)],
    'the enable signal': [{ reading: { adaptiveEnabled: false } }, MORE, is(100, 100)],
    'a feed hold': [{ reading: { feedHold: true } }, MORE, is(100, 100)],
    'an alarm': [{ reading: { alarm: true } }, MORE, is(100, 100)],
    'under G94 the chip does not grow as the speed falls': [
      { last: overrides(88, 110), reading: { ...G94, alarm: true } },
      overrides(88, 110),
      is(80, 100),
    ],
  },
  limits: {
    'the top of the override ranges': [{ last: MORE, cut: { depthMm: 1 } }, overrides(300, 150), is(200, 120)],
    'the bottom of the override ranges': [{ last: overrides(30, 70) }, overrides(5, 20), is(30, 70)],
    "the tool's feed": [{ cut: weakTool }, SAME, is(125, 110)],
    "the tool's feed, with the dial above 100%": [
      { cut: weakTool, reading: { feedDialPercent: 125 } },
      SAME,
      is(100, 110),
    ],
    "the tool's feed, with no room from a dial at 90%": [
      { cut: weakTool, reading: { feedDialPercent: 90 } },
      SAME,
      is(125, 110),
    ],
    "the tool's feed under G94, at the slower of two speeds": [
      { cut: weakTool, reading: { ...G94, speedOverridePercent: 80 } },
      SAME,
      is(100, 110),
    ],
    "the tool's feed under G94, at the measured rpm": [
      { cut: weakTool, reading: { ...G94, rpm: 192 } },
      SAME,
      is(100, 110),
    ],
    "the tool's feed under G94, where a spindle that sags is about to be slowed": [
      { cut: weakTool, last: overrides(150, 90), reading: { ...G94, rpm: 216, speedOverridePercent: 100 } },
      overrides(150, 90),
      is(101.25, 90),
    ],
    "the job's rpm, when the spindle is faster than estimated": [
      { cut: { job: { ...job, maxRpm: 270 } }, reading: { rpm: 270 } },
      overrides(150, 120),
      is(150, 110),
    ],
    "the job's rpm under G94, with the same chip": [
      { cut: { job: { ...job, maxRpm: 237.6 } }, reading: G94 },
      SAME,
      is(135, 99),
    ],
    "the machine's feed": [{ machine: { feed: { ...machine.feed, maxMmPerRev: 0.3 } } }, SAME, is(125, 110)],
    "the machine's feed rate": [{ machine: { feed: { ...machine.feed, maxMmPerMin: 79.2 } } }, SAME, is(125, 110)],
    "the chuck's rpm": [{ machine: { chuck: { maxRpm: 252 } } }, SAME, is(150, 105)],
    "the job's rpm": [{ cut: { job: { ...job, maxRpm: 252 } } }, SAME, is(150, 105)],
    "the operation's rpm, with the dial above 100%": [
      { cut: { operation: { ...operation, maxRpm: 264 } }, reading: { speedDialPercent: 110 } },
      SAME,
      is(150, 100),
    ],
    'the top band': [
      { last: overrides(30, 110), claim: { programmed: { rpm: 4000, feedMmPerRev: 0.01 } } },
      overrides(30, 110),
      is(30, 105),
    ],
    'the lowest rpm': [
      { last: overrides(100, 80), claim: { programmed: { rpm: 40, feedMmPerRev: 0.1 } } },
      overrides(100, 80),
      is(100, 90),
    ],
    "a thread's boost ends when it takes the chuck past its rpm": [
      { ...threading, machine: { chuck: { maxRpm: 250 } } },
      NEUTRAL,
      is(100, 100),
    ],
    "and when it takes the spindle past the job's rpm": [{ ...threading, jobMaxRpm: 250 }, NEUTRAL, is(100, 100)],
    "so does that boost in a later cut, past the job's rpm": [
      { threadSpeedPercent: 110, cut: { job: { ...job, maxRpm: 250 } } },
      SAME,
      is(150, 100),
    ],
    'under G94 the spindle slows no further once the lowest feed is too much for the tool': [
      { ...atLowestFeed, reading: G94 },
      overrides(100, 70),
      is(100, 80),
    ],
    'the peak load on a return to the programmed depth': [
      { claim: { returnForceRatio: 1.8 } },
      SAME,
      (ruling) => Math.abs(loadOnReturn(ruling, 1.8) - 150) < 0.1,
    ],
    'the peak load, of which a lossy drive leaves less for the cut': [
      { machine: { spindle: { ...machine.spindle, efficiency: 0.8 } }, claim: { returnForceRatio: 1.44 } },
      SAME,
      (ruling) => Math.abs(loadOnReturn(ruling, 1.44 / 0.8) - 150) < 0.1,
    ],
    'the peak load, by the force law for the feed that is asked': [
      {
        cut: { tool: { ...tool, laws: { force: [lightAtFineFeeds, tool.laws.force] } } },
        claim: { returnForceRatio: 1.8 },
      },
      SAME,
      (ruling) => Math.abs(loadOnReturn(ruling, 1.8) - 150) < 0.1,
    ],
    'a tool with no force law': [{ cut: { tool: { ...tool, laws: {} } } }, SAME, is(30, 110)],
    'a force ratio that is not a number': [{ claim: { returnForceRatio: Number.NaN } }, SAME, is(30, 110)],
  },
  gradual: {
    'feed rises at 40 points a second, and speed at 10': [{}, MORE, is(150.8, 110.2)],
    'feed falls at once, and speed gradually': [{}, overrides(40, 70), is(40, 109.8)],
    'feed does not rise in an overload': [{ overloaded: true }, overrides(200, 110), is(150, 110)],
    'a finish rises by 1% a revolution': [{ cut: finish, reading: { rpm: 120 } }, overrides(200, 110), is(150.04, 110)],
    'a finish falls as slowly': [{ cut: finish, reading: { rpm: 120 } }, overrides(40, 110), is(149.96, 110)],
    'a finish changes by at most 5% a second': [
      { cut: finish, reading: { rpm: 3000 } },
      overrides(40, 110),
      is(149.9, 110),
    ],
    'a finish gives way to an overload': [{ cut: finish, overloaded: true }, overrides(40, 70), is(40, 109.8)],
    'under G94 it is the chip that changes gradually': [
      { reading: G94 },
      overrides(200, 70),
      is((150 * 109.8) / 110 + 0.8, 109.8),
    ],
  },
  soundData: {
    'doubt ends a boost': [{ doubted: true }, MORE, is(100, 100)],
    'doubt freezes a reduction': [{ doubted: true, last: overrides(60, 80) }, MORE, is(60, 80)],
  },
  readBack: {
    'a command stays near what the machine follows': [
      { followed: { feedMaxPercent: 120, speedPercent: { min: 95, max: 105 } } },
      SAME,
      is(120, 105),
    ],
    'under G94 the chip does not grow for a speed that is held back': [
      { reading: G94, followed: { feedMaxPercent: 200, speedPercent: { min: 95, max: 104.5 } } },
      SAME,
      is(142.5, 104.5),
    ],
    'so does a lower speed': [
      { last: overrides(100, 80), followed: { feedMaxPercent: 120, speedPercent: { min: 95, max: 105 } } },
      overrides(100, 80),
      is(100, 95),
    ],
  },
  spindleFirst: {
    'no feasible setting gives the lowest feed, and no more speed': [{ infeasible: true }, MORE, is(30, 110)],
    "the lowest feed is the machine's, where that is higher": [
      { infeasible: true, claim: { programmed: { rpm: 240, feedMmPerRev: 0.1 } } },
      SAME,
      is(50, 110),
    ],
    'a lasting overload requests a feed hold': [{ holdWanted: true }, SAME, ({ command }) => command.feedHold],
  },
  leaveSafe: {
    'a stop leaves no boost': [{ stopping: true }, MORE, is(100, 100)],
    'a stop keeps a reduction': [{ stopping: true, last: overrides(60, 80) }, MORE, is(60, 80)],
    'no watchdog, no boost': [{ canBoost: false }, MORE, is(100, 100)],
  },
};

test('the ten rules each have stories', () => {
  assert.equal(Object.keys(RULES).length, 10);
  assert.deepEqual(Object.keys(STORIES).sort(), Object.keys(RULES).sort());
});

for (const [rule, stories] of Object.entries(STORIES)) {
  const { [rule]: _, ...otherRules } = RULES;
  for (const [name, [changes, proposal, holds]] of Object.entries(stories)) {
    test(`${rule}: ${name}`, () => {
      const ruling = guard(proposal, situation(changes));
      assert.ok(holds(ruling), JSON.stringify(ruling));
      assert.ok(!holds(applyRules(otherRules, proposal, situation(changes))), 'the story passes without its rule');
    });
  }
}

test('a sound proposal passes untouched, also with the dials at 90%', () => {
  const ruling = guard(SAME, situation({ reading: { feedDialPercent: 90, speedDialPercent: 90 } }));
  assert.deepEqual(ruling, { command: SAME, write: true, overruledBy: undefined });
});

test("a thread's boost ends at a stop, in doubt, and for the operator once the pass is over", () => {
  const speed = (changes) =>
    guard(MORE, situation({ threadSpeedPercent: 110, ...changes })).command.speedOverridePercent;
  assert.equal(speed({ stopping: true }), 100);
  assert.equal(speed({ doubted: true, reading: { synchronised: true } }), 100);
  assert.equal(speed({ reading: { adaptiveEnabled: false } }), 100);
  assert.equal(speed({ reading: { adaptiveEnabled: false, synchronised: true } }), 110);
});

test('under G94 two rules that both end a boost lower the feed only once', () => {
  const blind = situation({ claim: null, doubted: true, last: overrides(112, 110), reading: G94 });
  assert.deepEqual(guard(NEUTRAL, blind).command, NEUTRAL);
});

test('with no feasible setting a finish comes down slowly, unless the spindle is overloaded', () => {
  const feed = (overloaded) =>
    guard(overrides(30, 110), situation({ cut: finish, infeasible: true, overloaded, reading: { rpm: 120 } })).command
      .feedOverridePercent;
  assert.deepEqual([feed(false), feed(true)], [149.96, 30]);
});

test('under G94 feed does not give way to a lower speed that the override range rules out', () => {
  const fixedSpeed = ranges({ min: 30, max: 200 }, { min: 100, max: 100 });
  const overLimit = { machine: fixedSpeed, cut: { job: { ...job, maxRpm: 235 } }, last: NEUTRAL, reading: G94 };
  assert.deepEqual(guard(NEUTRAL, situation(overLimit)).command, NEUTRAL);
});

test('under G94 the spindle may slow at the lowest feed while the tool takes the chip, and under G95 it always may', () => {
  const command = (changes) => guard(overrides(60, 70), situation({ ...atLowestFeed, ...changes })).command;
  assert.deepEqual(command({ last: overrides(100, 90), reading: G94 }), overrides(100, 89.8));
  assert.deepEqual(command({ reading: { feedDialPercent: 150 } }), overrides(100, 79.8));
});

test("a thread's boost outlasts an rpm that wavers at the limit", () => {
  const reading = { synchronised: true, rpm: 264 * RPM_SLACK };
  const wavering = situation({ ...threading, machine: { chuck: { maxRpm: 264 } }, reading });
  assert.deepEqual(guard(NEUTRAL, wavering).command, overrides(100, 110));
});

test('past its claim a reduction ends below 70% of the load limit, fades up to the limit, and stays above it', () => {
  const after = (loadPercent) =>
    guard(NEUTRAL, situation({ claim: null, last: overrides(50, 80), reading: { loadPercent } })).command;
  const [fading, staying] = [overrides(50.8, 80.2), overrides(50, 80)];
  assert.deepEqual([31.4, 31.5, 45, 45.1].map(after), [NEUTRAL, fading, fading, staying]);
});

test('a load in doubt does not lower the feed of a move that has yet to settle', () => {
  const wild = { claim: null, unsettled: true, doubted: true, last: NEUTRAL, reading: { loadPercent: 3000 } };
  assert.deepEqual(guard(NEUTRAL, situation(wild)).command, NEUTRAL);
});

test('a proposal that makes no sense is taken as the last command without its boost', () => {
  const reduced = situation({ last: overrides(60, 80), reading: G94 });
  for (const proposal of [overrides(Number.NaN, 100), overrides(100, Infinity), overrides(0, 0), overrides(-50, -100)])
    assert.deepEqual(guard(proposal, reduced).command, overrides(60, 80));
  assert.deepEqual(guard(overrides(1, 1), situation({ last: NEUTRAL })).command, overrides(30, 99.8));
});

test('a rule is named when it moves the overrides by more than half the step of a register', () => {
  const rules = { stop: (verdict) => ({ ...verdict, feedOverridePercent: 0, speedOverridePercent: 100 }) };
  const named = (feed, speed) => applyRules(rules, overrides(feed, speed), situation()).overruledBy;
  assert.deepEqual([named(0.05, 100), named(0.051, 100), named(0.04, 100.04)], [undefined, 'stop', 'stop']);
});

test('the ruling names the strongest rule that acted', () => {
  assert.equal(guard(MORE, situation({ reading: { alarm: true } })).overruledBy, 'operator');
});

test('doubt or a stop outside a feed move gives neutral', () => {
  for (const changes of [{ doubted: true }, { stopping: true }]) {
    const still = situation({ ...changes, claim: null, last: overrides(60, 80), reading: { feedMove: false } });
    assert.deepEqual(guard(MORE, still).command, NEUTRAL);
  }
});

const REDUCED = overrides(60, 80);
const fineFeedAt = (rpm) => ({ programmed: { rpm, feedMmPerRev: 0.1 } });
const rpmLimit = (maxRpm) => ({ job: { ...job, maxRpm } });
const follows = (min, max) => ({ feedMaxPercent: 200, speedPercent: { min, max } });
const infeasible = { infeasible: true, claim: fineFeedAt(240) };

/** Where a rule stops: the situation, the proposal, and the feed and speed that must come of them. */
const BOUNDS = {
  'doubt lets feed fall': [{ doubted: true, last: REDUCED }, overrides(40, 80), 40, 80],
  'doubt ends a boost outside a feed move too': [{ doubted: true, reading: { feedMove: false } }, SAME, 100, 100],
  'a braking spindle is no overload': [
    { claim: null, unsettled: true, last: NEUTRAL, reading: { loadPercent: -5 } },
    NEUTRAL,
    100,
    100,
  ],
  'a speed boost that is about to end does not make a heavy cut seem light': [
    { claim: null, last: overrides(50, 120), reading: { loadPercent: 50, rpm: 1800 } },
    NEUTRAL,
    50,
    100,
  ],
  'a sag lowers no feed outside a claim': [{ claim: null, infeasible: true, last: NEUTRAL }, NEUTRAL, 100, 100],
  'no speed override where threads are not reported, even for an rpm limit': [
    { canChangeSpeed: false, last: NEUTRAL, cut: rpmLimit(200) },
    NEUTRAL,
    100,
    100,
  ],
  "a thread's reduced speed stays, even past an rpm limit": [
    { ...threading, threadSpeedPercent: 90, last: overrides(100, 90), machine: { chuck: { maxRpm: 200 } } },
    NEUTRAL,
    100,
    90,
  ],
  "under G94 the end of a thread's boost leaves its feed at neutral": [
    { ...threading, machine: { chuck: { maxRpm: 250 } }, reading: { ...G94, synchronised: true } },
    NEUTRAL,
    100,
    100,
  ],
  'a program below the lowest rpm is not boosted up to it': [
    { last: NEUTRAL, claim: fineFeedAt(30) },
    NEUTRAL,
    100,
    100,
  ],
  'under G94 a speed that is raised to the lowest rpm brings no more feed': [
    { last: overrides(100, 80), claim: fineFeedAt(40), reading: G94 },
    overrides(100, 80),
    100,
    90,
  ],
  'an rpm that reads high lowers no speed': [{ cut: rpmLimit(270), reading: { rpm: 275 } }, SAME, 150, 110],
  'nor does it bar the way back to neutral': [
    { last: REDUCED, cut: rpmLimit(240), reading: { rpm: 245 } },
    overrides(60, 100),
    60,
    80.2,
  ],
  "under G94 a speed that has yet to be reached gives the tool's feed no room": [
    { cut: weakTool, reading: { ...G94, rpm: 192, speedOverridePercent: 100 } },
    SAME,
    100,
    110,
  ],
  'under G94 a stopped spindle leaves the lowest feed': [{ reading: { ...G94, rpm: 0 } }, SAME, 30, 110],
  'a chip that is too thick at the lowest feed keeps no boost': [
    { ...atLowestFeed, last: overrides(100, 110), reading: { ...G94, feedDialPercent: 150 } },
    NEUTRAL,
    100,
    109.8,
  ],
  'nor does it keep the spindle past an rpm limit': [
    { ...atLowestFeed, cut: { ...weakTool, ...rpmLimit(180) }, reading: G94 },
    overrides(100, 80),
    100,
    75,
  ],
  'under G94 a feed meant for a speed that is yet to come is scaled to the present one': [
    { last: NEUTRAL, reading: G94 },
    overrides(96, 120),
    80.16,
    100.2,
  ],
  'a machine stuck above neutral is still sent neutral': [
    { last: NEUTRAL, followed: follows(115, 125) },
    NEUTRAL,
    100,
    100,
  ],
  'so is one stuck below': [{ last: NEUTRAL, followed: follows(65, 75) }, NEUTRAL, 100, 100],
  'with no feasible setting a lower proposal stands': [infeasible, overrides(40, 70), 40, 109.8],
  'and feed does not rise to the lowest': [{ ...infeasible, last: overrides(40, 80) }, REDUCED, 40, 80],
  'an overloaded finish with no feasible setting gets the lowest feed': [
    { ...infeasible, cut: finish, overloaded: true },
    SAME,
    50,
    110,
  ],
  'a proposal that is not a number ends a feed boost': [{}, overrides(Number.NaN, 110), 100, 109.8],
  'the last bits of arithmetic are dropped': [{ last: NEUTRAL }, overrides(100 + 1e-12, 100 - 1e-12), 100, 100],
};

for (const [name, [changes, proposal, feed, speed]] of Object.entries(BOUNDS))
  test(name, () => assert.deepEqual(guard(proposal, situation(changes)).command, overrides(feed, speed)));
