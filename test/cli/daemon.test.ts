// The commands as a user runs them: separate processes, a real socket, a real broker.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { connectAsync } from 'mqtt';
import { Lathe } from '../../hil-sim/lathe.ts';
import { scratchFile, scratchFolder, startTurnwise, turnwise, until } from '../support/cli.ts';
import { serveInStep } from '../support/daemon.ts';
import { scenarioWith, within } from '../support/rig.ts';

const JOB = 'config/jobs/uneven-forging.yaml';
const MACHINE = readFileSync('config/machines/lathe-7k5.yaml', 'utf8');

/** A lathe in a light cut that moves one period at each read, and a daemon on it. */
async function start(t, ...flags) {
  const lathe = new Lathe(scenarioWith({ operation: { lengthMm: 160 } }));
  lathe.advance(4000);
  const { server, writes } = await serveInStep(lathe);
  const text = `${MACHINE.replace('port: 5020', `port: ${server.port}, timeoutMs: 5000`)}mqtt: { embeddedPort: 0 }\n`;
  const daemon = startTurnwise('run', '--machine', scratchFile(t, 'lathe.yaml', text), '--job', JOB, ...flags);
  t.after(() => {
    daemon.child.kill('SIGKILL');
    return server.close();
  });
  const logged = () =>
    daemon.output.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const started = await until(() => logged().find(({ type }) => type === 'started'));
  return { ...daemon, writes, logged, started };
}

test('run controls the lathe, publishes, keeps wear, and leaves no boost at SIGTERM', async (t) => {
  const state = scratchFolder(t);
  const { child, ended, writes, started, logged } = await start(
    t,
    '--mode',
    'control',
    '--state',
    state,
    '--http',
    '127.0.0.1:0',
  );
  const client = await connectAsync(started.mqttUrl);
  t.after(() => client.end(true));
  const heard = {};
  client.on('message', (topic, payload) => {
    heard[topic.split('/').at(-1)] = JSON.parse(payload.toString());
  });
  await client.subscribeAsync('turnwise/lathe-7k5/#');
  await until(() => heard.telemetry?.feedOverridePercent > 110 && writes.at(-1).feedOverridePercent > 110);
  assert.equal(heard.status.state, 'online');
  assert.equal(heard.telemetry.mode, 'control');
  await until(async () => (await fetch(`${started.httpUrl}/health`)).ok);

  child.kill('SIGTERM');
  assert.equal((await ended).status, 0);
  assert.ok(writes.at(-1).feedOverridePercent <= 100 && writes.at(-1).speedOverridePercent <= 100);
  assert.equal(logged().at(-1).type, 'stopped');

  assert.equal((await turnwise('tools', 'measure', '1', '0.2', '--state', state)).status, 0);
  const again = await start(t, '--state', state, '--mqtt', 'off');
  const status = await until(() => again.logged().find(({ type }) => type === 'status'));
  within(status.wearMm, 0.17, 0.23);
});

test('run monitors by default, writes nothing, and stops at SIGINT', async (t) => {
  const { child, ended, writes, logged } = await start(t, '--mqtt', 'off');
  const status = await until(() => logged().find(({ type }) => type === 'status'));
  assert.equal(status.mode, 'monitor');
  child.kill('SIGINT');
  assert.equal((await ended).status, 0);
  assert.deepEqual(writes, []);
});

test('run refuses bad input with its cause and remedy, and no stack trace', async (t) => {
  const typo = scratchFile(t, 'lathe.yaml', MACHINE.replace('periodMs', 'periodMS'));
  const cases = [
    [['--machine', typo], /lathe\.yaml.*14.*periodMS.*periodMs/s],
    [['--machine', 'config/machines/16k20.yaml'], /no connection\. Add one/],
    [['--machine', 'config/machines/lathe-7k5.yaml', '--mode', 'control'], /Add --job/],
  ];
  for (const [flags, message] of cases) {
    const { status, stderr } = await turnwise('run', ...flags);
    assert.equal(status, 2);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /\n\s+at /);
  }
});

test('demo controls a lathe in another process, and compares it with no control', async () => {
  const { status, stdout } = await turnwise('demo', 'uneven-forging', '--pace', '1000', '--mqtt', 'off', '--json');
  assert.equal(status, 0);
  const [{ controlled, uncontrolled }] = JSON.parse(stdout).scenarios;
  within(controlled.costPerPart / uncontrolled.costPerPart, 0.5, 0.7);
  within(controlled.peakLoadPercent, 90, 150);
});

test('a wrong option under --json still gives one JSON value', async () => {
  const { status, stdout } = await turnwise('hil', '--json', '--nope');
  assert.deepEqual([status, JSON.parse(stdout).error.split('\n')[0]], [2, "unknown option '--nope'"]);
});
