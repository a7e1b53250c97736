// Runs the tests under a folder. With no argument it runs all but those that need system packages or the registry.
//
// They run compiled, in a scratch copy of the tree: tsx would take about a second to start each test file, command
// and thread. Source maps lead a stack trace back to the source.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, sep } from 'node:path';

const COMPILED = ['src', 'hil-sim', 'test', 'bench'];
const APART = ['interop', 'install'];

const [given = 'test', ...flags] = process.argv.slice(2);
const folder = relative('.', given);
const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.test.ts') && !APART.includes(name.split(sep)[0]))
  .map((name) => join(folder, name.replace(/ts$/, 'js')));
if (files.length === 0) throw new Error(`No test files under ${folder}`);

const node = (...args) => spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;

function runIn(copy) {
  for (const name of readdirSync('.')) {
    if (COMPILED.includes(name)) cpSync(name, join(copy, name), { recursive: true });
    else symlinkSync(join(process.cwd(), name), join(copy, name));
  }
  // The tests against real peers run in real time, so they are not to compete for the cores.
  const concurrency = folder === 'test' ? 2 : 1;
  const options = ['--enable-source-maps', '--test', '--test-reporter=spec', `--test-concurrency=${concurrency}`];
  return (
    node('node_modules/typescript/bin/tsc', '--project', 'test', '--outDir', copy) ||
    node(...options, ...flags, ...files.map((file) => join(copy, file)))
  );
}

// The tests get the interrupt too. Outliving them lets this process remove the copy.
process.on('SIGINT', () => {});
const copy = mkdtempSync(join(tmpdir(), 'turnwise-tests-'));
try {
  process.exitCode = runIn(copy);
} finally {
  rmSync(copy, { recursive: true });
}
