import assert from 'node:assert/strict';
import { Server } from 'node:net';
import { test } from 'node:test';
import { brokerAddress } from '../../src/telemetry/broker-address.ts';
import { started } from './parts.ts';

test('what is no broker URL is refused without being repeated', () => {
  const texts = [
    'anna:s3cret@broker',
    'http://anna:s3cret@broker',
    'mqtt://anna:s3cret/x@broker',
    'mqtt://anna:12/s3cret@broker',
    'mqtt://anna:12#s3cret@broker',
    'mqtt://anna:s3cret%@broker',
    'mqtt://',
    '',
  ];
  for (const text of texts) {
    assert.throws(
      () => brokerAddress(text),
      (error) => error.name === 'InputError' && !error.message.includes('s3cret'),
      text,
    );
  }
});

test("a WebSocket's path is kept, and its query is not shown", () => {
  const { url, shown } = brokerAddress('wss://anna:s3cret@broker:8084/mqtt?token=t');
  assert.deepEqual([url, shown], ['wss://broker:8084/mqtt?token=t', 'wss://broker:8084/mqtt']);
});

test('an id that no topic can hold is refused before the embedded broker listens', async (t) => {
  const listening = t.mock.method(Server.prototype, 'listen');
  t.after(() => listening.mock.calls.map((call) => call.this.close()));
  await assert.rejects(started(t, { machineId: '/'.repeat(30_000) }), { name: 'InputError', message: /too long/ });
  assert.equal(listening.mock.callCount(), 0);
});
