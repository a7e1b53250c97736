// Files that a command makes, and that must never replace one that is there.
import { accessSync, constants, lstatSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../config/input-error.ts';

export function cannotMake(path: string, error: unknown): InputError {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'EEXIST') return new InputError(`${path}: is there already, and is never overwritten; give a new name`);
  if (code === 'ENOENT') return new InputError(`${path}: its folder does not exist; make it first`);
  return new InputError(`${path}: cannot be written (${message}); choose another place`);
}

/** Refuses early what could not be written later. */
export function checkNewFile(path: string): void {
  try {
    if (lstatSync(path, { throwIfNoEntry: false })) throw Object.assign(new Error(), { code: 'EEXIST' });
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw cannotMake(path, error);
  }
}

export function writeNewFile(path: string, content: string): void {
  try {
    writeFileSync(path, content, { flag: 'wx' });
  } catch (error) {
    throw cannotMake(path, error);
  }
}
