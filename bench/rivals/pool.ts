import { fork } from 'node:child_process';
import { InputError } from '../../src/config/input-error.ts';
import type { TASKS } from './tasks.ts';

type Tasks = typeof TASKS;

/** Does one task for each list of values, on so many processes. `onDone` hears of each result as it comes. */
export async function runTasks<Name extends keyof Tasks>(
  task: Name,
  lists: Parameters<Tasks[Name]>[],
  processes: number,
  onDone: (index: number, result: ReturnType<Tasks[Name]>) => void,
): Promise<void> {
  const waiting = lists.entries();
  const workers = Array.from({ length: Math.min(processes, lists.length) }, () =>
    fork(new URL('./worker.ts', import.meta.url), { serialization: 'advanced' }),
  );
  try {
    await Promise.all(
      workers.map(async (worker) => {
        for (const [index, values] of waiting) {
          const { result, refusal } = await new Promise<{ result: ReturnType<Tasks[Name]>; refusal?: string }>(
            (resolve, reject) => {
              const died = () => reject(new Error(`The process that ran ${values.slice(0, 2).join(', seed ')} died`));
              worker.removeAllListeners().once('message', resolve).once('exit', died).once('error', reject);
              worker.send({ task, values });
            },
          );
          if (refusal) throw new InputError(refusal);
          onDone(index, result);
        }
      }),
    );
  } finally {
    for (const worker of workers) worker.kill();
  }
}
