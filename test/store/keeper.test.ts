import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { databasePath, openDatabase } from '../../src/store/database.ts';
import { faultMessage } from '../../src/store/faults.ts';
import { Keeper } from '../../src/store/keeper.ts';
import { HISTORY_LENGTHS } from '../../src/store/records.ts';
import { rowsOf } from '../../src/store/rows.ts';
import { MIGRATIONS } from '../../src/store/schema.ts';
import { addHistory, readHistory, readPresent, writeChanges } from '../../src/store/tables.ts';
import { listTools } from '../../src/store/tool-desk.ts';
import { Unsaved } from '../../src/store/unsaved.ts';
import { NEW_EDGE } from '../../src/wear-model/edge.ts';
import { scratchFile, scratchFolder } from '../support/cli.ts';
import { edgeChange, edgeOf, inDatabase, present } from './parts.ts';

const batch = (edges, history = []) => ({ ...present(...edges), history, doneRequestIds: [] });
const alarms = (count) => Array.from({ length: count }, (_, timestampMs) => ({ timestampMs, type: 'alarm' }));

/** One run of a daemon that writes these batches. */
function run(folder, ...batches) {
  const keeper = new Keeper(folder);
  const opened = keeper.open();
  const outcomes = batches.map((each) => keeper.write(each));
  keeper.close();
  return { ...opened, outcomes };
}

function usedFolder(t) {
  const folder = scratchFolder(t);
  run(folder, batch([edgeOf(1, 0.625)], alarms(300)));
  return folder;
}

const DAMAGE = {
  emptied: () => Buffer.alloc(0),
  overwritten: (bytes) => bytes.fill('junk'),
  'cut short': (bytes) => bytes.subarray(0, bytes.length / 2),
  'with a broken page': (bytes) => bytes.fill(0x55, bytes.length - 4096),
  'with a changed digit': (bytes) => bytes.fill('1', bytes.indexOf('0.625') + 2, bytes.indexOf('0.625') + 3),
};

for (const [name, damage] of Object.entries(DAMAGE)) {
  test(`a store ${name} is an alarm at every start, and is never written or reset`, (t) => {
    const folder = usedFolder(t);
    const damaged = damage(readFileSync(databasePath(folder)));
    writeFileSync(databasePath(folder), damaged);
    for (let start = 0; start < 2; start++) {
      const { fault, outcomes, present } = run(folder, batch([edgeOf(1, 0)]));
      assert.match(fault, /is damaged.*left as it is/);
      assert.deepEqual(outcomes, [{ fault }]);
      assert.deepEqual(present?.edges, name === 'with a broken page' ? [edgeOf(1, 0.625)] : undefined);
    }
    assert.throws(() => listTools(folder));
    assert.deepEqual(readFileSync(databasePath(folder)), damaged);
  });
}

test('wear that could not be read at the start is not overwritten when the trouble passes', (t) => {
  const folder = usedFolder(t);
  const lock = join(folder, 'daemon.lock');
  rmSync(lock);
  mkdirSync(lock);
  const keeper = new Keeper(folder);
  assert.match(keeper.open().fault, /start the daemon again/);
  rmdirSync(lock);
  assert.ok(keeper.write(batch([edgeOf(1, 0)])).fault);
  keeper.close();
  assert.deepEqual(run(folder).present.edges, [edgeOf(1, 0.625)]);
});

test('a store that turns up after the start is not overwritten', (t) => {
  const folder = scratchFolder(t);
  mkdirSync(join(folder, 'turnwise.new'));
  const keeper = new Keeper(folder);
  assert.ok(keeper.open().fault);
  writeFileSync(databasePath(folder), readFileSync(databasePath(usedFolder(t))));
  assert.match(keeper.write(batch([edgeOf(1, 0)])).fault, /was not there at the start/);
  keeper.close();
  assert.deepEqual(run(folder).present.edges, [edgeOf(1, 0.625)]);
});

test('a learned value that is not a number is reported, and wear is saved all the same', (t) => {
  const folder = scratchFolder(t);
  const learning = (usedShare, inertia) => ({ ...batch([edgeOf(1, usedShare)]), learned: { inertia } });
  const { outcomes } = run(folder, learning(0.1, [2]), learning(0.2, [Number.NaN]));
  assert.match(outcomes[1].fault, /learned inertia is not a finite number/);
  assert.deepEqual(run(folder).present, { edges: [edgeOf(1, 0.2)], learned: { inertia: [2] } });
});

test('a migration keeps the data or changes nothing, and the older release then refuses the store', (t) => {
  const folder = usedFolder(t);
  const next = [...MIGRATIONS, 'CREATE TABLE later (x)'];
  assert.throws(() => openDatabase(folder, [...next, 'not SQL']));
  assert.equal(run(folder).refusal, undefined);

  const database = openDatabase(folder, next);
  assert.deepEqual(database.all('SELECT * FROM later'), []);
  assert.deepEqual(readPresent(database, folder).edges, [edgeOf(1, 0.625)]);
  database.close();
  assert.match(run(folder).refusal, new RegExp(`has version ${next.length}.*Use the newer Turnwise`));
});

test('an edge keeps fields of later releases, and gains those that it lacks', (t) => {
  const folder = scratchFolder(t);
  run(folder, batch([{ ...edgeOf(1, 0), edge: { usedShare: 0.5, bandMm: 0.02 } }]));
  assert.deepEqual(run(folder).present.edges[0].edge, { ...NEW_EDGE, usedShare: 0.5, bandMm: 0.02 });
});

test('the size is capped, and a write that finds no room says so and changes nothing', (t) => {
  const folder = usedFolder(t);
  inDatabase(folder, (database) => {
    const pragma = (name) => database.all(`PRAGMA ${name}`)[0][name];
    assert.equal(pragma('max_page_count') * pragma('page_size'), 32 * 2 ** 20);
    database.exec('PRAGMA max_page_count = 1');
    assert.throws(
      () =>
        database.transaction(() => {
          writeChanges(database, { ...rowsOf(present(edgeOf(1, 0))), letters: new Map() });
          for (const entry of alarms(500)) addHistory(database, entry);
        }),
      (error) => faultMessage(folder, error).includes('the disk is full'),
    );
  });
  assert.deepEqual(run(folder).present.edges, [edgeOf(1, 0.625)]);
});

test('a state folder that is a file is refused', (t) => {
  assert.match(run(scratchFile(t, 'state', '')).refusal, /a file is in the way/);
});

test('history is bounded for each type, so alarms do not push out retired edges', (t) => {
  const folder = scratchFolder(t);
  const kept = HISTORY_LENGTHS.alarm;
  run(folder, batch([], [edgeChange(1), ...alarms(kept + 5)]));
  const history = inDatabase(folder, (database) => readHistory(database, 'alarm', 2 * kept));
  assert.deepEqual([history.length, history[0].timestampMs], [kept, 5]);
  const size = statSync(databasePath(folder)).size;
  run(folder, batch([], alarms(kept)));
  assert.ok(statSync(databasePath(folder)).size < 1.1 * size);
  assert.equal(listTools(folder).retired.length, 1);
});

test('what waits for a failing disk is bounded, and retired edges stay', () => {
  const unsaved = new Unsaved();
  for (const entry of [edgeChange(1), ...alarms(3000)]) unsaved.add(entry);
  const { history } = unsaved.batch();
  assert.deepEqual([history.length, history[0].type, history.at(-1).timestampMs], [2000, 'edgeChange', 2999]);
});
