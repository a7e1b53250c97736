// From the files and options of `turnwise plan` to all that it shows and writes.
import { inUnits } from '../config/inch-wording.ts';
import { fileError, InputError } from '../config/input-error.ts';
import { loadJob } from '../config/job.ts';
import { loadJobTable } from '../config/job-table.ts';
import { loadWithUnits } from '../config/load.ts';
import { loadMachine, machineSchema } from '../config/machine.ts';
import { commonest, type Units } from '../cutting/inches.ts';
import type { Job } from '../cutting/job.ts';
import type { Machine } from '../cutting/machine.ts';
import { breakEven, compareMethods, costTimeFront } from '../optimizer/comparisons.ts';
import { PlanError } from '../optimizer/errors.ts';
import { economicsOf } from '../optimizer/objectives.ts';
import { planJob, workOut } from '../optimizer/plan.ts';
import type { FeasiblePlan, ImpossiblePlan, Plan, PlanOptions } from '../optimizer/plan-types.ts';
import type { Reader } from '../report/inch-results.ts';
import { reportPage } from '../report/page.ts';
import { conflictSentences, type Findings, type Versus } from '../report/tables.ts';
import { plansText, planText } from './plan-text.ts';

export interface Options extends PlanOptions {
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
  /** The HTML report, if one was asked for. */
  page?: string;
}

function readerOf(jobs: Job[], machineUnits: Units, options: Options): Reader {
  const ofJobs = jobs.map(({ units = 'metric' }) => units);
  const units = options.units ?? commonest(ofJobs);
  return { units, needsBoth: [machineUnits, ...ofJobs].some((written) => written !== units) };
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
  const page = options.report && reportPage(findings, worked, reader);
  if (!options.front) findings.front = undefined;
  return { plans, json: findings, text: planText(findings, reader), reader, page };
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

export function resultOf(options: Options): Result {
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
