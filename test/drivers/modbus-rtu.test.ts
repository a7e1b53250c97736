// RTU through a converter, which needs no pseudo-terminal. test/interop has the serial port and the long runs.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { withFaults } from '../../hil-sim/servers/faults.ts';
import { modbusRtu } from '../../hil-sim/servers/modbus-rtu.ts';
import { standardUnit } from '../../hil-sim/servers/standard-unit.ts';
import { withWireTime } from '../../hil-sim/servers/wire-time.ts';
import { NEUTRAL } from '../../src/drivers/driver.ts';
import { until } from '../support/cli.ts';
import {
  attempt,
  failsWith,
  open,
  PATIENT_MS,
  registers,
  registerUnit,
  servedDevice,
  stampedPanel,
  stillPanel,
} from './support.ts';

const converter = (t, speaker, keys) => servedDevice(t, 'modbus-rtu-over-tcp', speaker, { baudRate: 921_600, ...keys });

/** A device whose replies go through `gate.pass`, which a test can change. */
function gated(speaker) {
  const gate = { pass: (reply, send) => send(reply) };
  return [(send) => speaker((reply) => gate.pass(reply, send)), gate];
}

describe('Modbus RTU', { concurrency: true }, () => {
  test('a request has the bytes that the specification gives it', async (t) => {
    const heard = [];
    const device = (send) => (bytes) => {
      heard.push(bytes.toString('hex'));
      send(Buffer.from('110402000af8f4', 'hex'));
    };
    const driver = open(t, await converter(t, device, { unitId: 17, map: 'none', signals: { rpm: { address: 8 } } }));
    assert.deepEqual(await driver.read(), { rpm: 10 });
    assert.deepEqual(heard, ['110400080001b298']);
  });

  for (const [story, keys] of [
    ['a block', {}],
    ['a single register', { map: 'none', signals: { rpm: { address: 3 } } }],
  ]) {
    test(`a late reply to ${story} is not taken for the next read's, and that read does not wait for it`, async (t) => {
      const panel = stampedPanel();
      const [device, gate] = gated(modbusRtu({ 1: standardUnit(panel) }));
      const driver = open(t, await converter(t, device, { timeoutMs: 250, ...keys }));
      await until(() => panel.check(driver));
      const held = [];
      gate.pass = (reply) => held.push(reply);
      await failsWith(driver.read(), /unit 1: no reply in 250 ms/);
      gate.pass = (reply, send) => send(reply);
      assert.ok(await panel.check(driver));
      gate.pass = (reply, send) => send(Buffer.concat([...held.splice(0), reply]));
      for (let read = 0; read < 3; read++) assert.ok(await panel.check(driver));
    });
  }

  test('a device that wakes after a long sleep and answers all it was asked gives no old value', async (t) => {
    const panel = stampedPanel();
    const [device, gate] = gated(modbusRtu({ 1: standardUnit(panel) }));
    const driver = open(
      t,
      await converter(t, device, { timeoutMs: 100, map: 'none', signals: { rpm: { address: 3 } } }),
    );
    const held = [];
    gate.pass = (reply) => held.push(reply);
    for (const endMs = performance.now() + 1600; performance.now() < endMs; ) assert.ok(!(await panel.check(driver)));
    gate.pass = (reply, send) => send(Buffer.concat([...held.splice(0), reply]));
    await until(() => panel.check(driver));
  });

  for (const overtaking of [false, true]) {
    test(`with a fifth of replies spoilt, and late ones ${overtaking ? 'overtaken' : 'in order'}, every value is fresh`, async (t) => {
      const panel = stampedPanel();
      const faults = {
        seed: 3,
        latePercent: 8,
        lateMs: 35,
        overtaking,
        dropPercent: 1,
        splitPercent: 3,
        damagePercent: 8,
      };
      const driver = open(
        t,
        await converter(t, withFaults(modbusRtu({ 1: standardUnit(panel) }), faults), { timeoutMs: 20 }),
      );
      let failed = 0;
      for (let good = 0; good < 200; ) {
        if (await panel.check(driver)) good++;
        else failed++;
        if (good % 2) await attempt(driver.write(NEUTRAL));
      }
      assert.ok(failed > 20);
    });
  }

  test('a damaged reply fails at once, and the next read is the usual one', async (t) => {
    const unit = registerUnit({ input: registers(0, Array(16).fill(1)) });
    const [device, gate] = gated(modbusRtu({ 1: unit }));
    const driver = open(t, await converter(t, device));
    gate.pass = (reply, send) => send(reply.fill(0xff, 9, 10));
    await failsWith(driver.read(), /a damaged .*termination/);
    gate.pass = (reply, send) => send(reply);
    assert.equal((await driver.read()).rpm, 1);
    assert.deepEqual(unit.asked, ['input 0 x16', 'input 0 x16']);
  });

  test('a device that is always slow is named as slow', async (t) => {
    const slow = withFaults(modbusRtu({ 1: standardUnit(stillPanel()) }), {
      latePercent: 100,
      lateMs: 150,
      overtaking: true,
    });
    const driver = open(t, await converter(t, slow, { timeoutMs: 20 }));
    await until(async () => /took \d+ ms; raise timeoutMs/.test(await driver.read().catch(String)));
  });

  test('an adapter that echoes each request, and an exception, are understood', async (t) => {
    const echoing = (send) => {
      const hear = modbusRtu({ 1: standardUnit(stillPanel({ rpm: 9 })), 2: registerUnit({}) })(send);
      return (bytes) => [send(bytes), hear(bytes)];
    };
    const driver = open(t, await converter(t, echoing));
    assert.equal((await driver.read()).rpm, 9);
    await driver.write(NEUTRAL);
    await failsWith(open(t, await converter(t, echoing, { unitId: 2 })).read(), /Illegal data address/);
  });

  test('heavy polling cannot flood a slow bus: one request at a time over all devices, with silence between', async (t) => {
    const drive = registerUnit({ holding: { 5: 77 } });
    const bus = withWireTime(modbusRtu({ 1: standardUnit(stillPanel({ rpm: 600 })), 2: drive }), 9600);
    const traffic = [];
    const watched = (send) => {
      const hear = bus((bytes) => {
        traffic.push({ from: 'device', atMs: performance.now() });
        send(bytes);
      });
      return (bytes) => {
        traffic.push({ from: 'gateway', atMs: performance.now(), bytes });
        hear(bytes);
      };
    };
    const plc = await converter(t, watched, { baudRate: 9600 });
    const driver = open(t, [
      plc,
      { ...plc, unitId: 2, map: 'none', signals: { loadPercent: { table: 'holding', address: 5 } } },
    ]);
    for (let round = 0; round < 8; round++) {
      const { rpm, loadPercent } = await driver.read();
      assert.deepEqual([rpm, loadPercent], [600, 77]);
      await driver.write(NEUTRAL);
    }
    const requests = traffic.filter(({ from }) => from === 'gateway');
    assert.deepEqual(
      requests.map(({ bytes }) => bytes.length),
      Array(8).fill([8, 8, 17]).flat(),
    );
    for (const request of requests.slice(1)) {
      const before = traffic[traffic.indexOf(request) - 1];
      assert.equal(before.from, 'device');
      assert.ok(request.atMs - before.atMs >= 3.5 * (10 / 9.6));
    }
  });

  test('a line that stays silent is opened anew, and a missing port is named', async (t) => {
    let connections = 0;
    const silent = () => {
      connections++;
      return () => {};
    };
    const driver = open(t, await converter(t, silent, { timeoutMs: 100 }));
    await until(async () => !(await attempt(driver.read())) && connections === 2);
    const missing = open(t, { driver: 'modbus-rtu', path: '/tmp/no-such-port', baudRate: 9600, timeoutMs: PATIENT_MS });
    await failsWith(missing.read(), /^\/tmp\/no-such-port: No such file.*plugged in/);
  });
});
