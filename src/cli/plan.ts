import { statSync, writeFileSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { inUnits } from '../config/inch-wording.ts';
import { fileError, InputError } from '../config/input-error.ts';
import { loadJob } from '../config/job.ts';
import { loadJobTable } from '../config/job-table.ts';
import { loadWithUnits } from '../config/load.ts';
import { loadMachine, machineSchema } from '../config/machine.ts';
import { findJob, findMachine } from '../config/shipped.ts';
import { commonest, type Units } from '../cutting/inches.ts';
import type { Job } from '../cutting/job.ts';
import type { Machine } from '../cutting/machine.ts';
import { breakEven, compareMethods, costTimeFront } from '../optimizer/comparisons.ts';
import { PlanError } from '../optimizer/errors.ts';
import { economicsOf, OBJECTIVES } from '../optimizer/objectives.ts';
import { planJob, workOut } from '../optimizer/plan.ts';
import {
  type FeasiblePlan,
  type ImpossiblePlan,
  METHODS,
  type Plan,
  type PlanOptions,
} from '../optimizer/plan-types.ts';
import { jsonIn, type Reader } from '../report/inch-results.ts';
import { reportPage } from '../report/page.ts';
import { plansCsv } from '../report/plans-csv.ts';
import { conflictSentences, type Findings, type Versus } from '../report/tables.ts';
import { EXIT, printJson } from './output.ts';
import { plansText, planText } from './plan-text.ts';
import { unitsOption } from './units-option.ts';

interface Options extends PlanOptions {
  machine: string;
  job?: string;
  jobs?: string;
  compare?: boolean;
  front?: boolean;
  versusMachine?: string;
  versusJob?: string;
  report?: string;
  csv?: string;
  json?: boolean;
  units?: Units;
}

interface Result {
  plans: Plan[];
  json: object;
  text: string;
  reader: Reader;
}

function readerOf(jobs: Job[], machineUnits: Units, options: Options): Reader {
  const ofJobs = jobs.map(({ units = 'metric' }) => units);
  const units = options.units ?? commonest(ofJobs);
  return { units, needsBoth: [machineUnits, ...ofJobs].some((written) => written !== units) };
}

function share(text: string): number {
  const value = text.trim() === '' ? Number.NaN : Number(text);
  if (!(value >= 0 && value <= 1)) throw new InvalidArgumentError('Give a number from 0 to 1, such as 0.5.');
  return value;
}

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

function setUpOf(job: Job, plan: FeasiblePlan) {
  const { setupCost = 0 } = economicsOf(job, 'A break-even batch');
  return { name: `${plan.job} on ${plan.machine}`, setupCost, costPerPart: plan.costPerPart ?? 0 };
}

/** Gives the second set-up's own plan instead if that is impossible. */
function versus(machine: Machine, job: Job, plan: FeasiblePlan, options: Options): Versus | ImpossiblePlan {
  const otherJob = options.versusJob ? loadJob(options.versusJob) : job;
  const other = workOut(options.versusMachine ? loadMachine(options.versusMachine) : machine, otherJob, options).plan;
  if (!other.feasible) return other;
  const [first, second] = [setUpOf(job, plan), setUpOf(otherJob, other)];
  if (first.name === second.name) second.name += ' (the second)';
  return { first, second, ...breakEven(first, second) };
}

function planOne(machine: Machine, machineUnits: Units, job: Job, options: Options): Result {
  const reader = readerOf([job], machineUnits, options);
  const worked = workOut(machine, job, options);
  const findings: Findings = worked.explain();
  const plans: Plan[] = [findings];
  if (options.compare) findings.comparison = compareMethods(machine, job, options);
  if (options.front || (options.report && job.economics)) findings.front = costTimeFront(machine, job);
  if (findings.feasible && (options.versusMachine || options.versusJob)) {
    const result = versus(machine, job, findings, options);
    if ('first' in result) findings.breakEven = result;
    else {
      findings.warnings.push(
        `The second set-up has no plan. ${conflictSentences(result.conflict, String, reader).join(' ')}`,
      );
      plans.push(result);
    }
  }
  if (options.report) save(options.report, reportPage(findings, worked, reader), options);
  if (!options.front) findings.front = undefined;
  return { plans, json: findings, text: planText(findings, reader), reader };
}

function planMany(machine: Machine, machineUnits: Units, path: string, options: Options): Result {
  const rows = loadJobTable(path);
  const reader = readerOf(
    rows.map(({ job }) => job),
    machineUnits,
    options,
  );
  const plans = rows.map(({ line, job }) => {
    try {
      return planJob(machine, job, options);
    } catch (error) {
      throw error instanceof PlanError
        ? fileError(path, [{ line, message: inUnits(job.units, error.message) }])
        : error;
    }
  });
  return { plans, json: { plans }, text: plansText(plans, reader), reader };
}

function resultOf(options: Options): Result {
  const { job, jobs } = options;
  if (job?.toLowerCase().endsWith('.csv')) throw new InputError(`${job}: is a table of jobs; give it with --jobs`);
  const { value: machine, units } = loadWithUnits(options.machine, () => machineSchema);
  if (jobs) return planMany(machine, units, jobs, options);
  if (!job) throw new InputError('There is nothing to plan. Give --job FILE, or --jobs FILE.csv for a table of them.');
  const loaded = loadJob(job);
  try {
    return planOne(machine, units, loaded, options);
  } catch (error) {
    throw error instanceof PlanError ? new InputError(`${job}: ${inUnits(loaded.units, error.message)}`) : error;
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
    .requiredOption('--machine <file>', "the machine file, or a shipped one's name", findMachine)
    .option('--job <file>', "the job file, or a shipped one's name", findJob)
    .addOption(new Option('--jobs <file.csv>', 'a table with one job in each row').conflicts(ofOneJob))
    .addOption(new Option('--method <name>', 'how to plan; lp by default').choices(METHODS))
    .addOption(new Option('--objective <name>', 'what to seek; productivity by default').choices(OBJECTIVES))
    .option('--cost-weight <share>', 'how much cost counts against time in a blend; 0.5 by default', share)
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
      const { plans, json, text, reader } = resultOf(options);
      if (options.csv) save(options.csv, plansCsv(plans, reader), options);
      if (options.json) printJson(jsonIn(reader.units, json));
      else console.log(text);
      if (plans.some(({ feasible }) => !feasible)) process.exitCode = EXIT.infeasible;
    });
}
