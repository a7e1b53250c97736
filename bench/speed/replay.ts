// `turnwise replay` on a made-up adapter log of one day, and of ten.
import { execFileSync } from 'node:child_process';
import { appendFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { table } from '../../src/cli/output.ts';
import { MB, type Part } from './measure.ts';
import type { Replayed } from './replayer.ts';

const DAY_S = 86_400;
const MOST_TIMES = { cpuS: 12, heapMb: 1.2, residentMb: 1.2 };

/** Polled once a second around the clock, with a cut in each minute. */
function writeDays(path: string, days: number): void {
  for (let day = 0; day < days; day++) {
    const lines = Array.from({ length: DAY_S }, (_, second) => {
      const cutting = second % 60 < 45;
      const time = new Date(Date.UTC(2024, 0, 1 + day, 0, 0, second)).toISOString();
      return `${time}|Sload|${(cutting ? 30 : 3) + (second % 4)}|Srpm|1200|Fact|${cutting ? 4 : 0}\n`;
    });
    appendFileSync(path, lines.join(''));
  }
}

export const replay: Part = async ({ folder }) => {
  const pathOf = (days: number) => join(folder, `${days}.txt`);
  const run = (days: number) => {
    writeDays(pathOf(days), days);
    const args = ['--expose-gc', fileURLToPath(new URL('replayer.js', import.meta.url)), pathOf(1), pathOf(days)];
    const replayed: Replayed = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
    if (replayed.samples !== days * DAY_S) throw new Error(`Only ${replayed.samples} samples were replayed`);
    return { days, fileMb: statSync(pathOf(days)).size / MB, ...replayed };
  };
  const [one, ten] = [run(1), run(10)];
  console.log(
    table([Object.keys(one), ...[one, ten].map((row) => Object.values(row).map((value) => String(+value.toFixed(1))))]),
  );
  const verdict = (what: string, key: keyof typeof MOST_TIMES) => ({
    target: `Ten days' log takes at most ${MOST_TIMES[key]} times one day's ${what}`,
    measured: `${(ten[key] / one[key]).toFixed(2)} times`,
    met: ten[key] / one[key] <= MOST_TIMES[key],
  });
  return [verdict('time', 'cpuS'), verdict('heap', 'heapMb'), verdict('resident memory', 'residentMb')];
};
