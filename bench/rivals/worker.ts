// One process of the pool: it answers each task with its result.
import { TASKS } from './tasks.ts';

process.on('message', ({ task, values }: { task: keyof typeof TASKS; values: unknown[] }) =>
  process.send?.(Reflect.apply(TASKS[task], undefined, values)),
);
