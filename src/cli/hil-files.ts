// The files that `turnwise hil` writes. It replaces its own from an earlier run, and never any other.
import { existsSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../config/input-error.ts';
import { piecesOf } from '../config/text-file.ts';
import { cannotMake, checkNewFile } from './new-file.ts';

const placeOf = (path: string) => (existsSync(path) ? realpathSync(path) : resolve(path));

function isReplaceable(path: string, opening: string): boolean {
  try {
    if (!statSync(path).isFile()) return false;
    const [start] = piecesOf(path);
    return !start?.length || start.toString().startsWith(opening);
  } catch {
    return false;
  }
}

/** Refuses before the run what could not be written after it. Each output comes with the text that it opens with. */
export function checkOutputs(outputs: readonly [path: string | undefined, opening: string][], baseline?: string): void {
  const taken = new Set(baseline === undefined ? [] : [placeOf(baseline)]);
  for (const [path, opening] of outputs) {
    if (path === undefined) continue;
    if (taken.has(placeOf(path))) throw new InputError(`${path}: is named by two options; give each a file of its own`);
    taken.add(placeOf(path));
    if (!isReplaceable(path, opening)) checkNewFile(path);
  }
}

export function writeOutput(path: string, content: string): void {
  try {
    writeFileSync(path, content);
  } catch (error) {
    throw cannotMake(path, error);
  }
}
