// The control step, from a sample to a command, on every shipped scenario.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Bench } from '../../hil-sim/in-process.ts';
import { findScenario, loadScenario, shippedScenarioNames } from '../../hil-sim/scenario.ts';
import { keepHeapSmall } from '../../src/cli/daemon/heap.ts';
import { table } from '../../src/cli/output.ts';
import { cpuMs, type Part, quantile } from './measure.ts';

const PERIOD_MS = 20;
const MOST_PERCENT = 1;
/** On the same controller, so that the compiler has finished, as it has in a daemon after its first parts. */
const WARM_UP_STEPS = 15_000;
const STEPS = 10_000;

/** The clock also counts other programs, and processor time other threads, so the lesser of the two is taken. */
async function stepTimesUs(name: string): Promise<number[]> {
  let [sampledMs, sampledCpuMs] = [0, 0];
  const bench = new Bench(
    { ...loadScenario(findScenario(name)), parts: 1e6 },
    {
      link(sample) {
        sampledCpuMs = cpuMs();
        sampledMs = performance.now();
        return sample;
      },
    },
  );
  const us: number[] = [];
  while (us.length < WARM_UP_STEPS + STEPS) {
    bench.step();
    us.push(1000 * Math.min(performance.now() - sampledMs, cpuMs() - sampledCpuMs));
    // As in the daemon, where V8 collects garbage between steps when it can.
    await nextTurn();
  }
  return us.slice(WARM_UP_STEPS);
}

export const stepTime: Part = async () => {
  keepHeapSmall();
  const runs: { name: string; us: number[] }[] = [];
  for (const name of shippedScenarioNames()) runs.push({ name, us: await stepTimesUs(name) });
  const all = runs.flatMap(({ us }) => us);
  const rows = [...runs, { name: 'all', us: all }].map(({ name, us }) => [
    name,
    String(us.length),
    ...[0.5, 0.99].map((share) => quantile(us, share).toFixed(0)),
  ]);
  console.log(table([['Scenario', 'steps', 'median µs', 'p99 µs'], ...rows]));
  const p99Percent = (us: number[]) => (100 * quantile(us, 0.99)) / (1000 * PERIOD_MS);
  const worst = Math.max(...runs.map(({ us }) => p99Percent(us)));
  return [
    {
      target: `A step takes under ${MOST_PERCENT}% of ${PERIOD_MS} ms at p99`,
      measured: `${p99Percent(all).toFixed(2)}% over all scenarios, ${worst.toFixed(2)}% in the slowest`,
      met: worst < MOST_PERCENT,
    },
  ];
};
