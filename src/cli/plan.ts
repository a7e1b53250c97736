import { statSync, writeFileSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { InputError } from '../config/input-error.ts';
import { findJob, findMachine } from '../config/shipped.ts';
import { OBJECTIVES } from '../optimizer/objectives.ts';
import { METHODS } from '../optimizer/plan-types.ts';
import { jsonIn } from '../report/inch-results.ts';
import { plansCsv } from '../report/plans-csv.ts';
import { numberBetween } from './numbers.ts';
import { machineOption, unitsOption } from './options.ts';
import { EXIT, printJson } from './output.ts';
import { type Options, resultOf } from './plan-results.ts';

function identityOf(path: string | undefined): string | undefined {
  const stats = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

function save(path: string, content: string, { machine, job, jobs, versusMachine, versusJob }: Options): void {
  try {
    const identity = identityOf(path);
    if (identity && [machine, job, jobs, versusMachine, versusJob].map(identityOf).includes(identity)) {
      throw new Error('it is one of the input files');
    }
    writeFileSync(path, content);
  } catch (error) {
    throw new InputError(`${path}: cannot be written (${(error as Error).message}); name another file`);
  }
}

const EXAMPLES = `
Examples:
  turnwise plan --machine lathe-7k5 --job stainless-shaft
  turnwise plan --machine lathe-7k5 --job stainless-shaft --compare --report plan.html
  turnwise plan --machine lathe-11k --jobs my-jobs.csv --csv plans.csv
  turnwise plan --machine config/machines/lathe-15hp.yaml --job config/jobs/inch-shaft.yaml

Exit status: 0 planned, 2 bad input, 3 no feasible plan.`;

export function register(program: Command): void {
  const ofOneJob = ['job', 'compare', 'front', 'versusMachine', 'versusJob', 'report'];
  program
    .command('plan')
    .description('Find the best speed and feed for a job, and the limits that stop it going faster')
    .addOption(machineOption())
    .option('--job <file>', "the job file, or a shipped one's name", findJob)
    .addOption(new Option('--jobs <file.csv>', 'a table with one job in each row').conflicts(ofOneJob))
    .addOption(new Option('--method <name>', 'how to plan; lp by default').choices(METHODS))
    .addOption(new Option('--objective <name>', 'what to seek; productivity by default').choices(OBJECTIVES))
    .option(
      '--cost-weight <share>',
      'how much cost counts against time in a blend; 0.5 by default',
      numberBetween(0, 1),
    )
    .option('--due-together', 'change all tools at one stop, after a whole number of parts')
    .addOption(new Option('--compare', 'put every method in one table').conflicts('dueTogether'))
    .option('--front', 'list the settings from the fastest to the cheapest')
    .option('--versus-machine <file>', 'find the break-even batch against another machine', findMachine)
    .option('--versus-job <file>', 'find the break-even batch against another job', findJob)
    .option('--report <file.html>', 'write the plan as one page with charts')
    .option('--csv <file.csv>', 'write the settings as a table')
    .addOption(unitsOption('what to show results in; by default what the job is written in'))
    .option('--json', 'print one JSON value')
    .addHelpText('after', EXAMPLES)
    .action((options: Options) => {
      const { plans, json, text, reader, page } = resultOf(options);
      if (options.report && page) save(options.report, page, options);
      if (options.csv) save(options.csv, plansCsv(plans, reader), options);
      if (options.json) printJson(jsonIn(reader.units, json));
      else console.log(text);
      if (plans.some(({ feasible }) => !feasible)) process.exitCode = EXIT.infeasible;
    });
}
