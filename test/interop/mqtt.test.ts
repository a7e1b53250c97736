// The daemon against Debian's Mosquitto, with TLS and passwords.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { Lathe } from '../../hil-sim/lathe.ts';
import { serveModbusTcp } from '../../hil-sim/servers/modbus-tcp.ts';
import { Ledger } from '../../src/store/ledger.ts';
import { inDatabase } from '../store/parts.ts';
import { scratchFolder, startTurnwise, until } from '../support/cli.ts';
import { startDaemon } from '../support/daemon.ts';
import { scenarioWith } from '../support/rig.ts';
import { part, request, started, subscriber } from '../telemetry/parts.ts';
import { rebirth, sparkplugLog } from '../telemetry/sparkplug-host.ts';
import { freePorts, startMosquitto } from './mosquitto.ts';

const PASSWORD = 's3cret/#? ü';
const IDLE = scenarioWith({ program: [{ do: 'dwell', forS: 3600 }] });
const keys = mkdtempSync(join(tmpdir(), 'turnwise-'));
const key = (name) => join(keys, name);
const LOGIN = { username: 'lathe', passwordFile: key('password'), tls: { caFile: key('ca.pem') } };

before(() => {
  const certificate = (name, ...more) => {
    const flags = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name}`.split(' ');
    execFileSync('openssl', [...flags, '-keyout', key(`${name}.key`), '-out', key(`${name}.pem`), ...more], {
      stdio: 'pipe',
    });
  };
  const signed = ['-CA', key('ca.pem'), '-CAkey', key('ca.key')];
  certificate('ca');
  certificate('stranger');
  certificate('broker', ...signed, '-addext', 'subjectAltName=IP:127.0.0.1');
  certificate('lathe', ...signed);
  writeFileSync(key('password'), `${PASSWORD}\n`);
  writeFileSync(key('passwords'), ['lathe', 'shop', 'muted'].map((name) => `${name}:${PASSWORD}\n`).join(''));
  execFileSync('mosquitto_passwd', ['-U', key('passwords')]);
  const rights = ['lathe', 'shop'].map((name) => `user ${name}\ntopic readwrite #\n`).join('');
  writeFileSync(key('rights'), `${rights}user muted\ntopic readwrite turnwise/+/status\n`);
});
after(() => rmSync(keys, { recursive: true }));

async function shop(t) {
  const folder = mkdtempSync(join(keys, 'broker-'));
  const [port, certifiedPort, webPort] = await freePorts(3);
  const tls = [`cafile ${key('ca.pem')}`, `certfile ${key('broker.pem')}`, `keyfile ${key('broker.key')}`];
  const lines = [
    ...[
      `password_file ${key('passwords')}`,
      `acl_file ${key('rights')}`,
      'allow_anonymous false',
      'set_tcp_nodelay true',
    ],
    ...[`listener ${port} 127.0.0.1`, ...tls],
    ...[`listener ${webPort} 127.0.0.1`, 'protocol websockets', 'socket_domain ipv4', ...tls],
    ...[`listener ${certifiedPort} 127.0.0.1`, ...tls, 'require_certificate true', 'use_identity_as_username true'],
  ];
  let broker = await startMosquitto(folder, lines);
  t.after(() => broker.stop());
  const url = `mqtts://127.0.0.1:${port}`;
  return {
    url,
    webUrl: `wss://127.0.0.1:${webPort}`,
    certifiedUrl: `mqtts://127.0.0.1:${certifiedPort}`,
    watch: (options) =>
      subscriber(t, url, { username: 'shop', password: PASSWORD, ca: readFileSync(key('ca.pem')), ...options }),
    stop: () => broker.stop(),
    async start() {
      broker = await startMosquitto(folder, lines);
    },
  };
}

/** An idle lathe whose turret the test turns, and a way to start `turnwise run` on it. */
async function gateway(t, url, mqtt) {
  const lathe = new Lathe(IDLE);
  let toolNumber = 1;
  const read = () => {
    lathe.advance(20);
    return { ...lathe.read(), toolNumber };
  };
  const server = await serveModbusTcp({ read, write() {} }, { host: '127.0.0.1', port: 0 });
  t.after(() => server.close());
  const state = scratchFolder(t);
  const machine = readFileSync('config/machines/lathe-7k5.yaml', 'utf8').replace(
    '5020',
    `${server.port}, timeoutMs: 5000`,
  );
  const settings = { username: 'lathe', passwordFile: 'password', tls: { caFile: 'ca.pem' }, ...mqtt };
  writeFileSync(key('lathe.yaml'), `${machine}mqtt: ${JSON.stringify(settings)}\n`);

  async function start() {
    const daemon = startTurnwise('run', '--machine', key('lathe.yaml'), '--state', state, '--mqtt', url);
    t.after(() => daemon.child.kill('SIGKILL'));
    await until(() => daemon.output.stdout.includes('"type":"status"'));
    async function changeTools(count) {
      for (let change = 0; change < count; change++) {
        toolNumber++;
        await until(() => daemon.output.stdout.includes(`"toolNumber":${toolNumber},"msg":"toolChange"`));
      }
    }
    return { ...daemon, changeTools };
  }
  // As a restart would find it: the latest events are in the recent file, and not yet in the database.
  const outboxOnDisk = () => inDatabase(state, (database) => new Ledger(state, database).outbox());
  return { start, waiting: () => outboxOnDisk().map(({ payload }) => JSON.parse(payload)) };
}

test('kill -9 sends both wills, and the password is in no log or message', async (t) => {
  const { url, watch } = await shop(t);
  const seen = await watch();
  const daemon = await (await gateway(t, url, { version: 5, sparkplug: { group: 'plant1' } })).start();
  const count = (kind) => seen.messages.filter(({ topic }) => topic.includes(kind)).length;
  await until(() => count('telemetry') > 0 && count('NDATA') > 0);
  seen.client.publish('spBv1.0/plant1/NCMD/lathe-7k5', rebirth());
  await until(() => count('NBIRTH') === 2);
  daemon.child.kill('SIGKILL');
  await until(() => count('status') === 2 && count('NDEATH') === 1);

  assert.deepEqual(seen.on('status'), [{ state: 'online' }, { state: 'offline' }]);
  const late = await watch();
  assert.deepEqual(await until(() => late.on('status')[0]), { state: 'offline' });
  assert.equal(sparkplugLog(seen.messages).at(-1).kind, 'NDEATH');
  const { stdout, stderr } = await daemon.ended;
  assert.doesNotMatch([stdout, stderr, ...seen.messages.map(({ payload }) => payload)].join(), /s3cret/);
});

test('every event of an outage that spans a clean restart and a kill is delivered afterwards, in order', async (t) => {
  const broker = await shop(t);
  const session = { clientId: 'historian', clean: false };
  const early = await broker.watch(session);
  const { start, waiting } = await gateway(t, broker.url);
  const changesIn = (events) => events.filter(({ type }) => type === 'toolChange');

  const first = await start();
  await first.changeTools(5);
  await until(() => changesIn(early.on('events')).length === 5);
  await broker.stop();
  await first.changeTools(20);
  first.child.kill('SIGTERM');
  assert.match((await first.ended).stdout, /They go out after the next start/);

  const second = await start();
  await second.changeTools(20);
  await until(() => changesIn(waiting()).at(-1)?.toolNumber === 46);
  second.child.kill('SIGKILL');
  await second.ended;

  const third = await start();
  await third.changeTools(5);
  await broker.start();
  const late = await broker.watch(session);
  await until(() => changesIn(late.on('events')).at(-1)?.toolNumber === 51);
  const byId = new Map([...early.on('events'), ...late.on('events')].map((event) => [event.id, event]));
  assert.deepEqual(
    changesIn([...byId.values()]).map(({ toolNumber }) => toolNumber),
    Array.from({ length: 50 }, (_, index) => index + 2),
  );
  await until(() => waiting().length === 0);
});

for (const version of ['3.1.1', 5]) {
  test(`MQTT ${version}: a wrong password or certificate is reported with its remedy`, async (t) => {
    const { url, certifiedUrl } = await shop(t);
    const cases = [
      [
        url,
        {},
        { TURNWISE_MQTT_PASSWORD: 's3cret?' },
        /Not authorized.*refuses this user name and password.*passwordFile/,
      ],
      [url, { tls: { caFile: key('stranger.pem') } }, {}, /certificate.*Check mqtt\.tls\.caFile/],
      [certifiedUrl, {}, {}, /No connection.*mqtt\.tls\.certFile/],
      [url.replace('mqtts', 'mqtt'), { tls: undefined }, {}, /needs mqtts/],
    ];
    for (const [target, changes, env, message] of cases) {
      const { telemetry, logged } = await started(t, { target, env, settings: { ...LOGIN, version, ...changes } });
      await until(() => logged().includes('mqttDown'));
      assert.match(logged(), message);
      assert.doesNotMatch(logged(), /s3cret|mqttUp/);
      await telemetry.close();
    }
  });

  test(`MQTT ${version}: with a client certificate, commands act and hostile ones leave control running`, async (t) => {
    const { certifiedUrl, watch } = await shop(t);
    const seen = await watch({ protocolVersion: 5 });
    const tls = { caFile: key('ca.pem'), certFile: key('lathe.pem'), keyFile: key('lathe.key') };
    const options = { mqtt: certifiedUrl, settings: { version, tls }, commands: ['measureWear'] };
    const { writes, stop } = await startDaemon(t, IDLE, { ...options, stateFolder: mkdtempSync(key('state-')) });
    await until(() => seen.on('status').length > 0);
    const responses = () => seen.messages.filter(({ topic }) => topic.includes('/response/'));
    const send = (payload, more) => seen.client.publish('turnwise/lathe-7k5/request/measureWear', payload, more);
    async function ask(payload, more) {
      const { length } = responses();
      send(payload, { qos: 1, ...more });
      return (await until(() => responses()[length])).body;
    }
    const measure = (transaction, wearMm) => request(transaction, { toolNumber: 1, wearMm });

    assert.equal((await ask(measure('kept', 0.29), { retain: true })).code, 'retained');
    assert.equal((await ask('{"transaction":')).code, 'invalid');
    assert.equal((await ask(Buffer.alloc(20e6, ' '))).code, 'tooLarge');
    let correlated;
    seen.client.on('message', (topic, _, { properties }) => {
      if (topic.includes('/response/')) correlated = properties?.correlationData?.toString();
    });
    const properties = { correlationData: Buffer.from('mine') };
    assert.deepEqual(await ask(measure('good', 0.1), { properties }), { transaction: 'good', status: 'ok' });
    assert.equal(correlated, version === 5 ? 'mine' : undefined);
    await until(() => seen.on('tools/1').at(-1)?.wearMm > 0.05);

    for (let count = 0; count < 2000; count++) send(measure(count, 0.1));
    await until(() => responses().some(({ body }) => body.code === 'tooFrequent'));
    const written = writes.length;
    await until(() => writes.length > written + 10);
    assert.deepEqual(seen.on('status'), [{ state: 'online' }]);
    await stop();
  });
}

test('over a WebSocket, events go out and requests are answered', async (t) => {
  const { webUrl, watch } = await shop(t);
  const seen = await watch();
  (await started(t, { target: webUrl, settings: LOGIN })).telemetry.event(part(1));
  await until(() => seen.on('events').length === 1);
  seen.client.publish('turnwise/lathe/request/setMode', request('a', { mode: 'monitor' }));
  assert.equal((await until(() => seen.on('response/setMode')[0])).code, 'disabled');
});

test('an event that an MQTT 5 broker refuses is kept, and the log says why', async (t) => {
  const { url } = await shop(t);
  const outbox = new Set();
  const { telemetry, logged } = await started(t, {
    target: url,
    outbox,
    settings: { ...LOGIN, username: 'muted', version: 5 },
  });
  telemetry.event(part(1));
  await until(() => /refuses turnwise\/lathe\/events.*access list/.test(logged()));
  assert.equal(outbox.size, 1);
});
