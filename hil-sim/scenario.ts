import { dirname, resolve } from 'node:path';
import { InputError } from '../src/config/input-error.ts';
import { loadJob } from '../src/config/job.ts';
import { loadFile } from '../src/config/load.ts';
import { loadMachine, type MachineFile } from '../src/config/machine.ts';
import { shippedNames, shippedPath } from '../src/config/shipped.ts';
import type { Job } from '../src/cutting/job.ts';
import { type ScenarioFile, scenarioSchema } from './scenario-schema.ts';

/** A scenario file with its machine and job loaded. */
export interface Scenario extends Omit<ScenarioFile, 'machine' | 'job'> {
  machine: MachineFile;
  job: Job;
}

/** The subfolders hold their jobs and machines. */
export const shippedScenarioNames = (): string[] => shippedNames('hil-sim', 'scenarios');

/** A file's path, or the path of the shipped scenario of that name. */
export function findScenario(nameOrPath: string): string {
  if (/[./\\]/.test(nameOrPath)) return nameOrPath;
  const names = shippedScenarioNames();
  if (names.includes(nameOrPath)) return shippedPath('hil-sim', 'scenarios', `${nameOrPath}.yaml`);
  throw new InputError(`No scenario is named ${nameOrPath}. Give a file's path, or one of: ${names.join(', ')}.`);
}

export function loadScenario(path: string): Scenario {
  const file = loadFile(path, scenarioSchema);
  const beside = (name: string) => resolve(dirname(path), name);
  return { ...file, machine: loadMachine(beside(file.machine)), job: loadJob(beside(file.job)) };
}
