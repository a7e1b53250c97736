// That schemas/ is current is tested in test/telemetry/schemas.test.ts, for all its files at once.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { z } from 'zod';
import { writeStartingFiles } from '../../src/cli/init.ts';
import { ROOT, scratchFolder } from '../support/cli.ts';
import { fileSchema } from '../support/file-schemas.ts';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const ajv = new Ajv({
  allowUnionTypes: true,
  strictTypes: false,
  validateFormats: false,
  inlineRefs: false,
  code: { optimize: false },
});
const validators = Object.fromEntries(
  ['machine', 'job', 'scenario'].map((kind) => [kind, ajv.compile(JSON.parse(read(`schemas/${kind}.json`)))]),
);

const kindOf = (data) => (data.spindle && 'machine') || (data.operations && 'job') || (data.machine && 'scenario');

function assertValid(data, name) {
  const validate = validators[kindOf(data)];
  assert.ok(validate(data), `${name}: ${ajv.errorsText(validate.errors)}`);
}

const MACHINE = parse(read('config/machines/lathe-15hp.yaml'));

test('every shipped file and every example in the manual passes its schema', () => {
  const files = ['config', 'hil-sim/scenarios', 'test/fixtures']
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => path.endsWith('.yaml') && !path.includes('material'));
  assert.ok(files.length > 40, `only ${files.length} files`);
  for (const path of files) assertValid(parse(read(path)), path);

  const examples = readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .flatMap((name) => [...read(`docs/${name}`).matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => [name, parse(text)]))
    .map(([name, data]) => [name, data?.connection || data?.mqtt ? { ...MACHINE, ...data } : data])
    .filter(([, data]) => data && kindOf(data));
  assert.ok(examples.length > 10, `only ${examples.length} examples`);
  for (const [name, data] of examples) assertValid(data, name);
});

test('a mistyped key, a wrong value, both twins and neither twin all fail', () => {
  const job = read('config/jobs/inch-shaft.yaml');
  const machine = read('test/fixtures/files-0.1/machine-modbus.yaml');
  for (const [text, from, to] of [
    [job, 'maxRaUin', 'maxRaUim'],
    [job, 'depthIn: 0.15', 'depthIn: -0.15'],
    [job, 'depthIn: 0.15', 'depthIn: 0.15\n    depthMm: 3.81'],
    [job, 'depthIn: 0.15', ''],
    [machine, 'wordOrder', 'wordorder'],
    [machine, 'zMm', 'zIn'],
    [read('test/fixtures/files-0.1/scenario.yaml'), 'eccentricityMm', 'excentricityMm'],
  ]) {
    const data = parse(text.replace(from, to));
    assert.equal(validators[kindOf(data)](data), false, `${from} as ${to}`);
  }
});

test('an inch twin has its own description and default', () => {
  const { staticLbf, lossLbf } = validators.machine.schema.properties.chuck.properties.grip.properties;
  assert.deepEqual([staticLbf.description, lossLbf.default], ["The jaws' total grip at rest (lbf)", 2248.1]);
});

test('what init writes points an editor at the installed schema', (t) => {
  for (const [kind, path] of Object.entries(writeStartingFiles(scratchFolder(t)))) {
    const [, url] = /^# yaml-language-server: \$schema=(\S+)\n/.exec(readFileSync(path, 'utf8'));
    assert.equal(JSON.parse(readFileSync(new URL(url), 'utf8')).title, `Turnwise ${kind} file`);
  }
});

test('a new key may describe itself, and must be described somewhere', () => {
  const described = (strokeMm) => fileSchema('machine', z.strictObject({ strokeMm })).properties;
  const { strokeMm, strokeIn } = described(z.number().describe('The travel').optional());
  assert.deepEqual([strokeMm.description, strokeIn.description], ['The travel (mm)', 'The travel (in)']);
  assert.throws(() => described(z.number()), /strokeMm has no description/);
});
