// Which way imports may point. The linter finds cycles, and packages that are not dependencies.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';

const PURE_MODELS = ['src/cutting/', 'src/wear-model/', 'src/optimizer/'];
const CONTROL = ['src/controller/', 'src/commissioning/', 'src/teach/'];
const IN_AND_OUT = ['src/config/', 'src/drivers/', 'src/telemetry/', 'src/store/', 'src/report/'];

/** From the bottom. A file imports from its own layer and those below. */
const LAYERS = [
  ...PURE_MODELS.map((folder) => [folder]),
  // Samples, commands and the driver's interface.
  ['src/drivers/driver.ts'],
  ['src/controller/'],
  CONTROL,
  [...IN_AND_OUT, 'src/index.ts'],
  ['hil-sim/'],
  ['src/cli/'],
];

const within = (places, path) => places.some((place) => path.startsWith(place));
const layerOf = (path) => LAYERS.findIndex((places) => within(places, path));
const isOurs = (path) => /^(src|hil-sim|test|bench)\//.test(path);

const isPure = (path) => within([...PURE_MODELS, 'src/controller/step.ts', 'src/controller/guard.ts'], path);
const PURE_PACKAGES = ['ml-matrix'];
const IMPURE_GLOBALS =
  /\b(Date\.now|new Date|Math\.random|(performance|process|console)\.\w+|(set(Timeout|Interval|Immediate)|fetch)\()/;

/** The one left out joins the lathe to the controller. */
const isPhysics = (path) => /^hil-sim\/(?!in-process\.ts)[^/]+$/.test(path);
const isJudge = (path) => isPhysics(path) || path === 'hil-sim/faults/checker.ts';
/** Both sides read the same files, so what reads them or names their keys is not followed. */
const FILE_READERS = ['src/config/job.ts', 'src/config/machine.ts', 'src/config/load.ts', 'src/cutting/inches.ts'];
const isModel = (path) => within([...PURE_MODELS, ...CONTROL], path) && !FILE_READERS.includes(path);

function importsOf(path, text) {
  const forms = /^(?:import|export) (type )?(?:[\w\s{},*$]+ from )?'([^']+)'|\bimport\('([^']+)'\)/gm;
  return [...text.matchAll(forms)].map(([, typeOnly, stated, name = stated]) => ({
    to: name.startsWith('.') ? join(dirname(path), name) : name,
    typeOnly,
  }));
}

/** `sources` maps each path to its text. */
function wrongImports(sources) {
  const imports = new Map([...sources].map(([path, text]) => [path, importsOf(path, text)]));
  /** Every file and package that running a file loads, with the way to it. */
  function loadedBy(path) {
    const ways = new Map([[path, path]]);
    for (const [from, way] of ways) {
      if (FILE_READERS.includes(from)) continue;
      for (const { to, typeOnly } of imports.get(from) ?? [])
        if (!typeOnly && !ways.has(to)) ways.set(to, `${way} -> ${to}`);
    }
    return ways;
  }

  const isImpure = (to) => (isOurs(to) ? IMPURE_GLOBALS.test(sources.get(to)) : !PURE_PACKAGES.includes(to));
  const faults = [];
  for (const [path, own] of imports) {
    if (layerOf(path) < 0) faults.push(`${path} is in no layer`);
    for (const { to } of own.filter(({ to }) => isOurs(to))) {
      if (layerOf(to) > layerOf(path) || layerOf(to) < 0) faults.push(`points up: ${path} -> ${to}`);
    }
    if (!isPure(path) && !isJudge(path)) continue;
    for (const [loaded, way] of loadedBy(path)) {
      if (isPure(path) && isImpure(loaded)) faults.push(`not pure: ${way}`);
      if (isJudge(path) && isModel(loaded)) faults.push(`shares a model: ${way}`);
    }
  }
  return faults;
}

const SOURCES = new Map(
  ['src', 'hil-sim']
    .flatMap((top) => readdirSync(top, { recursive: true, encoding: 'utf8' }).map((name) => join(top, name)))
    .filter((path) => path.endsWith('.ts'))
    .map((path) => [path, readFileSync(path, 'utf8')]),
);

test('imports point down, the models and the step are pure, and the simulator shares no model', () => {
  assert.deepEqual(wrongImports(SOURCES), []);
});

test('each kind of wrong import is found', () => {
  for (const [path, line, fault] of [
    ['src/cutting/cut.ts', "import type { Plan } from '../optimizer/plan-types.ts';", /^points up/],
    ['src/controller/loop.ts', "export * from '../store/index.ts';", /^points up/],
    ['src/drivers/index.ts', "import {\n  Lathe,\n} from '../../hil-sim/lathe.ts';", /^points up/],
    ['src/store/index.ts', "await import('../cli/output.ts');", /^points up/],
    ['src/cli/sim.ts', "import '../../test/support/rig.ts';", /^points up/],
    ['src/other/new.ts', '', /in no layer/],
    ['src/optimizer/lp.ts', "import { readFileSync } from 'node:fs';", /^not pure/],
    ['src/controller/decide.ts', "import { realClock } from './clock.ts';", /^not pure: src\/controller\/step/],
    ['src/controller/guard.ts', 'const nowMs = Date.now();', /^not pure: src\/controller\/guard/],
    ['hil-sim/true-tool.ts', "import { rpmFor } from '../src/cutting/units.ts';", /^shares a model/],
    ['hil-sim/lathe.ts', "import { Bench } from './in-process.ts';", /^shares a model/],
    ['hil-sim/faults/truth.ts', "import { RULES } from '../../src/controller/guard.ts';", /^shares a model.*checker/],
  ]) {
    const faults = wrongImports(new Map([...SOURCES, [path, `${line}\n${SOURCES.get(path) ?? ''}`]]));
    assert.ok(
      faults.some((found) => fault.test(found)),
      `${path}: ${line}`,
    );
  }
});
