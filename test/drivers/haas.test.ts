import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { test } from 'node:test';
import { parse } from 'yaml';
import { withFaults } from '../../hil-sim/servers/faults.ts';
import { haas } from '../../hil-sim/servers/haas.ts';
import { runDaemon } from '../../src/cli/daemon/daemon.ts';
import { InputError } from '../../src/config/input-error.ts';
import { loadMachine } from '../../src/config/machine.ts';
import { shippedPath } from '../../src/config/shipped.ts';
import { NEUTRAL } from '../../src/drivers/driver.ts';
import { heavyCut, latheClock, runCut } from './grbl-cut.ts';
import { tapped } from './grbl-support.ts';
import { assertNear, attempt, failsWith, host, open, servedDevice, stillPanel } from './support.ts';

const CUTTING = { cycleRunning: true, feedHold: false, alarm: false, toolNumber: 3, rpm: 800, loadPercent: 37.5 };

const device = (t, speaker, keys) => servedDevice(t, 'haas-tcp', speaker, keys);

/** Before the control answers its nth query, `interject(n, query)` may give a reply that someone else asked for. */
const crowded = (control, interject) => (send) => {
  const hear = control(send);
  let queries = 0;
  return (bytes) => {
    const reply = interject(queries++, String(bytes));
    if (reply) send(Buffer.from(`>${reply}\r\n`));
    setImmediate(hear, bytes);
  };
};

test('it reads load, rpm, tool and state, and sends nothing but Q queries', async (t) => {
  const panel = stillPanel(CUTTING);
  const wire = tapped(haas(panel));
  const driver = open(t, await device(t, wire.speaker));
  for (const changes of [
    {},
    { cycleRunning: false },
    { cycleRunning: false, feedHold: true },
    { cycleRunning: false, alarm: true },
  ]) {
    panel.sample = { ...CUTTING, ...changes };
    assert.deepEqual(await driver.read(), panel.sample);
    await driver.write(NEUTRAL);
  }
  assert.match(wire.heard, /^(\?Q\d{3}( \d+)?\r\n)+$/);
  assert.deepEqual(new Set(Object.keys(driver.rawSignals())), driver.capabilities.signals);
  assert.equal(driver.rawSignals().loadPercent.raw, 'MACRO, 37.500000');
});

test('a control that counts 8192 for full load needs its divisor, and says so', async (t) => {
  const control = haas(stillPanel(CUTTING), { classic: true });
  const unscaled = open(t, await device(t, control));
  await failsWith(unscaled.read(), /reads 3072.*loadDivisor: 81\.92/);
  assert.equal(unscaled.rawSignals().loadPercent.raw, 'MACRO, 1098, 3072.000000');
  assertNear((await open(t, await device(t, control, { loadDivisor: 81.92 })).read()).loadPercent, 37.5);
});

test("another client's reply is never taken, wherever in a round it falls", async (t) => {
  const foreign = [
    'MACRO, 55.000000',
    'MODEL, SIMULATED',
    'SOFTWARE VERSION, 1',
    'STATUS, BUSY',
    'UNKNOWN',
    'MODE, MEM',
  ];
  const cases = foreign.flatMap((reply) => [0, 1, 2, 3, 4, 5].map((at) => ({ reply, at })));
  await Promise.all(
    cases.map(async ({ reply, at }) => {
      const control = crowded(haas(stillPanel(CUTTING)), (index) => index === at && reply);
      const driver = open(t, await device(t, control));
      // One stray reply may spoil a few rounds, but no value.
      assert.deepEqual((await attempt(driver.read())) ?? (await driver.read()), CUTTING, `${reply} before query ${at}`);
    }),
  );
});

test('beside a client that polls another variable, every sample is right', async (t) => {
  const connection = await device(t, haas(stillPanel(CUTTING)));
  const driver = open(t, connection);
  const other = connect({ host, port: connection.port, noDelay: true }).on('error', () => {});
  t.after(() => other.destroy());
  other.resume();
  let samples = 0;
  for (let turn = 0; turn < 60; turn++) {
    if (turn % 2) setImmediate(() => other.write('?Q600 100\n'));
    const sample = await attempt(driver.read());
    if (sample) assert.deepEqual(sample, CUTTING, `sample ${samples++}`);
  }
  assert.ok(samples > 30);
});

test('a client that never stops, and a control that stays busy, are named', async (t) => {
  const always = (reply) => crowded(haas(stillPanel(CUTTING)), (_, query) => query.includes('3027') && reply);
  await failsWith(open(t, await device(t, always('MACRO, 55.0'))).read(), /stop any other program/);
  await failsWith(open(t, await device(t, always('STATUS, BUSY'))).read(), /too busy/);
  await failsWith(open(t, await device(t, () => () => {}, { timeoutMs: 50 })).read(), /Setting 143|not open/);
});

test('with late and lost replies, no value is an old one or that of another variable', async (t) => {
  let stamp = 0;
  const read = () => ({ toolNumber: ++stamp, rpm: 1e6 + stamp, loadPercent: -stamp / 1000 });
  const faults = { seed: 2, latePercent: 2, lateMs: 45, dropPercent: 1, splitPercent: 1 };
  const driver = open(t, await device(t, withFaults(haas({ read, write() {} }), faults), { timeoutMs: 30 }));
  let failures = 0;
  for (let samples = 0; samples < 40; ) {
    const before = stamp;
    const sample = await attempt(driver.read());
    if (!sample) assert.ok(++failures < 500);
    else {
      samples++;
      const stamps = [sample.toolNumber, sample.rpm - 1e6, Math.round(-1000 * sample.loadPercent)];
      assert.ok(stamps[0] > before, `read ${stamps} after ${before}`);
      assert.deepEqual(stamps, [stamps[0], stamps[0] + 1, stamps[0] + 2]);
    }
  }
  assert.ok(failures > 0);
});

test('in monitor mode the controller reports the load of the simulated lathe', async (t) => {
  const cut = heavyCut({ control: { periodMs: 500 } });
  const driver = open(t, await device(t, haas(cut.lathe)), cut.scenario.machine);
  const { steps, range } = await runCut(cut, driver, latheClock(cut.lathe), { mode: 'monitor' });
  const settled = steps.filter(({ alongMm }) => (alongMm > 2 && alongMm < 7) || alongMm > 12);
  for (const { report, loadPercent } of settled) assertNear(report.loadPercent, loadPercent, 3);
  assert.ok(settled.length > 15 && range('loadPercent', 12)[0] > 95);
  assert.deepEqual(range('feedPercent'), [100, 100]);
});

test('control mode is refused before anything is sent', async (t) => {
  const wire = tapped(haas(stillPanel(CUTTING)));
  const profile = loadMachine(shippedPath('config', 'machines', 'haas.yaml'));
  const machine = { ...profile, connection: { ...profile.connection, ...(await device(t, wire.speaker)) } };
  await assert.rejects(
    runDaemon({ machine, job: heavyCut().scenario.job, mode: 'control' }),
    (error) => error instanceof InputError && /--mode monitor/.test(error.message),
  );
  assert.equal(wire.heard, '');
});

test('every connection in docs/serial-protocols.md is valid', (t) => {
  const page = readFileSync(shippedPath('docs', 'serial-protocols.md'), 'utf8');
  const connections = page
    .split('```yaml')
    .slice(1)
    .map((text) => parse(text.split('```')[0]).connection);
  assert.ok(connections.length > 2);
  for (const connection of connections) assert.ok(open(t, connection).capabilities.signals.has('rpm'));
});
