// npm run bench: Turnwise against other controllers on the simulated lathe. No figure depends on the computer.
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Command, InvalidArgumentError, Option } from 'commander';
import { fixedProgram } from '../hil-sim/rivals/fixed-program.ts';
import { RIVALS } from '../hil-sim/rivals/index.ts';
import { EXIT, printJson } from '../src/cli/output.ts';
import { InputError } from '../src/config/input-error.ts';
import { allowancePercent } from './rivals/inspector.ts';
import { benchScenario, cuttingScenarioNames, LAST_SEED, SPREADS } from './rivals/lathes.ts';
import { runTasks } from './rivals/pool.ts';
import { markdownOf, NOTICE, scenarioText } from './rivals/print.ts';
import { type Summary, summarise } from './rivals/summary.ts';
import { CONTROLLERS, loadTuned, type Trials, TUNED_FILE, tuningOf } from './rivals/tasks.ts';

interface Options {
  seeds: number;
  firstSeed: number;
  only?: string[];
  workers: number;
  tune?: boolean;
  json?: boolean;
}

const upTo = (most: number) => (text: string) => {
  if (!/^[1-9]\d*$/.test(text) || Number(text) > most)
    throw new InvalidArgumentError(`Give a whole number from 1 to ${most}.`);
  return Number(text);
};

function controllers(text: string, before: string[] = []): string[] {
  const names = text.split(',');
  if (names.every((name) => CONTROLLERS.includes(name))) return [...before, ...names];
  throw new InvalidArgumentError(`Use any of ${CONTROLLERS.join(', ')}.`);
}

async function tuneAll(names: string[], { workers, json }: Pick<Options, 'workers' | 'json'>): Promise<void> {
  await runTasks(
    'tune',
    names.map((name): [string] => [name]),
    workers,
    (index, tunings) => {
      const all = Object.entries({ ...loadTuned(), [names[index] as string]: tunings });
      const sorted = Object.fromEntries(all.sort(([a], [b]) => (a < b ? -1 : 1)));
      writeFileSync(TUNED_FILE, `${JSON.stringify(sorted, null, 2)}\n`);
    },
  );
  if (json) printJson(loadTuned());
}

async function compare(names: string[], { seeds, firstSeed, only, workers, json }: Options): Promise<void> {
  // Savings are counted from the program, so it always runs.
  const chosen = CONTROLLERS.filter((name) => !only || only.includes(name) || name === fixedProgram.name);
  const rivals = RIVALS.filter(({ name }) => chosen.includes(name));
  const untuned = names.filter((name) => rivals.some((rival) => !tuningOf(benchScenario(name), rival)));
  if (untuned.length > 0) console.error(`Tuning the rivals first for ${untuned.join(', ')}. Commit the result.`);
  await tuneAll(untuned, { workers });
  const lists = names.flatMap((name) =>
    Array.from({ length: seeds }, (_, index): [string, number, string[]] => [name, firstSeed + index, chosen]),
  );
  const trials: Trials[] = [];
  const summaries: Summary[] = [];
  if (!json) console.log(`${NOTICE}\n`);
  await runTasks('trials', lists, workers, (index, result) => {
    trials[index] = result;
    for (let name = names[summaries.length]; name; name = names[summaries.length]) {
      const done = trials.slice(summaries.length * seeds, (summaries.length + 1) * seeds).filter(Boolean);
      if (done.length < seeds) return;
      const summary = summarise(name, done, allowancePercent(benchScenario(name)));
      summaries.push(summary);
      if (!json) console.log(scenarioText(summary));
    }
  });
  if (json) printJson({ notice: NOTICE, firstSeed, seeds, spreads: SPREADS, scenarios: summaries });
  else console.log(markdownOf(summaries, `seeds ${firstSeed} to ${firstSeed + seeds - 1}`));
}

const program = new Command('npm run bench --')
  .description(NOTICE)
  .argument('[scenario...]', 'shipped scenarios; by default all that cut')
  .option('--seeds <n>', 'how many lathes to draw for each scenario', upTo(1000), 20)
  .option('--first-seed <n>', 'the first seed', upTo(LAST_SEED - 1000), 1)
  .option('--only <controller>', `with commas between: ${CONTROLLERS.join(', ')}`, controllers)
  .option('--workers <n>', 'how many processes', upTo(256), availableParallelism())
  .addOption(
    new Option('--tune', 'tune the rivals anew, into bench/rivals/tuned.json').conflicts([
      'seeds',
      'firstSeed',
      'only',
    ]),
  )
  .option('--json', 'print the result as JSON')
  .addHelpText('after', '\nExample:\n  npm run bench -- facing drilling --seeds 4 --only turnwise,best-fixed')
  .exitOverride(({ exitCode }) => process.exit(exitCode && EXIT.badInput))
  .parse();

try {
  const known = cuttingScenarioNames();
  const unknown = program.args.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(`No shipped scenario that cuts is named ${unknown}. Use any of ${known.join(', ')}.`);
  const options = program.opts<Options>();
  await (options.tune ? tuneAll : compare)(program.args.length > 0 ? [...new Set(program.args)] : known, options);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = EXIT.badInput;
}
