import { lstatSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Command } from 'commander';
import { InputError, quoted } from '../config/input-error.ts';
import { loadMachine } from '../config/machine.ts';
import { shippedNames, shippedPath } from '../config/shipped.ts';
import { printJson } from './output.ts';
import { shellWord } from './terminal.ts';

const EXAMPLE = `
Example:
  turnwise init my-lathe --profile delta-ms300`;

const profilePath = (name: string) => shippedPath('config', 'machines', `${name}.yaml`);

/** The shipped machines that have a connection. */
export const profiles = (): string[] =>
  shippedNames('config', 'machines').filter((name) => loadMachine(profilePath(name)).connection);

function machineSource(profile: string | undefined): string {
  if (profile === undefined) return shippedPath('config', 'templates', 'machine.yaml');
  const known = profiles();
  if (known.includes(profile)) return profilePath(profile);
  throw new InputError(`No profile is named ${quoted(profile)}. Use one of: ${known.join(', ')}.`);
}

/** The first line tells an editor's YAML language server where the installed schema is. */
const withSchema = (kind: 'machine' | 'job', source: string): string =>
  `# yaml-language-server: $schema=${pathToFileURL(shippedPath('schemas', `${kind}.json`))}\n${readFileSync(source, 'utf8')}`;

/** Writes both files or neither. */
export function writeStartingFiles(folder: string, profile?: string): { machine: string; job: string } {
  const paths = { machine: join(folder, 'machine.yaml'), job: join(folder, 'job.yaml') };
  const texts = new Map([
    [paths.machine, withSchema('machine', machineSource(profile))],
    [paths.job, withSchema('job', shippedPath('config', 'templates', 'job.yaml'))],
  ]);
  const written: string[] = [];
  try {
    const taken = [...texts.keys()].find((path) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken) throw new InputError(`${taken} is there already, so nothing was written. Name another folder.`);
    mkdirSync(folder, { recursive: true });
    for (const [path, text] of texts) {
      writeFileSync(path, text, { flag: 'wx' });
      written.push(path);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    for (const path of written) rmSync(path);
    throw new InputError(
      `Cannot write in ${folder}: ${(error as Error).message}. Name a folder that you may write in.`,
    );
  }
  return paths;
}

export function register(program: Command): void {
  program
    .command('init')
    .description('write a commented machine.yaml and job.yaml to start from; it never overwrites')
    .argument('[folder]', 'where to put them; it is made if need be', '.')
    .option('--profile <name>', 'take the machine file from config/machines; a wrong name lists them')
    .option('--json', 'print the two paths as JSON')
    .addHelpText('after', EXAMPLE)
    .action((folder: string, options: { profile?: string; json?: boolean }) => {
      const { machine, job } = writeStartingFiles(folder, options.profile);
      if (options.json) return printJson({ machine, job });
      console.log(
        `Wrote ${machine} and ${job}. Their figures are examples: put in your own. Then:\n` +
          `  turnwise check --machine ${shellWord(machine)}\n` +
          `  turnwise plan --machine ${shellWord(machine)} --job ${shellWord(job)}`,
      );
    });
}
