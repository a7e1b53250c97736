// A copy of the folder, made while its keeper runs, is what a kill at that moment would leave.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { databasePath } from '../../src/store/database.ts';
import { Keeper } from '../../src/store/keeper.ts';
import { recentPath } from '../../src/store/recent.ts';
import { listTools } from '../../src/store/tool-desk.ts';
import { scratchFolder } from '../support/cli.ts';
import { edgeChange, edgeOf } from './parts.ts';

function running(t) {
  const folder = scratchFolder(t);
  const keeper = new Keeper(folder);
  keeper.open();
  t.after(() => keeper.close());
  const write = (usedShare, more = {}) => {
    const batch = { edges: [edgeOf(1, usedShare)], learned: {}, history: [], doneRequestIds: [], ...more };
    assert.equal(keeper.write(batch).fault, undefined);
  };
  const afterKill = (harm = (bytes) => bytes) => {
    const copy = scratchFolder(t);
    cpSync(folder, copy, { recursive: true });
    const bytes = harm(readFileSync(recentPath(copy)));
    if (bytes) writeFileSync(recentPath(copy), bytes);
    else rmSync(recentPath(copy));
    const next = new Keeper(copy);
    const opened = next.open();
    next.close();
    return opened;
  };
  return { folder, keeper, write, afterKill };
}

const lost = () => undefined;

test('wear, learned values and the outbox outlive a kill with no write to the database', (t) => {
  const { folder, keeper, write, afterKill } = running(t);
  const places = randomBytes(8000).toString('hex');
  const [sent, waiting] = [1, 2].map((number) => ({ number, payload: `{"id":${number}}` }));
  write(0.1, { learned: { map: { places, parts: 1 } }, outbox: { added: [sent], removed: [] } });
  const before = readFileSync(databasePath(folder));
  write(0.2, { learned: { map: { places, parts: 2 } }, outbox: { added: [waiting], removed: [sent] } });
  write(0.3);
  assert.deepEqual(readFileSync(databasePath(folder)), before);
  assert.equal(listTools(folder).edges[0].lifeUsedPercent, 30);
  const { present, outbox } = afterKill();
  assert.deepEqual(present, { edges: [edgeOf(1, 0.3)], learned: { map: { places, parts: 2 } } });
  assert.deepEqual(outbox, [waiting]);
  assert.deepEqual(afterKill(lost).present.learned.map, { places, parts: 1 }, 'what does not fit is in the database');

  keeper.close();
  keeper.close = () => {};
  assert.deepEqual(afterKill(lost).present, present, 'after a clean stop the database is whole by itself');
});

test('a torn write leaves the one before it, and two bad slots are damage', (t) => {
  const { write, afterKill } = running(t);
  for (const usedShare of [0.1, 0.2, 0.3]) write(usedShare);
  const torn = (slot) => afterKill((bytes) => bytes.fill(7, 4096 * slot + 30, 4096 * slot + 40));
  assert.deepEqual([0, 1].map((slot) => torn(slot).present.edges[0].edge.usedShare).sort(), [0.2, 0.3]);
  assert.match(afterKill((bytes) => bytes.fill(7)).fault, /is damaged \(turnwise\.recent/);
});

test("an old edge's wear does not come back on a new edge whose record is the same as the old one's was", (t) => {
  const { write, afterKill } = running(t);
  write(0, { history: [edgeChange(1)] });
  write(0.9);
  write(0, { history: [edgeChange(1)] });
  assert.deepEqual(afterKill().present.edges, [edgeOf(1, 0)]);
});

test('without its recent file, a running store writes to the database', (t) => {
  const { folder, write } = running(t);
  rmSync(recentPath(folder));
  write(0.5);
  assert.equal(listTools(folder).edges[0].lifeUsedPercent, 50);
});
