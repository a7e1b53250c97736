import assert from 'node:assert/strict';
import Modbus from 'modbus-serial';
import { modbusTcp } from '../../hil-sim/servers/modbus-tcp.ts';
import { serveTcp } from '../../hil-sim/servers/tcp.ts';
import { LinkError, NEUTRAL } from '../../src/drivers/driver.ts';
import { openDriver } from '../../src/drivers/index.ts';

export const host = '127.0.0.1';

/** For tests that are not about time: no load on the computer makes a reply this late. */
export const PATIENT_MS = 5000;

export const spindle = {
  minRpm: 36,
  efficiency: 1,
  peakLoadPercent: 150,
  bands: [
    { upToRpm: 525, torqueNm: 136 },
    { upToRpm: 4200, powerKw: 7.5 },
  ],
};

export const command = (changes) => ({ ...NEUTRAL, ...changes });

export function open(t, connection, machine = { id: 'test', spindle }) {
  const driver = openDriver({ ...machine, connection });
  t.after(() => driver.close());
  return driver;
}

export async function serve(t, speaker, port = 0) {
  const server = await serveTcp(speaker, { host, port });
  t.after(() => server.close());
  return server;
}

export async function freePort() {
  const server = await serveTcp(() => () => {}, { host, port: 0 });
  await server.close();
  return server.port;
}

/** A machine that reports `sample`, and keeps what it is told in `writes`. */
export function stillPanel(sample = {}) {
  const panel = {
    sample,
    reads: 0,
    writes: [],
    read() {
      panel.reads++;
      return panel.sample;
    },
    write: (given, heartbeat) => panel.writes.push({ ...given, heartbeat }),
  };
  return panel;
}

/** A device with these registers and no others. `asked` lists its requests. */
export function registerUnit({ input = {}, holding = {} }) {
  const asked = [];
  const reader = (name, table) => (address, count) => {
    asked.push(`${name} ${address} x${count}`);
    const words = Array.from({ length: count }, (_, index) => table[address + index]);
    return words.includes(undefined) ? undefined : words;
  };
  return {
    asked,
    input,
    holding,
    readInputs: reader('input', input),
    readHolding: reader('holding', holding),
    writeHolding(address, words) {
      asked.push(`write ${address} x${words.length}`);
      for (const [index, word] of words.entries()) holding[address + index] = word;
      return true;
    },
  };
}

export const registers = (address, words) => Object.fromEntries(words.map((word, index) => [address + index, word]));

/** The connection to a device of this driver's kind that `speaker` plays. */
export async function servedDevice(t, driver, speaker, keys = {}) {
  const { port } = await serve(t, speaker);
  return { driver, host, port, timeoutMs: PATIENT_MS, ...keys };
}

export const tcpDevice = (t, unit, keys) => servedDevice(t, 'modbus-tcp', modbusTcp(unit), keys);

/** modbus-serial's own client, as a master that shares no code with the gateway's server. */
export async function master(t, port) {
  const client = new Modbus();
  await client.connectTCP(host, { port });
  t.after(() => client.destroy(() => {}));
  return client;
}

export const failsWith = (promise, pattern) =>
  assert.rejects(promise, (error) => {
    assert.ok(error instanceof LinkError, error.stack);
    assert.match(error.message, pattern);
    return true;
  });

/** Undefined if the link fails. */
export const attempt = (promise) =>
  promise.catch((error) => {
    if (!(error instanceof LinkError)) throw error;
  });

export const assertNear = (value, expected, tolerance = 1e-9) =>
  assert.ok(Math.abs(value - expected) <= tolerance, `${value} is not ${expected}`);

/**
 * A machine whose every register tells which request it answers. `check` reads it, and asserts that a sample holds
 * only values made during that read.
 */
export function stampedPanel() {
  let stamp = 0;
  const sampleAt = (at) => ({
    heartbeat: at,
    loadPercent: at / 10,
    rpm: at,
    feedMmPerMin: at / 10,
    xDiameterMm: (at * 65_537) / 1000,
    zMm: (-at * 65_537) / 1000,
    toolNumber: at,
    feedDialPercent: at,
    speedDialPercent: at,
    feedOverridePercent: at / 10,
    speedOverridePercent: at / 10,
    partCount: at,
    zLoadPercent: at / 10,
  });
  return {
    read: () => sampleAt(++stamp),
    write() {},
    async check(driver) {
      const before = stamp;
      const sample = await attempt(driver.read());
      if (!sample) return false;
      const fresh = Array.from({ length: stamp - before }, (_, index) => sampleAt(before + 1 + index));
      for (const name of Object.keys(sampleAt(0)).filter((signal) => driver.capabilities.signals.has(signal))) {
        const isFresh = fresh.some((made) => made[name] === sample[name]);
        assert.ok(isFresh, `${name} read ${sample[name]} after request ${before}`);
      }
      return true;
    },
  };
}
