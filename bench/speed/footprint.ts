// What `turnwise run` takes from a gateway while it controls a cut, by the kernel's counts.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Addresses, watch } from './audience.ts';
import { JOB_PATH, MB, type Part, procFigure } from './measure.ts';
import { CLI, start, startLathe, stop } from './processes.ts';

const WARM_UP_MS = 75_000;
const MEASURE_MS = 45_000;
const MOST_MB = 150;
const MOST_CORE_PERCENT = 10;

function countsOf(pid: number | undefined) {
  const threadNs = (thread: string) =>
    Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'), 10);
  return {
    atMs: performance.now(),
    cpuMs: readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + threadNs(thread) / 1e6, 0),
  };
}

export const footprint: Part = async ({ folder }) => {
  const { sim, machinePath } = await startLathe(folder, 20);
  const files = ['--machine', machinePath, '--job', JOB_PATH, '--state', join(folder, 'state')];
  const daemon = start(CLI, ['run', ...files, '--mode', 'control', '--http', '127.0.0.1:0']);
  try {
    const lines: ({ type?: string; activity?: string } & Addresses)[] = [];
    if (daemon.stdout) createInterface(daemon.stdout).on('line', (line) => lines.push(JSON.parse(line)));
    const started = () => lines.find(({ type }) => type === 'started');
    while (!started() && daemon.exitCode === null) await sleep(20);
    const audience = await watch(started() ?? {});
    const cold = countsOf(daemon.pid);
    await sleep(WARM_UP_MS);
    const first = countsOf(daemon.pid);
    await sleep(MEASURE_MS);
    const last = countsOf(daemon.pid);
    const sizeMb = (name: string) => (1024 * procFigure(daemon.pid, 'status', name)) / MB;
    audience.leave();

    const [peakMb, corePercent] = [sizeMb('VmHWM'), (100 * (last.cpuMs - first.cpuMs)) / (last.atMs - first.atMs)];
    console.log(
      `Resident at the end: ${sizeMb('VmRSS').toFixed(0)} MB, of which ${sizeMb('RssFile').toFixed(0)} MB is shared code.`,
    );
    console.log(
      `While it warmed up: ${((100 * (first.cpuMs - cold.cpuMs)) / (first.atMs - cold.atMs)).toFixed(1)}% of a core.`,
    );
    if (lines.findLast(({ type }) => type === 'status')?.activity === undefined)
      throw new Error('The daemon had no data');
    return [
      {
        target: `The daemon uses under ${MOST_MB} MB`,
        measured: `${peakMb.toFixed(0)} MB at its peak`,
        met: peakMb < MOST_MB,
      },
      {
        target: `The daemon uses under ${MOST_CORE_PERCENT}% of a core`,
        measured: `${corePercent.toFixed(1)}%`,
        met: corePercent < MOST_CORE_PERCENT,
      },
    ];
  } finally {
    await stop(daemon);
    await stop(sim);
  }
};
