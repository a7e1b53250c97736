import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { tcpEndpoint } from '../../src/drivers/tcp-endpoint.ts';
import { host, serve } from './support.ts';

test('a connection that was made while the gateway stalled is kept', async (t) => {
  const { port } = await serve(t, () => () => {});
  // A stall ends with the timers that are due, before the event loop has looked at its sockets.
  await sleep(1);
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const lost = [];
  const events = { data() {}, lost: (cause) => lost.push(cause) };
  const opening = tcpEndpoint({ host, port }).open(events, new AbortController().signal);
  await new Promise(process.nextTick);
  t.mock.timers.tick(5000);
  (await opening).end(false);
  assert.deepEqual(lost, []);
});
