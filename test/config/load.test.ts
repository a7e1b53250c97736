import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { z } from 'zod';
import { id } from '../../src/config/fields.ts';
import { loadJob } from '../../src/config/job.ts';
import { loadFile } from '../../src/config/load.ts';
import { loadMachine } from '../../src/config/machine.ts';
import { ROOT, scratchFile } from '../support/cli.ts';

const number = z.number();
const schema = z
  .strictObject({
    id,
    depthMm: number.positive(),
    feedMmPerRev: number,
    count: z.int().max(9),
    on: z.boolean(),
    baud: z.literal([9600, 19200]),
    law: z.strictObject({ c: number, life: number.optional() }),
    other: z.strictObject({ c: number, life: number }),
    shape: z.array(number).min(1),
    parts: z.union([z.int().min(1), z.literal('edgeLife')]),
    profile: z.union([number, z.array(z.tuple([number, number])), z.strictObject({ fromMm: number, toMm: number })]),
    passes: z.array(
      z.discriminatedUnion('kind', [
        z.strictObject({ kind: z.literal('turn'), lengthMm: number }),
        z.strictObject({ kind: z.literal('face') }),
      ]),
    ),
    scales: z.record(z.string().regex(/^[a-z]+$/), number.transform(Math.abs)),
  })
  .partial();

const load = (t, text) => loadFile(scratchFile(t, 'f.yaml', text), schema);

/** The error's lines, without the file's name. */
function errors(t, text) {
  const path = scratchFile(t, 'f.yaml', text);
  try {
    loadFile(path, schema);
  } catch (error) {
    assert.equal(error.name, 'InputError', error.stack);
    assert.ok(error.message.split('\n').every((line) => line.startsWith(`${path}:`)));
    return error.message.replaceAll(`${path}:`, '');
  }
  assert.fail(`accepted: ${text}`);
}

const ACCEPTED = [
  ['depthMm: "2.5"', { depthMm: 2.5 }],
  ['depthMm: 0,250', { depthMm: 0.25 }],
  ['depthMm: 1.250', { depthMm: 1.25 }],
  ['depthMm: 1 250,5', { depthMm: 1250.5 }],
  ['depthMm: 1,250.5', { depthMm: 1250.5 }],
  ['depthMm: 1.250,5', { depthMm: 1250.5 }],
  ['feedMmPerRev: −1,5e-1', { feedMmPerRev: -0.15 }],
  ['law: { c: 2,5, life: -0,5 }', { law: { c: 2.5, life: -0.5 } }],
  ['law: {c: 2,05,life: 1}', { law: { c: 2.05, life: 1 } }],
  ['{"law": {"c": 2,5}}', { law: { c: 2.5 } }],
  ['shape: [1.9,-2.4,1.5, "1,5", 1, 5]', { shape: [1.9, -2.4, 1.5, 1.5, 1, 5] }],
  ['shape:\n  - 1,5', { shape: [1.5] }],
  ['{"shape":[1,5]}', { shape: [1, 5] }],
  ['```yaml\ndepthMm: 1\n```\n', { depthMm: 1 }],
  ['// by hand\n{\n\t"id": " a ",\n\t// mm\n\t"depthMm": 1\n}', { id: 'a', depthMm: 1 }],
  ['id: 010', { id: '010' }],
  ['id: 10.10', { id: '10.10' }],
  ['id: 1,250', { id: '1,250' }],
  ['%YAML 1.1\n---\ndepthMm: 010\n---\n', { depthMm: 10 }],
  ['on: Yes\nbaud: "9600"\ncount: "3"', { on: true, baud: 9600, count: 3 }],
  ['parts: "3"\nprofile: [["0,5", "2"]]', { parts: 3, profile: [[0.5, 2]] }],
  ['passes: [{ kind: Turn, lengthMm: 1,5 }]', { passes: [{ kind: 'turn', lengthMm: 1.5 }] }],
  ['scales: { load: -0,1 }', { scales: { load: 0.1 } }],
  ['law:\n\u00a0\u00a0c:\u00a01', { law: { c: 1 } }],
  ['law: &a { c: 1,5, life: 2 }\nother: { <<: *a, life: 3 }', { law: { c: 1.5, life: 2 }, other: { c: 1.5, life: 3 } }],
];

test('other spellings give the clean result', (t) => {
  for (const [text, clean] of ACCEPTED) assert.deepEqual(load(t, text), clean, text);
});

const REFUSED = [
  ['depthMm: 1,250', /^1: depthMm: "1,250" could mean 1.25 or 1250; write 1.25 or 1250$/],
  ['depthMm: 0,5\nlaw: { c: 1,250 }', /^2: law.c: "1,250" could mean/],
  ['shape: [1,9]', /^1: shape: 1,9 could be one number or two; write 1.9 for one/],
  ['shape: [1,250.5]', /write 1250.5 for one/],
  ['profile: [[0, 2], [-10,5]]', /^1: profile\[1\]: -10,5 could be one number or two/],
  ['law: { c: 2, 5 }', /^1: law.5: is not a known key/],
  ['depthMm: 2 mm', /^1: depthMm: must be a number, not "2 mm"; write the number alone/],
  ['depthMm: ""', /must be a number, not ""$/],
  ['depthMm: .nan', /must be a number, not NaN$/],
  ['depthMm: "1e999"', /must be a number, not Infinity$/],
  ['depthMm: 0', /^1: depthMm: must be above 0, not 0$/],
  ['depthMm:', /^1: depthMm: has no value; give it a number, or remove it$/],
  ['count: 2,5', /must be a whole number, not 2.5$/],
  ['shape: []', /^1: shape: is empty/],
  ['id: a\nlaw:\n  life: 1', /^2: law.c: is missing; add it, as a number$/],
  ['detphMm: 1', /^1: detphMm: is not a known key; did you mean depthMm\?$/],
  ['depth_mm: 1', /did you mean depthMm\?$/],
  ['depthCm: 1', /did you mean depthMm\? Give the value in the unit/],
  ['depthThou: 1', /did you mean depthIn\? Its unit is in\./],
  ['feedMmPerMin: 1', /did you mean feedMmPerRev\? Give the value in the unit/],
  ['feed: 1', /did you mean feedMmPerRev\?/],
  ['law: { с: 1 }', /^1: law.с: is not a known key; did you mean c\? Type it in Latin letters.$/],
  ['law: { c: 1, colour: red }', /The keys here are: c, life$/],
  ['law: { c: 1, life:2 }', /put a colon and a space/],
  ['__proto__: { depthMm: 1 }', /^1: __proto__: is not a known key/],
  ['parts: edgeLive', /must be a number or edgeLife, not "edgeLive"; did you mean edgeLife\?$/],
  ['parts: 0', /^1: parts: must be at least 1, not 0$/],
  ['profile:\n  fromMm: 1\n  toMn: 2', /^3: profile.toMn: is not a known key; did you mean toMm\?[^\n]*$/],
  ['profile:\n  - [1, 2]\n  - [1, x]', /^3: profile\[1\]\[1\]: must be a number, not "x"$/],
  ['passes:\n  - kind: trun', /^2: passes\[0\].kind: must be turn or face, not "trun"; did you mean turn\?$/],
  ['passes:\n  - lengthMm: 1', /^2: passes\[0\].kind: is missing; add it, as turn or face$/],
  ['passes:\n  - Kind: face', /^2: passes\[0\].Kind: is not a known key; did you mean kind\?$/],
  ['passes:\n  - kind: turn\n    length: 1', /^3: passes\[0\].length: .*did you mean lengthMm[^\n]*$/],
  ['passes:\n  kind: turn', /^1: passes: must be a list/],
  ['scales: { A1: 1 }', /^1: scales.A1: this key must have the form/],
  ['id: a\ndepthMm: 1\nid: b', /^3: id: is also given on line 1; keep one/],
  ['law:\n\tc: 1\n\tlife: 2', /^2: is indented with a tab.*\n3: is indented with a tab/],
  ['id: a\nlaw: { c: 1\n\ndepthMm: 1', /^2: a \{ is not closed/],
  ['id: "a\ndepthMm: 1\ncount: 1\n', /^1: a " is not closed/],
  ['id: a\ndepthMm 1\ncount: 1', /^2: a key has no colon/],
  ['law:\n    c: 1\n  life: 2', /^3: the indentation does not fit/],
  ['id: *a', /^1: id: nothing above is marked &a/],
  ['id: !a b', /^1: a value starts with !/],
  ['id: a\n---\nid: b', /^3: a second document/],
  ['', /is empty/],
  ['# only a comment\n', /is empty/],
  ['a,b\n1,2', /^1: the file: must be a group of `key: value` entries/],
  [`id: ${'['.repeat(100_000)}`, /^1: is nested more than 32 levels/],
  ['#\n'.repeat(110_000), /over 200000 words and signs/],
  [']'.repeat(900_000), /^1: is not valid YAML/],
  ['law: &a { c: *a }', /an alias that holds itself/],
  [`# ${'a'.repeat(2 ** 20)}`, /over the limit of 1 MB/],
];

test('each mistake gets its line, key and remedy', (t) => {
  for (const [text, message] of REFUSED) assert.match(errors(t, text), message);
});

test('aliases that multiply are refused', (t) => {
  const lines = Array.from(
    { length: 9 },
    (_, level) => `a${level + 1}: &a${level + 1} [${Array(9).fill(`*a${level}`).join(', ')}]`,
  );
  assert.match(errors(t, ['a0: &a0 x', ...lines].join('\n')), /over 200000 values/);
});

test('all mistakes come at once, in the order of the file', (t) => {
  const lines = errors(t, 'zzz: 1\ncount: 10\ndepthMm: "1,5"\nid: a\nid: b\nlaw: { c: x }').split('\n');
  assert.deepEqual(
    lines.map((line) => line.split(': ', 2).join(' ')),
    ['1 zzz', '2 count', '5 id', '6 law.c'],
  );
});

test('a decimal comma in brackets is read right or refused', (t) => {
  const decimal = fc.tuple(fc.integer({ min: -2000, max: 2000 }), fc.stringMatching(/^\d{1,4}$/));
  fc.assert(
    fc.property(decimal, decimal, fc.constantFrom(',', ', '), (a, b, gap) => {
      assert.match(errors(t, `shape: [${a.join(',')}${gap}${b.join(',')}]`), /could be one number or two/);
      const text = `law: {c: ${a.join(',')}${gap}life: ${b.join(',')}}`;
      const ambiguous = [a, b].some(([whole, part]) => whole !== 0 && Math.abs(whole) < 1000 && part.length === 3);
      if (ambiguous) assert.match(errors(t, text), /could mean/);
      else assert.deepEqual(load(t, text).law, { c: Number(a.join('.')), life: Number(b.join('.')) });
    }),
  );
});

const shipped = (name) => join(ROOT, 'config', name);

test('a machine file from a Windows editor with decimal commas is the same machine', (t) => {
  const path = shipped('machines/lathe-7k5.yaml');
  const text = readFileSync(path, 'utf8').replace(/(: \d+)\.(\d+)(?![.\d])/g, '$1,$2');
  assert.match(text, /7,5 }/);
  const saved = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  assert.deepEqual(loadMachine(scratchFile(t, 'machine.yaml', saved)), loadMachine(path));
});

test('no slip of the keyboard in a job file gives anything but a job or an InputError', (t) => {
  const text = readFileSync(shipped('jobs/stainless-shaft.yaml'), 'utf8');
  const slip = fc.tuple(fc.nat(text.length), fc.nat(3), fc.constantFrom('', ...'{}[],:-?*&!|>"\'#%\t\n 0'));
  fc.assert(
    fc.property(slip, ([at, removed, typed]) => {
      try {
        return (
          loadJob(scratchFile(t, 'job.yaml', text.slice(0, at) + typed + text.slice(at + removed))).tools.length > 0
        );
      } catch (error) {
        if (error.name !== 'InputError') throw error;
        return /job\.yaml:\d+: \S/.test(error.message) && !/Invalid input|undefined/.test(error.message);
      }
    }),
    { numRuns: 200 },
  );
});
