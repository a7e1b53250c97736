// The whole daemon in real time, beside an empty timer loop that meets the same computer at the same time.
import type { ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { table } from '../../src/cli/output.ts';
import { type Addresses, watch } from './audience.ts';
import { JOB_PATH, type Part, quantile } from './measure.ts';
import { nextMessage, start, startLathe, stop } from './processes.ts';
import type { Timing } from './timed-daemon.ts';

const WARM_UP_MS = 10_000;
const MOST_LATER_MS = 1;
const FAST_PERIOD_MS = 5;
const LEAST_STEPS_PERCENT = 99;

function timingOf(child: ChildProcess): Promise<Timing> {
  child.send('timing');
  return nextMessage(child);
}

async function timeLoops(folder: string, periodMs: number, forMs: number) {
  const { sim, machinePath } = await startLathe(folder, periodMs);
  const daemon = start('timed-daemon.js', [machinePath, JOB_PATH, join(folder, 'state'), 'embedded']);
  const empty = start('empty-loop.js', [String(periodMs)]);
  try {
    const audience = await watch(await nextMessage<Addresses>(daemon));
    const timings = () => Promise.all([timingOf(daemon), timingOf(empty)]);
    await sleep(WARM_UP_MS);
    await timings();
    const startMs = performance.now();
    await sleep(forMs);
    const [real, idle] = await timings();
    const dueSteps = (performance.now() - startMs) / periodMs;
    audience.leave();
    const row = (name: string, ms: number[]) => [
      name,
      String(ms.length),
      ...[0.5, 0.99, 1].map((share) => quantile(ms, share).toFixed(2)),
    ];
    console.log(
      table([
        [`Every ${periodMs} ms`, 'steps', 'median ms', 'p99 ms', 'most ms'],
        row("The daemon's lateness", real.lateMs),
        row("The empty loop's lateness", idle.lateMs),
        row('From read to write', real.stepMs),
      ]),
    );
    return { real, idle, dueSteps };
  } finally {
    await Promise.all([daemon, empty].map(stop));
    await stop(sim);
  }
}

export const lateness: Part = async ({ folder }) => {
  const { real, idle } = await timeLoops(folder, 20, 30_000);
  const laterMs = quantile(real.lateMs, 0.99) - quantile(idle.lateMs, 0.99);
  return [
    {
      target: `The loop's p99 lateness is within ${MOST_LATER_MS} ms of an empty loop's`,
      measured: `${laterMs.toFixed(2)} ms later, with ${real.blindSteps} steps without data`,
      met: laterMs <= MOST_LATER_MS && real.blindSteps === 0,
    },
  ];
};

export const fastPeriod: Part = async ({ folder }) => {
  const { real, dueSteps } = await timeLoops(folder, FAST_PERIOD_MS, 15_000);
  const percent = (100 * (real.lateMs.length - real.blindSteps)) / dueSteps;
  const lateMs = quantile(real.lateMs, 0.99);
  return [
    {
      target: `A ${FAST_PERIOD_MS} ms period holds on TCP (${LEAST_STEPS_PERCENT}% of the steps, under a period late at p99)`,
      measured: `${percent.toFixed(1)}% of the steps, ${lateMs.toFixed(2)} ms late`,
      met: percent >= LEAST_STEPS_PERCENT && lateMs < FAST_PERIOD_MS,
    },
  ];
};
