// The daemon, in a process of its own. It answers each message from its parent with the timing of the steps since.
import { pino } from 'pino';
import { runDaemon } from '../../src/cli/daemon/daemon.ts';
import { keepHeapSmall } from '../../src/cli/daemon/heap.ts';
import { onInterrupt } from '../../src/cli/interrupt.ts';
import { loadJob } from '../../src/config/job.ts';
import { loadMachine } from '../../src/config/machine.ts';
import { realClock } from '../../src/controller/clock.ts';
import { openDriver } from '../../src/drivers/index.ts';

export interface Timing {
  lateMs: number[];
  /** From the end of each read to the start of the write. */
  stepMs: number[];
  /** Steps with a failed read or write, or with no data to go by. */
  blindSteps: number;
}

keepHeapSmall();
const [machinePath = '', jobPath = '', stateFolder, mqtt = ''] = process.argv.slice(2);
const fresh = (): Timing => ({ lateMs: [], stepMs: [], blindSteps: 0 });
let timing = fresh();
process.on('message', () => {
  process.send?.(timing);
  timing = fresh();
});

const machine = loadMachine(machinePath);
const driver = openDriver(machine);
let readMs = 0;
await runDaemon({
  machine,
  job: loadJob(jobPath),
  mode: 'control',
  stateFolder,
  mqtt,
  http: '127.0.0.1:0',
  driver: {
    capabilities: driver.capabilities,
    read: () => driver.read().finally(() => (readMs = performance.now())),
    write(command) {
      timing.stepMs.push(performance.now() - readMs);
      return driver.write(command);
    },
    close: () => driver.close(),
  },
  clock: realClock,
  log: pino({ enabled: false }),
  signal: onInterrupt(),
  onStart: (addresses) => process.send?.(addresses),
  onStep({ lateMs, linkError, state }) {
    timing.lateMs.push(lateMs);
    if (linkError || state.blindMs > 0) timing.blindSteps++;
  },
});
if (process.connected) process.disconnect();
