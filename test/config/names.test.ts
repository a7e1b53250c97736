import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadJob } from '../../src/config/job.ts';
import { findMaterial, materialIds } from '../../src/config/material.ts';
import { scratchFile } from '../support/cli.ts';

test('a material is found in Cyrillic, in transliteration and in letters that look the same', () => {
  const spellings = {
    '12x18h10t': ['12Х18Н10Т', '12х18н10т', '12X18H10T', '12Kh18N10T', '12Х18H10Т', 'Сталь 12Х18Н10Т', 'aisi321'],
    'carbon-steel': ['Сталь 45', 'СТАЛЬ45', 'Cталь 45', "Stal' 45", 'steel 45', '45', 'С45', 'Carbon Steel'],
    'low-carbon-steel': ['Сталь 20', 'Ст.3', 'St3'],
    'low-alloy-steel': ['40Х', '40X', '40Kh'],
    'grey-iron': ['СЧ20', 'сч 20', 'CЧ20', 'SCh20', 'Чугун СЧ-20'],
    'ti-6al-4v': ['ВТ6', 'BT6', 'VT6', 'Ti6Al4V'],
  };
  for (const [id, names] of Object.entries(spellings))
    for (const name of names) assert.equal(findMaterial(name)?.name, findMaterial(id).name, name);
  for (const name of ['Сталь', 'Сталь 4', 'ВЧ50', '12Х18Н10', '', '../jobs/flange'])
    assert.equal(findMaterial(name), undefined, name);
});

test('no alias names two materials', () => {
  for (const material of materialIds().map(findMaterial))
    for (const alias of material.aliases) assert.equal(findMaterial(alias), material, alias);
});

test('so is a grade', (t) => {
  const job = (material, grade) =>
    loadJob(
      scratchFile(
        t,
        'вал 1.yaml',
        `id: Вал 1\nmaterial: ${material}\ntools: [{ number: 1, grade: ${grade} }]\n` +
          'operations: [{ id: черновая, kind: turn, tool: 1, diameterMm: 50, lengthMm: 80, depthMm: 2 }]',
      ),
    );
  const spellings = [
    ['12Х18Н10Т', 'VK6M', 'ВК6М', 'вк6-м', 'BK6M', 'BК6M'],
    ['12Х18Н10Т', 'P10', 'Р10'],
    ['Сталь 45', 'T15K6', 'Т15К6', 'т15k6'],
    ['СЧ20', 'VK6', 'ВК6'],
  ];
  for (const [material, name, ...others] of spellings)
    for (const other of others) assert.deepEqual(job(material, other), job(material, name), other);
  assert.throws(() => job('СЧ20', 'ВК8'), /is no turning grade of this material; use VK6/);
});
