import assert from 'node:assert/strict';
import { renameSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { Bench } from '../../hil-sim/in-process.ts';
import { recall } from '../../src/cli/daemon/memory.ts';
import { initialState } from '../../src/controller/state.ts';
import { isWornOut, toolStateOf } from '../../src/controller/wear.ts';
import { createDatabase, databasePath } from '../../src/store/database.ts';
import { Keeper } from '../../src/store/keeper.ts';
import { AFTER_LOSS, NOTHING_STORED } from '../../src/store/records.ts';
import { requestForTool } from '../../src/store/tool-desk.ts';
import { scratchFolder } from '../support/cli.ts';
import { startDaemon } from '../support/daemon.ts';
import { scenarioWith, within } from '../support/rig.ts';
import { fixture, opened } from './parts.ts';

const scenario = scenarioWith({ tools: [{ number: 1 }, { number: 2 }, { number: 3 }], operation: { lengthMm: 15 } });

function storedIn(folder) {
  const keeper = new Keeper(folder);
  const { present } = keeper.open();
  keeper.close();
  return present;
}

function toolsOf(stored) {
  const { tools } = recall(stored, scenario.job);
  return scenario.job.tools.map((tool) => toolStateOf(tool, tools.get(tool.number)));
}

test('edges are new in a new store, and worn out beside one that cannot be read', async (t) => {
  assert.deepEqual(toolsOf(storedIn(scratchFolder(t))).map(isWornOut), [false, false, false]);
  const folder = fixture(t);
  writeFileSync(databasePath(folder), 'junk');
  assert.deepEqual(toolsOf((await opened(t, folder)).store.stored).map(isWornOut), [true, true, true]);
});

test('wear stays lost if the first try to make the next store fails', (t) => {
  const folder = scratchFolder(t);
  writeFileSync(`${databasePath(folder)}-journal`, '');
  assert.throws(() => createDatabase(folder, () => assert.fail('the disk is full')), /disk is full/);
  assert.deepEqual(storedIn(folder), AFTER_LOSS);
});

test('an edge of unknown wear cuts more slowly than a new one', () => {
  const { machine } = scenario;
  // A request for a tool change would have the simulated operator fit a new edge first.
  const control = { ...machine.control, actions: { ...machine.control.actions, wornEdge: 'report' } };
  const [unknown, fresh] = [AFTER_LOSS, NOTHING_STORED].map((stored) => {
    const bench = new Bench({ ...scenario, machine: { ...machine, control } });
    bench.state = initialState(bench.setup, recall(stored, scenario.job));
    return bench.run();
  });
  assert.ok(unknown.cuttingMinPerPart > 1.05 * fresh.cuttingMinPerPart, 'it takes longer');
  assert.ok(unknown.peakLoadPercent < 0.95 * fresh.peakLoadPercent, 'the load is lower');
});

test('after a damaged store is set aside, each edge counts as worn out until it is measured or changed', async (t) => {
  const stateFolder = fixture(t);
  writeFileSync(databasePath(stateFolder), 'junk');
  storedIn(stateFolder);
  renameSync(databasePath(stateFolder), `${databasePath(stateFolder)}.damaged`);
  storedIn(stateFolder);
  requestForTool(stateFolder, { kind: 'measure', toolNumber: 2, wearMm: 0.1 });
  requestForTool(stateFolder, { kind: 'reset', toolNumber: 3 });

  const { run, stop, logged } = await startDaemon(t, scenario, { stateFolder, mqtt: 'off' });
  await run(({ report }) => report.alarms.includes('wornEdge'));
  await stop();
  assert.match(logged.find(({ kind }) => kind === 'wornEdge').msg, /^The wear of tool 1 was lost with the store/);

  const tools = toolsOf(storedIn(stateFolder));
  assert.deepEqual(tools.map(isWornOut), [true, false, false]);
  within(tools[1].estimate.wearMm, 0.099, 0.101);
  assert.equal(tools[2].edge.usedShare, 0);
  for (const { prior, estimate } of tools) assert.deepEqual([prior.edges, estimate.lifeFactor], [0, 1]);
});
