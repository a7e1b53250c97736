// What the store writes while forgings are cut, by the kernel's count. Its periodic write follows the lathe's clock.
import { Bench } from '../../hil-sim/in-process.ts';
import { findScenario, loadScenario } from '../../hil-sim/scenario.ts';
import { Course } from '../../src/cli/daemon/course.ts';
import { remember } from '../../src/cli/daemon/memory.ts';
import { openStore, WRITE_PERIOD_MS } from '../../src/store/index.ts';
import { MB, type Part, procFigure } from './measure.ts';

const HOURS = 0.2;
/** One block each write period comes to 20 MB. */
const MOST_MB_PER_HOUR = 30;

export const disk: Part = async ({ folder }) => {
  const bench = new Bench({ ...loadScenario(findScenario('varying-forgings')), parts: 1e6 });
  const course = new Course([bench.setup]);
  const faults: unknown[] = [];
  const store = await openStore(folder, { onFault: (message) => faults.push(message) });
  const writtenMb = () => procFigure(process.pid, 'io', 'write_bytes') / MB;
  const startMb = writtenMb();
  let [dueMs, number] = [WRITE_PERIOD_MS, 0];
  while (bench.lathe.timeMs < HOURS * 3_600_000) {
    const { state, events } = bench.step();
    for (const event of events) store.outbox.add({ number: ++number, payload: JSON.stringify(event) });
    remember(store, course, { state, events, measurements: [] }, undefined);
    const isDue = bench.lathe.timeMs >= dueMs;
    if (isDue) dueMs += WRITE_PERIOD_MS;
    if (isDue || events.length > 0) await store.flush();
    // As a broker that confirms each event a moment later.
    store.outbox.clear();
  }
  await store.close();
  if (faults.length > 0) throw new Error(String(faults[0]));
  const mbPerHour = (writtenMb() - startMb) / HOURS;
  return [
    {
      target: `The store writes under ${MOST_MB_PER_HOUR} MB in an hour of cutting`,
      measured: mbPerHour > 0 ? `${mbPerHour.toFixed(0)} MB` : 'nothing was counted; set TMPDIR to a folder on a disk',
      met: mbPerHour > 0 && mbPerHour < MOST_MB_PER_HOUR,
    },
  ];
};
