// Real LinuxCNC, with simulated axes, spindle and load. What the machine did is judged from its own pins, recorded on
// every servo period, and never from what Turnwise says of itself.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { assertNear } from '../drivers/support.ts';
import { until } from '../support/cli.ts';
import { HERE, kill, startLathe } from './linuxcnc/lathe.ts';

const lacking =
  (!existsSync('/usr/bin/linuxcnc') && "Debian's linuxcnc-uspace is not installed") ||
  (process.getuid() !== 0 && 'only root can give LinuxCNC namespaces of its own');
if (lacking && process.env.CI === 'true') throw new Error(`Cannot test against LinuxCNC: ${lacking}`);
const options = { skip: lacking, timeout: 170_000 };

const PROFILE = 'config/machines/linuxcnc.yaml';
const PART = readFileSync(join(HERE, 'part.ngc'), 'utf8');
const FEED = 2;
const RAPID_MM_PER_S = 100;
/** G96 S150 at a diameter of 80 mm. */
const ROUGH_RPM = 150_000 / (Math.PI * 80);
const FACE_Z_MM = -43;

/** The part's set-up, as far as its first move, and then these blocks. */
const program = (...blocks) => `${PART.slice(0, PART.indexOf('G0 '))}${blocks.join('\n')}\nM2\n`;
const from = (zMm) => [`G0 X90 Z${zMm}`, 'G4 P0.2', 'G0 X80'];
const LIGHT_CUT = program(...from(-41), 'G95 F0.25', 'G1 Z-120');

const feedPercent = ({ velocity, rpm }) => (100 * 60 * velocity) / rpm / 0.25;
const speedPercent = ({ rpmCommand }) => (100 * rpmCommand) / ROUGH_RPM;
const feeding = (sample) => sample.motionType === FEED;
const boosted = (sample) => feeding(sample) && feedPercent(sample) > 130 && speedPercent(sample) > 105;
const sorted = (samples, figure) => samples.map(figure).sort((a, b) => a - b);
const median = (samples, figure) => sorted(samples, figure)[samples.length >> 1];
const highest = (samples, figure) => sorted(samples, figure).at(-1);
const between = (samples, startZMm, endZMm) =>
  samples.filter((sample) => feeding(sample) && sample.z - FACE_Z_MM < startZMm && sample.z - FACE_Z_MM > endZMm);
const onLine = (samples, text, words) =>
  samples.filter(({ line }) => line === 1 + text.split('\n').findIndex((block) => block.includes(words)));
const jsonLines = ({ output }, fromIndex = 0) =>
  output
    .slice(fromIndex)
    .split('\n')
    .slice(0, -1)
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));

function assertAll(samples, figure, expected, tolerance = 0.2) {
  assert.ok(samples.length > 0);
  const values = sorted(samples, figure);
  for (const value of [values[0], values.at(-1)]) assertNear(value, expected, tolerance);
}

/** The samples of each feed move. */
function passes(samples) {
  const found = [];
  samples.forEach((sample, index) => {
    if (!feeding(sample)) return;
    if (index === 0 || !feeding(samples[index - 1])) found.push([]);
    found.at(-1).push(sample);
  });
  return found;
}

async function awaitHeartbeat(lathe) {
  const { beat } = await lathe.next(() => true);
  await lathe.next((sample) => sample.beat !== beat);
}

/** Kills the heartbeat's source during a boost. It gives the time from the last heartbeat to the end of the boost. */
async function assertBoostEnds(lathe, killSource) {
  await lathe.next(boosted);
  // An axis reaches its feed in less time than lies between two heartbeats, and the last one has to find it there.
  await awaitHeartbeat(lathe);
  await killSource();
  const deadMs = await lathe.nowMs();
  const later = await lathe.during(deadMs + 250, 500);
  assertAll(later, feedPercent, 100, 1);
  assertAll(later, speedPercent, 100);
  const samples = lathe.samples.slice(0, later.at(-1).ms);
  const lastBeat = samples.findLast((sample) => sample.beat !== samples.at(-1).beat);
  const lastBoost = samples.findLast((sample) => feedPercent(sample) > 101 || speedPercent(sample) > 100.2);
  assert.ok(feedPercent(lastBeat) > 110, 'there was a boost to end');
  assert.ok(lastBoost.ms - lastBeat.ms <= 250, `the boost outlived the heartbeat by ${lastBoost.ms - lastBeat.ms} ms`);
  return lastBoost.ms - lastBeat.ms;
}

async function startGateway(t, lathe, command) {
  const gateway = lathe.node(join(HERE, 'gateway.ts'), PROFILE);
  t.after(() => kill(gateway));
  const ask = (asked) => gateway.child.stdin.write(`${JSON.stringify(asked)}\n`);
  ask(command);
  await awaitHeartbeat(lathe);
  return {
    ask,
    kill: () => kill(gateway),
    reports: () => jsonLines(gateway),
    /** The first report from now on that passes the check. */
    report(check) {
      const seen = gateway.output.lastIndexOf('\n') + 1;
      return until(() => jsonLines(gateway, seen).find(check), String(check));
    },
  };
}

describe('turnwise run controls LinuxCNC', options, () => {
  let lathe;
  before(async () => {
    lathe = await startLathe();
  });
  after(() => lathe?.stop());

  async function startDaemon(t) {
    const flags = ['--machine', PROFILE, '--job', join(HERE, 'job.yaml'), '--mode', 'control', '--mqtt', 'off'];
    const daemon = lathe.node('src/cli/main.ts', 'run', ...flags);
    t.after(() => kill(daemon));
    await awaitHeartbeat(lathe);
    return daemon;
  }

  test('turnwise check --write passes', async () => {
    const check = lathe.node('src/cli/main.ts', 'check', '--machine', PROFILE, '--write', '--seconds', '1');
    const [status] = await check.ended;
    assert.equal(status, 0, check.output);
  });

  test('a part with G96, G95 and G76', async (t) => {
    const daemon = await startDaemon(t);
    const samples = await (await lathe.run(PART)).ended();
    const rough = onLine(samples, PART, '(rough)');

    await t.test('feed is raised in the light cut', (t) => {
      const light = between(rough, -6, -15);
      t.diagnostic(`feed ${median(light, feedPercent)}%, speed ${median(light, speedPercent)}%`);
      assert.ok(median(light, feedPercent) > 130);
      assert.ok(highest(light, feedPercent) < 151);
    });

    await t.test('feed is lowered in the heavy cut, and the load held at its limit', (t) => {
      const heavy = between(rough, -17, -23);
      const load = ({ load }) => load;
      t.diagnostic(`feed ${median(heavy, feedPercent)}%, load ${median(heavy, load)}%, peak ${highest(rough, load)}%`);
      assert.ok(median(heavy, feedPercent) < 75);
      assertNear(median(heavy, load), 86, 4);
    });

    await t.test('every pass of the thread runs at the programmed speed and pitch', () => {
      const thread = onLine(samples, PART, '(thread)');
      assert.equal(passes(thread).length, 3);
      assertAll(thread, ({ rpmCommand }) => rpmCommand, 700, 0);
      for (const pass of passes(thread)) {
        assertAll(pass, ({ rpm }) => rpm, 700, 5);
        const [early, late] = [pass[300], pass.at(-300)];
        assertNear((early.z - late.z) / (((late.ms - early.ms) * 700) / 60_000), 1.5, 0.005);
      }
    });

    await t.test('there is no false alarm', () => {
      // A busy computer does make data late, and the collar does overload the spindle for a moment.
      const alarms = jsonLines(daemon).filter(({ type }) => type === 'alarm');
      assert.deepEqual(
        alarms.filter(({ kind }) => !['staleData', 'overload'].includes(kind)),
        [],
      );
    });
  });

  test('a dial that is turned down stays down', async (t) => {
    await startDaemon(t);
    await lathe.run(LIGHT_CUT);
    for (const [dial, figure] of [
      ['feedDial', feedPercent],
      ['speedDial', speedPercent],
    ]) {
      await lathe.next(boosted);
      await lathe.press(dial, 0.6);
      const { ms } = await lathe.next((sample) => figure(sample) < 60.5);
      const later = await lathe.during(ms, 1500);
      assert.ok(later.every(feeding) && highest(later, figure) < 60.5, `${dial} gave ${highest(later, figure)}%`);
      assert.equal((await lathe.press('state'))[dial], 0.6);
      await lathe.press(dial, 1);
    }
  });

  test('after kill -9 nothing stays above 100%, and a restarted daemon is in control again', async (t) => {
    const daemon = await startDaemon(t);
    await lathe.run(LIGHT_CUT);
    t.diagnostic(`the boost ended ${await assertBoostEnds(lathe, () => kill(daemon))} ms after the last heartbeat`);
    await startDaemon(t);
    await lathe.next(boosted);
  });

  test('after kill -9 a reduction lasts until its feed move ends, and slows no rapid', async (t) => {
    const daemon = await startDaemon(t);
    const text = program('G95 F0.25', ...from(-16), 'G1 Z-21.5', 'G0 X100', 'G0 Z30', 'G0 X80', 'G1 Z28');
    const run = await lathe.run(text);
    const cut = await lathe.next((sample) => feeding(sample) && sample.z - FACE_Z_MM < -18);
    await kill(daemon);
    const samples = (await run.ended()).filter(({ ms }) => ms > cut.ms);
    const [heavy, next] = passes(samples);
    assert.ok(highest(heavy, feedPercent) < 75);
    assertNear(
      highest(onLine(samples, text, 'G0 Z30'), ({ velocity }) => velocity),
      RAPID_MM_PER_S,
      0.01,
    );
    assertNear(median(next, feedPercent), 100, 0.2);
    assertAll(next, speedPercent, 100);
  });
});

describe("LinuxCNC's side, with a gateway that asks for anything", options, () => {
  const BOOST = { feedOverridePercent: 150, speedOverridePercent: 120 };
  const AIR_CUT = program('G0 X80 Z30', 'G95 F0.25', 'G1 Z200');
  let lathe;
  before(async () => {
    lathe = await startLathe();
  });
  after(() => lathe?.stop());

  test("overrides multiply the dials, and it reports both, with positions in the part's coordinates", async (t) => {
    const gateway = await startGateway(t, lathe, { feedOverridePercent: 140, speedOverridePercent: 110 });
    await lathe.press('feedDial', 0.5);
    await lathe.press('speedDial', 0.8);
    await lathe.run(AIR_CUT);
    const rpm = ROUGH_RPM * 0.8 * 1.1;
    const sample = await lathe.next((now) => feeding(now) && Math.abs(now.rpm - rpm) < 0.01);
    const settled = await lathe.during(sample.ms + 300, 100);
    const report = await gateway.report((now) => Math.abs(now.feedMmPerMin - rpm * 0.25 * 0.5 * 1.4) < 0.1);
    await lathe.press('feedDial', 1);
    await lathe.press('speedDial', 1);
    assertNear(median(settled, feedPercent), 70, 0.2);
    const { heartbeat: _heartbeat, feedMmPerMin: _feed, loadPercent, zMm, zLoadPercent, ...rest } = report;
    assertNear(loadPercent, 3, 3);
    assertNear(zMm, sample.z - FACE_Z_MM + 2, 3);
    assert.equal(zLoadPercent, undefined);
    assert.deepEqual(rest, {
      ...{ cycleRunning: true, feedMove: true, synchronised: false, feedHold: false, alarm: false, newEdge: false },
      ...{ adaptiveEnabled: true, constantSurfaceSpeed: true, feedPerRev: true, spindleAtSpeed: true },
      ...{ rpm: Math.round(rpm), xDiameterMm: 80, toolNumber: 1, partCount: 0 },
      ...{ feedDialPercent: 50, speedDialPercent: 80, feedOverridePercent: 140, speedOverridePercent: 110 },
    });
  });

  test('G76, G33 and G33.1 are reported, and keep the programmed speed', async (t) => {
    const gateway = await startGateway(t, lathe, BOOST);
    const cycles = ['G76 P1.5 Z14 I-2 J0.9 K1.8 R1', 'G33 Z12 K1.5', 'G33.1 Z15 K1.5'];
    for (const cycle of cycles) {
      const seen = gateway.reports().length;
      const text = program('G97 S600', 'G0 X20 Z22', 'G95 F0.25', 'G1 Z21', 'G0 Z20', cycle, 'G0 X30');
      const samples = await (await lathe.run(text)).ended();
      const rpm = ({ rpmCommand }) => Math.abs(rpmCommand);
      assertNear(highest(onLine(samples, text, 'G1 Z21'), rpm), 720, 0.01);
      assertAll(onLine(samples, text, cycle), rpm, 600, 0);
      const reports = gateway.reports().slice(seen);
      const cutting = reports.filter(({ xDiameterMm, zMm }) => xDiameterMm < 21 && zMm < 18.5 && zMm > 16);
      const inPass = cutting.filter(({ feedMmPerMin }) => feedMmPerMin < 1000);
      assert.ok(inPass.length > 0 && inPass.every(({ synchronised }) => synchronised), cycle);
      assert.ok(reports.some(({ feedMove, synchronised }) => feedMove && !synchronised));
      assert.equal(reports.at(-1).synchronised, false);
    }
  });

  test('what each feed mode allows, and no mode slows a rapid', async (t) => {
    const gateway = await startGateway(t, lathe, {});
    for (const [asked, givenByMode] of [
      [400, { 'M52 P1 G95 F0.25': 150, 'M52 P1 G94 F150': 100, 'M50 P0 G95 F0.25': 100 }],
      [40, { 'M52 P1 G95 F0.25': 40, 'M52 P1 G94 F150': 40, 'M52 P0 G95 F0.25': 40, 'M52 P0 G94 F150': 100 }],
    ]) {
      gateway.ask({ feedOverridePercent: asked });
      const moves = Object.keys(givenByMode).flatMap((modes, n) => [modes, `G1 Z${50 * n + 1}`, `G0 Z${50 * n + 50}`]);
      const text = program('G97 S600', 'G0 X20 Z0', ...moves);
      const seen = gateway.reports().length;
      const samples = await (await lathe.run(text)).ended();
      const reports = gateway.reports().slice(seen);
      Object.entries(givenByMode).forEach(([modes, given], n) => {
        const feeds = reports.filter(({ feedMove, zMm }) => feedMove && Math.round(zMm / 50) === n);
        assert.deepEqual(
          {
            modes,
            given: Math.round(median(onLine(samples, text, moves[3 * n + 1]), feedPercent)),
            readBack: median(feeds, (report) => report.feedOverridePercent),
            rapid: Math.round(highest(onLine(samples, text, moves[3 * n + 2]), ({ velocity }) => velocity)),
          },
          { modes, given, readBack: given, rapid: RAPID_MM_PER_S },
        );
      });
    }
  });

  test("a boost passes neither G96's D nor the INI file's top speed", async (t) => {
    await startGateway(t, lathe, BOOST);
    for (const [spindle, topRpm] of [
      ['G96 S150 D650 M4', 650],
      ['G97 S850', 900],
    ]) {
      const samples = await (await lathe.run(program(spindle, 'G0 X80 Z30', 'G95 F0.25', 'G1 X74'))).ended();
      assertNear(
        highest(samples.filter(feeding), ({ rpmCommand }) => Math.abs(rpmCommand)),
        topRpm,
        0.01,
      );
    }
  });

  test('a requested feed hold lasts until the operator resumes', async (t) => {
    const gateway = await startGateway(t, lathe, {});
    await lathe.run(AIR_CUT);
    await lathe.next(feeding);
    gateway.ask({ feedHold: true });
    await gateway.report(({ feedHold }) => feedHold);
    const { ms } = await lathe.next(({ velocity }) => velocity === 0);
    gateway.ask({});
    assertAll(await lathe.during(ms, 500), feedPercent, 0, 0);
    await lathe.press('resume');
    await lathe.next((sample) => feedPercent(sample) > 99);
  });

  test('bad requests are refused, and one stray write boosts nothing', async () => {
    await lathe.run(AIR_CUT);
    const { ms } = await lathe.next((sample) => feeding(sample) && feedPercent(sample) > 99);
    const exchanges = [
      ['0001 0000 0002 01 2b', '0001 0000 0003 01 ab 01'],
      ['0002 0000 0006 01 04 000f 0002', '0002 0000 0003 01 84 02'],
      ['0003 0000 0009 01 10 0000 0004 08 0001', '0003 0000 0003 01 90 03'],
      ['4745 5420 2f20 4854 5450', ''],
      ['0004 0000 000f 01 10 0000 0004 08 7777 05dc 04b0 0000', '0004 0000 0006 01 10 0000 0004'],
    ].map((pair) => pair.map((hex) => hex.replaceAll(' ', '')));
    const client = lathe.node(join(HERE, 'bad-client.ts'), ...exchanges.map(([request]) => request));
    await client.ended;
    assert.equal(client.output, exchanges.map(([, reply]) => `${reply}\n`).join(''));
    assertAll(await lathe.during(ms + 100, (await lathe.nowMs()) - ms + 200), feedPercent, 100);
  });

  test('with the enable signal off there is no boost, though the heartbeat goes on', async (t) => {
    const gateway = await startGateway(t, lathe, BOOST);
    await lathe.run(AIR_CUT);
    await lathe.next(boosted);
    await lathe.press('halcmd', 'sets', 'turnwise-enable', '0');
    const later = await lathe.during((await lathe.nowMs()) + 20, 600);
    await gateway.report(({ adaptiveEnabled }) => adaptiveEnabled === false);
    await lathe.press('halcmd', 'sets', 'turnwise-enable', '1');
    assertAll(later, feedPercent, 100, 1);
    assertAll(later, speedPercent, 100);
    await lathe.next(boosted);
  });

  test("a boost ends even if the watchdog's timer has been disabled", async (t) => {
    const gateway = await startGateway(t, lathe, BOOST);
    await lathe.run(AIR_CUT);
    await lathe.next(boosted);
    const widthNs = await lathe.press('halcmd', 'getp', 'tw.beat.out-width-ns');
    await lathe.press('halcmd', 'setp', 'tw.beat.out-width-ns', '2000000000');
    await lathe.next(boosted);
    await gateway.kill();
    const later = await lathe.during((await lathe.nowMs()) + 500, 200);
    await lathe.press('halcmd', 'setp', 'tw.beat.out-width-ns', widthNs.trim());
    assertAll(later, feedPercent, 100, 1);
    assertAll(later, speedPercent, 100);
  });

  // Last, because only a restart of LinuxCNC brings the bridge back.
  test('a boost ends when the bridge itself is killed', async (t) => {
    await startGateway(t, lathe, BOOST);
    await lathe.run(AIR_CUT);
    const endedMs = await assertBoostEnds(lathe, () => lathe.press('killBridge'));
    t.diagnostic(`the boost ended ${endedMs} ms after the last heartbeat`);
  });
});

describe('installing on other lathes', options, () => {
  const addTo = (section, line) => (text) => text.replace(`[${section}]\n`, `[${section}]\n${line}\n`);
  const ownBlend = (text) => `${text}loadrt blend names=own\n`;

  async function assertControlled(t, lathe, blocks, expected) {
    const gateway = await startGateway(t, lathe, { feedOverridePercent: 120 });
    await lathe.run(['G18 G7 G97 S600 M3', ...blocks, 'M2\n'].join('\n'));
    const report = await gateway.report(({ feedMmPerMin }) => Math.abs(feedMmPerMin - expected.feedMmPerMin) < 0.1);
    assertNear(report.xDiameterMm, expected.xDiameterMm, 0.001);
    return report;
  }

  test('in inches, with TWOPASS, a component in common and no load connected', async (t) => {
    const lathe = await startLathe({
      'lathe.ini': (text) => addTo('HAL', 'TWOPASS = on')(text).replace('UNITS = mm', 'UNITS = inch'),
      'lathe.hal': (text) => ownBlend(text).replace('net turnwise-load-percent <= load.percent\n', ''),
    });
    t.after(lathe.stop);
    const blocks = ['G20 G0 X2 Z0', 'G95 F0.01', 'G1 Z-10'];
    const report = await assertControlled(t, lathe, blocks, { feedMmPerMin: 600 * 0.254 * 1.2, xDiameterMm: 50.8 });
    assert.equal(report.loadPercent, -999);
  });

  test("after the screen's own HAL files", async (t) => {
    const lathe = await startLathe({ 'lathe.ini': (text) => text.replace(/HALFILE = turnwise.*\n/, '') });
    t.after(lathe.stop);
    await lathe.press('haltcl', 'turnwise/turnwise.tcl');
    const blocks = ['G21 G92 X6', 'G0 X20 Z0', 'G95 F0.25', 'G1 Z-200'];
    await assertControlled(t, lathe, blocks, { feedMmPerMin: 600 * 0.25 * 1.2, xDiameterMm: 20 });
  });

  for (const [mistake, edits, message] of [
    ['a component in common', { 'lathe.hal': ownBlend }, /loads blend.*TWOPASS/],
    [
      'no encoder',
      { 'lathe.hal': (text) => text.replace(/net rev-per-s.*\n/, '') },
      /spindle\.0\.speed-in is not connected/,
    ],
    ['a percentage for a factor', { 'lathe.ini': (text) => `${text}[TURNWISE]\nMAX_FEED_OVERRIDE = 150\n` }, /1 to 4/],
  ]) {
    test(`${mistake} stops LinuxCNC from starting, and says why`, () =>
      assert.rejects(
        startLathe(edits).then((lathe) => lathe.stop()),
        message,
      ));
  }
});
