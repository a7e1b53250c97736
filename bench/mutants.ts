// npm run mutants: the guard's unit tests must take every branch of the guard, and fail for every mutant of it.
import { readFileSync } from 'node:fs';
import { Instrumenter } from '@stryker-mutator/instrumenter';
import { Command } from 'commander';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { EQUIVALENT } from './mutants/equivalent.ts';
import { testsOn } from './mutants/in-process.ts';

const GUARD = 'src/controller/guard.ts';
const TESTS = 'test/controller/guard.test.ts';

const { json } = new Command('npm run mutants --')
  .option('--json', 'print the result as JSON')
  .addHelpText('after', '\nExample:\n  npm run -s mutants -- --json')
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse()
  .opts<{ json?: boolean }>();

const source = readFileSync(GUARD, 'utf8');
const lines = source.split('\n');

/** Tests that failed anyway would seem to kill every mutant. */
function mustPass(firstFailure: () => Error | undefined) {
  const cause = firstFailure();
  if (cause) throw new Error(`${TESTS} fails on the guard as it is. Mend that first.`, { cause });
}

async function cover() {
  const instrumenter = createInstrumenter({ esModules: true, parserPlugins: ['typescript'] });
  mustPass(await testsOn(TESTS, GUARD, instrumenter.instrumentSync(source, GUARD)));
  const { b: counts, branchMap } = globalThis.__coverage__[GUARD];
  const branches = Object.keys(counts).flatMap((id) =>
    counts[id].map((count: number, way: number) => ({ count, way, ...branchMap[id] })),
  );
  const faults = branches
    .filter(({ count }) => count === 0)
    .map(({ loc, type, way }) => `${GUARD}:${loc.start.line}: no test takes way ${way + 1} of this ${type}`);
  return { branches: branches.length, covered: branches.length - faults.length, faults };
}

async function mutate() {
  const silent = { info() {}, debug() {}, warn: console.warn, isDebugEnabled: () => false };
  const { files, mutants } = await new Instrumenter(silent).instrument(
    [{ name: GUARD, content: source, mutate: true }],
    {
      plugins: null,
      excludedMutations: [],
      ignorers: [],
    },
  );
  // That one file holds every mutant, each behind a switch.
  const firstFailure = await testsOn(TESTS, GUARD, files[0].content);
  mustPass(firstFailure);
  const survivors = mutants
    .filter(({ id }) => {
      globalThis.__stryker__.activeMutant = id;
      return !firstFailure();
    })
    .map(({ location: { start, end }, replacement }) => {
      const text = lines.slice(start.line, end.line + 1).join('\n');
      const was = text.slice(start.column, text.length - lines[end.line].length + end.column);
      return { line: start.line + 1, change: `${was} -> ${replacement}`.replace(/\s+/g, ' ') };
    });

  // An explanation excuses one survivor, so that it cannot hide another that reads the same.
  const unused = new Set(Object.keys(EQUIVALENT));
  const unexplained = survivors.filter(({ change }) => !unused.delete(change));
  return {
    mutants: mutants.length,
    killed: mutants.length - survivors.length,
    explained: survivors.length - unexplained.length,
    faults: [
      ...unexplained.map(({ line, change }) => `${GUARD}:${line}: no test fails for: ${change}`),
      ...[...unused].map((change) => `bench/mutants/equivalent.ts: remove this, which no longer survives: ${change}`),
    ],
  };
}

const coverage = await cover();
const mutation = await mutate();
const result = { ...coverage, ...mutation, faults: [...coverage.faults, ...mutation.faults] };
const { branches, covered, mutants, killed, explained, faults } = result;
const summary = `${covered} of ${branches} branches taken. ${mutants} mutants: ${killed} killed, ${explained} explained.`;
console.log(json ? JSON.stringify(result) : [...faults, summary].join('\n'));
if (faults.length > 0) process.exitCode = 1;
