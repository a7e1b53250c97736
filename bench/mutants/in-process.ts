// Runs a test file again and again in this process. A process for each mutant would take over a second.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { transformSync } from 'esbuild';

/** A module that is evaluated afresh at each call. Its imports are loaded once, but for those that the call replaces. */
async function reloadable(path: string, source: string) {
  const { code } = transformSync(source, { loader: 'ts', format: 'cjs' });
  const located = (name: string) => (name.startsWith('.') ? pathToFileURL(resolve(dirname(path), name)).href : name);
  const loaded: Record<string, object> = {};
  for (const [, name] of code.matchAll(/\brequire\("(.+?)"\)/g))
    loaded[name] = { __esModule: true, ...(await import(located(name))) };
  const body = compileFunction(`'use strict';${code}`, ['module', 'require'], { filename: path });
  return (replaced: Record<string, object> = {}) => {
    const module = { exports: {} };
    body(module, (name: string) => replaced[located(name)] ?? loaded[name]);
    return module.exports;
  };
}

/**
 * Gives a function that runs the tests, with `source` in place of the subject's, and returns the first failure.
 * The subject is evaluated for every run, so that a mutant of a constant takes effect.
 */
export async function testsOn(testPath: string, subjectPath: string, source: string) {
  const subject = await reloadable(subjectPath, source);
  const tests = await reloadable(testPath, readFileSync(testPath, 'utf8'));
  const test = (name: string, body: () => unknown) => {
    if (body() instanceof Promise) throw new Error(`"${name}" must be synchronous to be run against mutants`);
  };
  return (): Error | undefined => {
    try {
      tests({ 'node:test': { test }, [pathToFileURL(subjectPath).href]: subject() });
      return undefined;
    } catch (error) {
      return error as Error;
    }
  };
}
