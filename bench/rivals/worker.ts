// One process of the pool: it answers each task with its result, or with what was wrong with the input.
import { InputError } from '../../src/config/input-error.ts';
import { TASKS } from './tasks.ts';

process.on('message', ({ task, values }: { task: keyof typeof TASKS; values: [string, number, string[]] }) => {
  try {
    process.send?.({ result: TASKS[task](...(values as [string, number, string[]] & [string])) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    process.send?.({ refusal: error.message });
  }
});
