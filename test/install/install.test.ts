// The last commit, installed as a user would install it. It needs git and the npm registry.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { after, before, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { until } from '../support/cli.ts';

const home = mkdtempSync(join(tmpdir(), 'turnwise with spaces '));
const checkout = join(home, 'checkout');
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_TEST_)/.test(name)));

const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
const install = (cwd, ...args) => run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);

function newFolder(name) {
  mkdirSync(join(home, name));
  return join(home, name);
}

before(() => {
  run('.', 'git', 'clone', '--quiet', '.', checkout);
  symlinkSync(resolve('node_modules'), join(checkout, 'node_modules'));
});
after(() => rmSync(home, { recursive: true }));

/** Fetches a page and all that it names, and gives their paths. */
async function fetchAll(url) {
  const urls = new Set([new URL(url).href]);
  for (const next of urls) {
    const response = await fetch(next);
    assert.equal(response.status, 200, next);
    for (const [, name] of (await response.text()).matchAll(/(?:src=|href=|from )["']([\w./-]+\.(?:js|css|svg))["']/g))
      urls.add(new URL(name, next).href);
  }
  return [...urls].map((each) => new URL(each).pathname);
}

async function assertWorks(t, turnwise) {
  const json = (...args) => JSON.parse(run(home, turnwise, ...args, '--json'));
  assert.match(run(home, turnwise, '--help'), /^ {2}turnwise demo$/m);
  const [operation] = json('plan', '--machine', 'lathe-7k5', '--job', 'stainless-shaft').operations;
  assert.ok(operation.limitedBy.includes('roughness'), JSON.stringify(operation));
  assert.match(run(home, turnwise, 'hil', 'drilling', 'facing'), /drilling.*facing/s);

  const flags = ['--keep', '--pace', '20', '--http', '127.0.0.1:0'];
  const demo = spawn(turnwise, ['demo', ...flags], { cwd: home, env, stdio: ['ignore', 'pipe', 'inherit'] });
  t.after(() => demo.kill('SIGKILL'));
  const ended = once(demo, 'close');
  let said = '';
  demo.stdout.on('data', (text) => {
    said += text;
  });
  await until(() => /Telemetry: mqtt:.*\d+%.*toolLife/s.test(said), 'the demo to cut under control', 180_000);
  const served = await fetchAll(/Live page: (\S+)/.exec(said)[1]);
  const own = readdirSync(join(checkout, 'src/telemetry/page/browser')).filter((name) => /\.(js|css|svg)$/.test(name));
  for (const name of [...own, 'uPlot.iife.min.js', 'uPlot.min.css']) assert.ok(served.includes(`/page/${name}`), name);
  demo.kill('SIGINT');
  assert.deepEqual(await ended, [0, null]);
}

test('from the tarball, globally', async (t) => {
  mkdirSync(join(checkout, 'dist/src'), { recursive: true });
  writeFileSync(join(checkout, 'dist/src/removed.js'), '');
  const [{ filename, files }] = JSON.parse(run(checkout, 'npm', 'pack', '--json', '--pack-destination', home));
  const packed = files.map(({ path }) => path);
  const unwanted = (path) =>
    path.startsWith('dist/')
      ? !existsSync(join(checkout, path.replace(/^dist\/(.*?)\.(js|d\.ts)$/, '$1.ts')))
      : /^(test|bench|\.)|\.ts$|tsconfig/.test(path);
  assert.deepEqual(packed.filter(unwanted), []);
  const data = run(checkout, 'git', 'ls-files', 'config', 'schemas', 'deploy', 'hil-sim/scenarios').trim().split('\n');
  assert.deepEqual(
    data.filter((path) => !packed.includes(path)),
    [],
  );

  const prefix = newFolder('prefix');
  install(home, '--global', '--prefix', prefix, join(home, filename));
  await assertWorks(t, join(prefix, 'bin/turnwise'));
});

test('a checkout says when its build is older than its source', () => {
  const said = () =>
    spawnSync(process.execPath, [join(checkout, 'bin/turnwise.js'), '-V'], { encoding: 'utf8' }).stderr;
  if (!existsSync(join(checkout, 'dist'))) run(checkout, 'npm', 'run', 'build');
  assert.equal(said(), '');
  utimesSync(join(checkout, 'hil-sim/lathe.ts'), new Date(), new Date());
  assert.match(said(), /hil-sim\/lathe\.ts is newer than the build.*npm run build/);
});

const USER_CODE = `
import { loadJob, loadMachine, type Plan, planJob } from 'turnwise';
const machine = loadMachine('node_modules/turnwise/config/machines/lathe-7k5.yaml');
const plan: Plan = planJob(machine, loadJob('node_modules/turnwise/config/jobs/stainless-shaft.yaml'));
// @ts-expect-error: the types are there, and are not any
machine.spindle.nothing;
console.log(plan.feasible);
`;

test('from a git URL, into a project in TypeScript', async (t) => {
  const project = newFolder('project');
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  install(project, `git+${pathToFileURL('.')}`);
  await assertWorks(t, join(project, 'node_modules/.bin/turnwise'));

  writeFileSync(join(project, 'use.ts'), USER_CODE);
  run(project, resolve('node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', 'use.ts');
  assert.equal(run(project, process.execPath, 'use.js'), 'true\n');
});
