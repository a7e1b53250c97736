import { fork } from 'node:child_process';
import type { TASKS } from './tasks.ts';

type Tasks = typeof TASKS;

/** Does one task for each list of values, on so many processes. `onDone` hears of each result as it comes. */
export async function runTasks<Name extends keyof Tasks>(
  task: Name,
  lists: Parameters<Tasks[Name]>[],
  processes: number,
  onDone: (index: number, result: ReturnType<Tasks[Name]>) => void,
): Promise<void> {
  // A run makes many short-lived objects, and a larger nursery collects them less often.
  const execArgv = [...process.execArgv, '--min-semi-space-size=32'];
  const waiting = lists.entries();
  const workers = Array.from({ length: Math.min(processes, lists.length) }, () =>
    fork(new URL('./worker.ts', import.meta.url), { serialization: 'advanced', execArgv }),
  );
  try {
    await Promise.all(
      workers.map(async (worker) => {
        for (const [index, values] of waiting) {
          const result = await new Promise<ReturnType<Tasks[Name]>>((resolve, reject) => {
            const died = () => reject(new Error(`The process that ran ${values.slice(0, 2).join(', seed ')} died`));
            worker.removeAllListeners().once('message', resolve).once('exit', died).once('error', reject);
            worker.send({ task, values });
          });
          onDone(index, result);
        }
      }),
    );
  } finally {
    for (const worker of workers) worker.kill();
  }
}
