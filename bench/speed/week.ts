// The daemon, with its broker, page and store, cutting day and night on a clock that never waits.
import { statSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pino } from 'pino';
import { Lathe } from '../../hil-sim/lathe.ts';
import { findScenario, loadScenario } from '../../hil-sim/scenario.ts';
import { runDaemon } from '../../src/cli/daemon/daemon.ts';
import { keepHeapSmall } from '../../src/cli/daemon/heap.ts';
import { loadMachine } from '../../src/config/machine.ts';
import type { LoopStep } from '../../src/controller/loop.ts';
import type { Driver } from '../../src/drivers/driver.ts';
import { openDriver } from '../../src/drivers/index.ts';
import { databasePath } from '../../src/store/database.ts';
import { openPage, subscribe } from './audience.ts';
import { MACHINE_PATH, MB, type Part, quantile } from './measure.ts';

const HOUR_MS = 3_600_000;
const ROWS = 14;
/** The page is open for this long in each hour. Its history is kept all the time. */
const VIEWED_MS = 60_000;
/** Sockets and threads get their turn after this many steps. */
const STEPS_PER_TURN = 5;
/** Prime, so that the timed steps fall on every kind of step. */
const TIME_EVERY = 13;
const WEIGH_EVERY = 1000;
const MOST_GROWTH = { heap: 1.1, resident: 1.1, step: 1.2 };

export const week: Part = async ({ folder, days }) => {
  keepHeapSmall();
  const scenario = loadScenario(findScenario('varying-forgings'));
  const lathe = new Lathe({ ...scenario, parts: 1e9 });
  const file = loadMachine(MACHINE_PATH);
  const machine = { ...file, mqtt: { ...file.mqtt, embeddedPort: 0 } };
  const { periodMs } = machine.control;
  const stepsPerRow = Math.ceil((days * 24 * HOUR_MS) / periodMs / ROWS);

  const stepUs = new Float64Array(Math.ceil(stepsPerRow / TIME_EVERY));
  const latheUs = new Float64Array(stepUs.length);
  const counts = { steps: 0, parts: 0, edges: 0, frames: 0, faults: 0 };
  let [nowMs, beat, askedMs, readMs, peakBytes] = [0, 0, 0, 0, 0];
  const driver: Driver = {
    capabilities: openDriver(machine).capabilities,
    async read() {
      askedMs = performance.now();
      lathe.advance(periodMs);
      const sample = lathe.read();
      readMs = performance.now();
      return sample;
    },
    write: async (command) => lathe.write(command, ++beat),
    async close() {},
  };

  const measure = () => {
    globalThis.gc?.();
    const { heapUsed } = process.memoryUsage();
    return {
      day: nowMs / 24 / HOUR_MS,
      parts: counts.parts,
      edges: counts.edges,
      heapMb: heapUsed / MB,
      residentMb: peakBytes / MB,
      storeMb: statSync(databasePath(folder)).size / MB,
      stepUs: quantile(stepUs, 0.5),
      // The lathe's work does not change, so it shows how fast the computer was at the time.
      stepOverLathe: quantile(stepUs, 0.5) / quantile(latheUs, 0.5),
    };
  };
  const rows: ReturnType<typeof measure>[] = [];
  const stop = new AbortController();
  let subscriber: ReturnType<typeof subscribe> | undefined;
  let page: ReturnType<typeof openPage> | undefined;
  let pageUrl = '';

  function onStep({ events }: LoopStep): void {
    const inRow = counts.steps++ % stepsPerRow;
    if (inRow % TIME_EVERY === 0) {
      stepUs[inRow / TIME_EVERY] = 1000 * (performance.now() - readMs);
      latheUs[inRow / TIME_EVERY] = 1000 * (readMs - askedMs);
    }
    if (inRow % WEIGH_EVERY === 0) peakBytes = Math.max(inRow > 0 ? peakBytes : 0, process.memoryUsage.rss());
    for (const event of events) {
      if (event.type === 'part') counts.parts++;
      if (event.type === 'edgeChange') counts.edges++;
      if (event.type === 'alarm' && event.kind === 'storeFault') counts.faults++;
    }
    if (nowMs % HOUR_MS < VIEWED_MS) page ??= openPage(pageUrl, (frames) => (counts.frames += frames));
    else page = void page?.destroy();
    if (inRow < stepsPerRow - 1) return;
    const row = measure();
    console.log(Object.entries(row).reduce((line, [name, value]) => `${line}  ${name} ${+value.toFixed(2)}`, ''));
    if (rows.push(row) === ROWS) stop.abort();
  }

  const startedAtMs = Date.now();
  await runDaemon({
    machine,
    job: scenario.job,
    mode: 'control',
    stateFolder: folder,
    mqtt: 'embedded',
    http: '127.0.0.1:0',
    driver,
    clock: {
      nowMs: () => nowMs,
      async sleepUntil(deadlineMs) {
        nowMs = deadlineMs;
        if (counts.steps % STEPS_PER_TURN === 0) await nextTurn();
      },
    },
    now: () => startedAtMs + nowMs,
    log: pino({}, { write() {} }),
    signal: stop.signal,
    onStart({ mqttUrl = '', httpUrl = '' }) {
      subscriber = subscribe(mqttUrl);
      pageUrl = httpUrl;
    },
    onStep,
  });
  const heard = await subscriber;
  heard?.close();
  page?.destroy();
  console.log(`  ${JSON.stringify({ ...counts, messages: heard?.messages })}`);

  const worked = counts.edges > 0 && counts.frames > 0 && Boolean(heard?.messages) && counts.faults === 0;
  // The first seventh warms up. The second is compared with the last.
  const flat = (what: string, key: keyof (typeof rows)[number], most: number) => {
    const [early, late] = [rows.slice(2, 4), rows.slice(-2)].map((two) => Math.max(...two.map((row) => row[key])));
    const growth = Number(late) / Number(early);
    return {
      target: `${what} grows at most ${most} times in ${days} simulated days`,
      measured: `${growth.toFixed(2)} times${worked ? '' : ', but not all of the daemon was at work'}`,
      met: worked && growth <= most,
    };
  };
  return [
    flat('The heap', 'heapMb', MOST_GROWTH.heap),
    flat('Resident memory', 'residentMb', MOST_GROWTH.resident),
    flat('Step time', 'stepOverLathe', MOST_GROWTH.step),
  ];
};
