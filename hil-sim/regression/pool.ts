import { fork } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { cutsOf } from '../ideal.ts';
import { programmedFeedMmPerMin, programmedRpm } from '../program.ts';
import type { Scenario } from '../scenario.ts';
import { type Run, runInProcess } from './run.ts';

const WORKER = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);

/** Roughly the minutes that the program spends in the cut. */
function lengthMin(scenario: Scenario): number {
  if (scenario.parts === 'edgeLife') return Number.MAX_SAFE_INTEGER;
  const minutes = cutsOf(scenario).map(
    ({ move }) => move.lengthMm / programmedFeedMmPerMin(move, programmedRpm(move.spindle, move.from.xMm)),
  );
  return scenario.parts * minutes.reduce((sum, each) => sum + each, 0);
}

/** Shares the scenarios among the cores. Each run stands alone, so how they are shared changes no result. */
export async function runAll(scenarios: readonly Scenario[], cores = availableParallelism()): Promise<Run[]> {
  const count = Math.min(cores, scenarios.length);
  if (count < 2) return scenarios.map(runInProcess);
  const runs: Run[] = [];
  // Long runs go first, so that the cores finish together.
  const waiting = [...scenarios.entries()].sort(([, a], [, b]) => lengthMin(b) - lengthMin(a)).values();
  const workers = Array.from({ length: count }, () => fork(WORKER, { serialization: 'advanced' }));
  try {
    await Promise.all(
      workers.map(async (worker) => {
        for (const [index, scenario] of waiting) {
          runs[index] = await new Promise<Run>((resolve, reject) => {
            const died = () => reject(new Error(`The process that ran scenario ${scenario.id} died`));
            worker.removeAllListeners().once('message', resolve).once('exit', died).once('error', reject);
            worker.send(scenario);
          });
        }
      }),
    );
    return runs;
  } finally {
    for (const worker of workers) worker.kill();
  }
}
