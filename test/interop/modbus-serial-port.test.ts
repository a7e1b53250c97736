// Modbus RTU on a pseudo-terminal.
import assert from 'node:assert/strict';
import { readdirSync, statSync } from 'node:fs';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { withFaults } from '../../hil-sim/servers/faults.ts';
import { modbusRtu } from '../../hil-sim/servers/modbus-rtu.ts';
import { standardUnit } from '../../hil-sim/servers/standard-unit.ts';
import { withWireTime } from '../../hil-sim/servers/wire-time.ts';
import { NEUTRAL } from '../../src/drivers/driver.ts';
import { attempt, failsWith, open, PATIENT_MS, stampedPanel, stillPanel } from '../drivers/support.ts';
import { until } from '../support/cli.ts';
import { serialPort } from './serial.ts';

const rtu = (path, keys = {}) => ({ driver: 'modbus-rtu', path, baudRate: 115_200, ...keys });
const lathe = (rpm) => modbusRtu({ 1: standardUnit(stillPanel({ rpm })) });

/** The share of a core that this process takes during `work`. */
async function coreShare(work) {
  const [startMs, start] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000 / (performance.now() - startMs);
}

const isOpenHere = (path) =>
  readdirSync('/proc/self/fd').some(
    (fd) => statSync(`/proc/self/fd/${fd}`, { throwIfNoEntry: false })?.rdev === statSync(path).rdev,
  );

test('an unplugged port is reopened, without spinning a core or leaking a descriptor', async (t) => {
  let port = await serialPort(t, lathe(100));
  const driver = open(t, rtu(port.path));
  await until(() => attempt(driver.read()));
  const descriptors = readdirSync('/proc/self/fd').length;
  for (const rpm of [200, 300]) {
    await port.close();
    const idle = await coreShare(() => sleep(500));
    const polled = await coreShare(async () => {
      for (const endMs = performance.now() + 1000; performance.now() < endMs; )
        await failsWith(driver.read(), /plugged in/);
    });
    port = await serialPort(t, lathe(rpm), port.path);
    const backAtMs = performance.now();
    assert.equal((await until(() => attempt(driver.read()))).rpm, rpm);
    const tookMs = performance.now() - backAtMs;
    t.diagnostic(
      `core: ${(100 * idle).toFixed(1)}% idle, ${(100 * polled).toFixed(1)}% polled; back in ${tookMs.toFixed(0)} ms`,
    );
    assert.ok(idle < 0.2 && polled < 0.2 && tookMs < 2000);
  }
  assert.ok(readdirSync('/proc/self/fd').length <= descriptors);
});

test('a port that is unplugged under a request fails it at once, in either role', async (t) => {
  for (const role of ['client', 'server']) {
    const port = await serialPort(t, () => () => {});
    const driver = open(t, rtu(port.path, { role, timeoutMs: PATIENT_MS }));
    const pending = failsWith(driver.read(), /unplugged/);
    await until(() => isOpenHere(port.path), 'the port to be opened');
    await sleep(500);
    await port.close();
    await pending;
  }
});

test('a port that another program has is named, and used once it is free', async (t) => {
  const { path } = await serialPort(t, lathe(100));
  const [first, second] = [
    open(t, rtu(path, { timeoutMs: PATIENT_MS })),
    open(t, rtu(path, { timeoutMs: PATIENT_MS })),
  ];
  await first.read();
  await failsWith(second.read(), /Cannot lock port.*no other program/);
  await first.close();
  assert.equal((await second.read()).rpm, 100);
});

describe('with 5% of replies late or damaged', { concurrency: true }, () => {
  for (const overtaking of [false, true]) {
    test(`not one value is wrong or stale in 10,000 reads, with late replies ${overtaking ? 'overtaken' : 'in order'}`, async (t) => {
      // A fast wire and a short time-out keep the run short. Late replies come at three times the time-out.
      const baudRate = 921_600;
      const panel = stampedPanel();
      const faults = { seed: 5, latePercent: 2.5, lateMs: 45, overtaking, damagePercent: 2.5 };
      let spoilt = 0;
      const device = withFaults(modbusRtu({ 1: standardUnit(panel) }), faults, () => spoilt++);
      const { path } = await serialPort(t, withWireTime(device, baudRate));
      const driver = open(t, rtu(path, { baudRate, timeoutMs: 15 }));
      let good = 0;
      for (let read = 0; read < 10_000; read++) {
        if (await panel.check(driver)) good++;
        if (read % 10 === 0) await attempt(driver.write(NEUTRAL));
      }
      t.diagnostic(`${spoilt} replies spoilt; ${good} reads gave a sample, and the rest an error`);
      assert.ok(spoilt > 450 && good > 8000);
    });
  }
});
