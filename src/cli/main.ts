import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError } from '../config/input-error.ts';
import { shippedPath } from '../config/shipped.ts';
import { keepHeapSmall } from './daemon/heap.ts';
import { EXIT } from './output.ts';
import { guardConsole } from './terminal.ts';

interface CommandModule {
  register(program: Command): void;
}

/** Each is loaded only when it may be needed, so that planning does not wait for a broker's code. */
const COMMANDS: Record<string, () => Promise<CommandModule>> = {
  demo: () => import('./demo.ts'),
  run: () => import('./run.ts'),
  sim: () => import('./sim.ts'),
  hil: () => import('./hil.ts'),
  plan: () => import('./plan.ts'),
  fit: () => import('./fit.ts'),
  init: () => import('./init.ts'),
  check: () => import('./check.ts'),
  replay: () => import('./replay.ts'),
  tools: () => import('./tools.ts'),
};

const { version } = JSON.parse(readFileSync(shippedPath('package.json'), 'utf8')) as { version: string };
const program = new Command('turnwise')
  .description('Adaptive feed and speed control for CNC lathes')
  .version(version)
  .addHelpText('after', '\nExamples:\n  turnwise demo\n  turnwise plan --machine lathe-7k5 --job stainless-shaft')
  .showHelpAfterError('Add --help to see the options and an example.')
  .exitOverride();

guardConsole();
const [first, second] = process.argv.slice(2);
if (first === 'run') keepHeapSmall();
const asked = Object.entries(COMMANDS).filter(([name]) => name === (first === 'help' ? second : first));
const needsAll = asked.length === 0 && first !== '--version' && first !== '-V';
for (const [, load] of needsAll ? Object.entries(COMMANDS) : asked) (await load()).register(program);

function printError(message: string): void {
  if (process.argv.includes('--json')) console.log(JSON.stringify({ error: message }));
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    if (error.exitCode !== 0) printError(error.message.replace(/^error: /, ''));
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  } else if (error instanceof InputError) {
    console.error(error.message);
    printError(error.message);
    process.exitCode = EXIT.badInput;
  } else throw error;
}
