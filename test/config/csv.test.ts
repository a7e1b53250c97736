import assert from 'node:assert/strict';
import { test } from 'node:test';
import { z } from 'zod';
import { loadCsv } from '../../src/config/csv.ts';
import { scratchFile } from '../support/cli.ts';

const columns = { id: z.string(), depthMm: z.number().positive(), maxRaUm: z.number().optional() };
const load = (t, text, schema = z.strictObject(columns)) => loadCsv(scratchFile(t, 'f.csv', text), schema);
const rows = (...args) => load(...args).map(({ row }) => row);

test('a table reads the same however it was saved', (t) => {
  const forms = [
    'id,depthMm,maxRaUm\n007,1.25,3.2\nВал,2,\n',
    '\ufeffid;depthMm;maxRaUm\r\n007;1,250;3,2\r\nВал;2;\r\n',
    'id\tdepthMm\tmaxRaUm\n007\t1,25\t3,2\nВал\t2\t',
    'maxRaUm\tid\tdepthMm\n3.2\t007\t1.25\n\tВал\t2',
    'sep=;\nJobs, week 12;;\n;;\nID;Depth (mm);max Ra, µm\n\n007;1,25;3,2\n;;\nВал;2\n;;\n',
    '"id", "depthMm", "maxRaUm"\n"007", "1,25", "3,2"\n"Вал", " 2 ", ""',
    ',id,depth_mm,MAXRAUM,\n,007,1.25,3.2,\n# a note\n,id,depth_mm,MAXRAUM,\n,Вал,2,,',
    'ｉｄ,depthMm,maxRaUm\n007,１．２５,３．２\nВал,２,',
    'id|depthMm|maxRaUm\n007|1.25|3.2|\nВал|2||',
  ];
  const clean = [
    { id: '007', depthMm: 1.25, maxRaUm: 3.2 },
    { id: 'Вал', depthMm: 2 },
  ];
  for (const text of forms) assert.deepEqual(rows(t, text), clean, text);
});

test('rows carry the line that they start on', (t) => {
  assert.deepEqual(load(t, 'Title\n\nid,depthMm\n"a\nb",1\n\n2" bar,2\n'), [
    { line: 4, row: { id: 'a\nb', depthMm: 1 } },
    { line: 7, row: { id: '2" bar', depthMm: 2 } },
  ]);
});

test('a lone column may have decimal commas, and a loose schema ignores other columns', (t) => {
  const loose = z.object({ depthMm: columns.depthMm });
  assert.deepEqual(rows(t, 'depthMm\n1,5', loose), [{ depthMm: 1.5 }]);
  assert.deepEqual(rows(t, 'note,depthMm\nx,1.5', loose), [{ depthMm: 1.5 }]);
});

test('an ignored column that looks like a known one is told of', (t) => {
  const misses = [];
  loadCsv(scratchFile(t, 'f.csv', 'id,depthMm,maxRa,note\na,1,2,x'), z.object(columns), (...miss) => misses.push(miss));
  assert.deepEqual(misses, [['maxRa', 'maxRaUm']]);
});

test('each mistake gets its line and column, and nothing is guessed', (t) => {
  const cases = [
    ['id;depthMm\n2,5;1,250', /:2: depthMm: "1,250" could mean 1.25 or 1250/],
    ['id,depthMm\na,"1,250"\nb,0.5', /:2: depthMm: "1,250" could mean/],
    ['id;depthMm\na;1.250\nb;0,5', /:2: depthMm: "1.250" could mean 1.25 or 1250; write 1,25 or 1250/],
    ['id,depthMm\na,1,5', /:2: has more cells than the header; write decimals with a point/],
    ['id,depthMm,maxRaUm\na,1,5,', /:2: has more cells/],
    [
      'id,depthMm\na,x\nb,\nc,-1',
      /:2: depthMm: must be a number, not "x"\n.*:3: depthMm: is missing.*\n.*:4: .*above 0/,
    ],
    ['id,depthIn\na,1', /:1: "depthIn": is not a known column; did you mean depthMm\? Give the value[^\n]*$/],
    ['id,maxRaUm\na,1', /:1: depthMm: this column is missing/],
    ['id,depthMm,DepthMM\na,1,2', /:1: depthMm: heads two columns/],
    ['id,depthMm\na,1\n"b,2\nc,3', /:3: a " is not closed/],
    [`id,depthMm\n${'a'.repeat(100_010)},1`, /:2: the row is over 100000 characters/],
    [`id,depthMm\n${','.repeat(100_010)}`, /:2: the row is over 100000 characters/],
    [`id,depthMm\n${'a,x\n'.repeat(2500)}"`, /:2: depthMm: must be a number/],
    ['a,1\nb,2', /:1: no header row was found.*id, depthMm, maxRaUm/],
    ['id,depthMm\n,\n', /no rows under the header/],
    ['\n', /is empty/],
  ];
  for (const [text, message] of cases) assert.throws(() => load(t, text), { name: 'InputError', message });
});
