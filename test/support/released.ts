// What a release promises, read from the code as it is now. test/fixtures holds the same, as each release gave it.
import { cpSync, symlinkSync } from 'node:fs';
import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { loadBaseline } from '../../hil-sim/regression/baseline.ts';
import { loadScenario } from '../../hil-sim/scenario.ts';
import { jobHash } from '../../src/cli/daemon/record.ts';
import { replayLog } from '../../src/cli/replay-log.ts';
import { loadJobTable } from '../../src/config/job-table.ts';
import { findMaterial, materialIds } from '../../src/config/material.ts';
import { registerMap } from '../../src/config/register-map.ts';
import * as library from '../../src/index.ts';
import { ROOT } from './cli.ts';

const { loadJob, loadMachine } = library;

/** A material is only ever read from the package's own library, so it is put into a copy of that much of the package. */
async function asMaterial(path, scratch) {
  for (const part of ['package.json', 'src/config', 'src/cutting']) {
    cpSync(join(ROOT, part), join(scratch, part), { recursive: true });
  }
  symlinkSync(join(ROOT, 'node_modules'), join(scratch, 'node_modules'));
  cpSync(path, join(scratch, 'config/materials/own.yaml'));
  return (
    await import(pathToFileURL(join(scratch, `src/config/material${extname(import.meta.url)}`)).href)
  ).findMaterial('own');
}

function replayed(path, job) {
  const reports = [];
  const { samples } = replayLog(path, { job, onStep: ({ report }) => reports.push(report) });
  return { samples, jobHash: jobHash(job), steps: reports.map(({ loadPercent, rpm }) => [loadPercent, rpm]) };
}

/** As JSON holds it, and without the sentences that say where a constant came from. */
const plainData = (value) => JSON.parse(JSON.stringify(value, (key, each) => (key === 'sources' ? undefined : each)));

/** By file name, what each file in the folder loads to. */
export async function loadedFrom(folder, scratch) {
  const scenario = (path) => ({ ...loadScenario(path), machine: undefined, job: undefined });
  const loaders = {
    'machine-modbus.yaml': loadMachine,
    'machine-serial.yaml': loadMachine,
    'machine-plain.json': (path) => {
      const machine = loadMachine(path);
      const { signals, outputs } = registerMap(machine.connection);
      const byName = (fields) => Object.fromEntries(fields.map((field) => [field.name, field]));
      return { ...machine, standardMap: { signals: byName(signals), outputs: byName(outputs) } };
    },
    'job.yaml': loadJob,
    'jobs.csv': loadJobTable,
    'material.yaml': (path) => asMaterial(path, scratch),
    'scenario.yaml': scenario,
    'scenario-life.yaml': scenario,
    'baseline.json': (path) => [...loadBaseline(path, [loadScenario(join(folder, 'scenario.yaml'))]).values()],
    'recording.jsonl': (path) => replayed(path, loadJob(join(folder, '../job-0.1.yaml'))),
  };
  const loaded = Object.entries(loaders).map(async ([name, load]) => [name, await load(join(folder, name))]);
  return plainData(Object.fromEntries(await Promise.all(loaded)));
}

/** One line for each export, material and grade, and for each of these commands' arguments, flags and choices. */
export async function surfaceOf(commandNames) {
  const program = new Command();
  for (const name of commandNames) (await import(`../../src/cli/${name}.ts`)).register(program);
  const withChoices = (line, choices = []) => [line, ...choices.map((choice) => `${line} ${choice}`)];
  const lines = program.commands.flatMap((command) =>
    [
      ...command.registeredArguments.flatMap((each, index) => withChoices(`argument ${index + 1}`, each.argChoices)),
      ...command.options.flatMap(({ long, required, argChoices }) =>
        withChoices(long + (required ? '=' : ''), argChoices),
      ),
    ].map((line) => `${command.name()} ${line}`),
  );
  const materials = materialIds().flatMap((id) => withChoices(`material ${id}`, Object.keys(findMaterial(id).grades)));
  return [...Object.keys(library).map((name) => `export ${name}`), ...materials, ...lines];
}
