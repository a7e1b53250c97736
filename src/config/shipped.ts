import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from './input-error.ts';

/** A file that ships with the package, whether this code runs from source or from dist. */
export function shippedPath(...parts: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, ...parts);
}

/** The names of the YAML files in a shipped folder. */
export const shippedNames = (...folder: string[]): string[] =>
  readdirSync(shippedPath(...folder))
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => basename(file, '.yaml'))
    .sort();

/** The path as given, unless it is a bare name that no file has: then the shipped file of that name. */
const finder =
  (kind: 'machine' | 'job') =>
  (given: string): string => {
    if (/[./\\]/.test(given) || existsSync(given)) return given;
    // An example's limits must never stand in for the user's own because an ending was left off.
    const own = ['yaml', 'yml', 'json'].map((ending) => `${given}.${ending}`).find((path) => existsSync(path));
    if (own) throw new InputError(`${given}: there is no such file; did you mean ${own}?`);
    const names = shippedNames('config', `${kind}s`);
    if (names.includes(given)) return shippedPath('config', `${kind}s`, `${given}.yaml`);
    throw new InputError(`${given}: there is no such file; give a path, or a shipped ${kind}: ${names.join(', ')}`);
  };

export const findMachine = finder('machine');
export const findJob = finder('job');
