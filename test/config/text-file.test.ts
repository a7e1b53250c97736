import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { z } from 'zod';
import { loadCsv } from '../../src/config/csv.ts';
import { loadFile } from '../../src/config/load.ts';
import { readTextFile } from '../../src/config/text-file.ts';
import { scratchFile, scratchFolder } from '../support/cli.ts';

const read = (t, content) => readTextFile(scratchFile(t, 'file.txt', content));
const refused = (action, message) => assert.throws(action, { name: 'InputError', message });
const latin1 = (text) => Buffer.from(text, 'latin1');
/** А to я follow each other from 0xC0. */
const cp1251 = (text) => latin1(text.replace(/[А-я]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) - 0x350)));

test('UTF-8 and UTF-16, with or without a mark, and any line end give the same text', (t) => {
  const text = 'id: Вал Ø20\ndepthMm: 2\n';
  const utf16 = (source) => Buffer.from(source, 'utf16le');
  const forms = [
    `\ufeff${text}`,
    `\ufeff\ufeff${text}`,
    `${text}\x1a`,
    ...['\r\n', '\r', '\r\r\n'].map((end) => text.replaceAll('\n', end)),
    ...[text, `\ufeff${text}`].flatMap((source) => [utf16(source), utf16(source).swap16()]),
  ];
  for (const form of forms) assert.equal(read(t, form), text);
});

test('Windows-1251 and -1252 are told apart by their words', (t) => {
  for (const text of [
    'id: Вал # чистовой проход',
    'id: 16К20',
    'material: 12Х18Н10Т',
    'insert: ВК6М',
    'grade: BК6М',
    '# 7,5 кВт, 750 МПа, ШХ15',
  ]) {
    assert.equal(read(t, cp1251(text)), text);
  }
  for (const text of ['id: Größe', '# pièce à usiner', '# Ø20 × 100', '# 45°, 2 µm', 'id: operação']) {
    assert.equal(read(t, latin1(text)), text);
  }
  assert.equal(read(t, latin1('\x80 5 \x96 6')), '€ 5 – 6');
});

test('an encoding that cannot be told is refused with its line', (t) => {
  refused(() => read(t, latin1('a\n\xb3\xb5\xb4\xb2\xbc\xd3\xb9\xa4')), /:2: has letters that are not clearly UTF-8/);
  refused(() => read(t, Buffer.concat([latin1('a\nGröße '), cp1251('Вал')])), /:2: .*1251 or Windows-1252.*UTF-8/);
  refused(() => read(t, Buffer.concat([Buffer.from('Вал\n\n'), latin1('café\n')])), /:3: .*save the file as UTF-8/);
});

const OTHER_CODE_PAGES = {
  'シャフト in Shift-JIS': '8356838383748367',
  '表面ポ in Shift-JIS, with the bytes of \\ and |': '955c96ca837c',
  '粗加工 in GBK': 'b4d6bcd3b9a4',
  '선반 in CP949': 'bcb1b9dd',
  'Втулка in KOI8-R': 'f7d4d5cccbc1',
  'Втулка in CP866': '82e2e3abaaa0',
  'Wałek in Windows-1250': '5761b3656b',
  'hřídel in Windows-1250': '68f8ed64656c',
};

test('letters of another code page are refused where they would be used, and do no harm elsewhere', (t) => {
  const schema = z.object({ id: z.string() });
  for (const [name, hex] of Object.entries(OTHER_CODE_PAGES)) {
    const file = (text) => scratchFile(t, 'f', latin1(text.replace('*', Buffer.from(hex, 'hex').toString('latin1'))));
    const message = /:2: .*has letters that are not clearly .*save the file as UTF-8/;
    assert.throws(() => loadFile(file('\nid: "*"'), schema), { message }, name);
    assert.throws(() => loadCsv(file('id\n*'), schema), { message }, name);
    assert.deepEqual(loadFile(file('id: a # *'), schema), { id: 'a' }, name);
    assert.deepEqual(loadCsv(file('note|id\n*|a'), schema)[0].row, { id: 'a' }, name);
  }
});

test('a pipe is read to its end, and one with no writer is refused', { skip: process.platform === 'win32' }, (t) => {
  const pipe = join(scratchFolder(t), 'pipe');
  execFileSync('mkfifo', [pipe]);
  refused(() => readTextFile(pipe), /is a pipe that nothing is written to/);
  // Open for both, it has its writer before the child has started, and the child holds the only copy.
  const end = openSync(pipe, 'r+');
  spawn('sh', ['-c', 'echo a; sleep 0.05; echo b'], { stdio: ['ignore', end, 'ignore'] });
  closeSync(end);
  assert.equal(readTextFile(pipe), 'a\nb\n');
});

test('what is not a text file is named for what it is', (t) => {
  const folder = scratchFolder(t);
  refused(() => readTextFile(join(folder, 'none.yaml')), /none\.yaml: there is no such file/);
  refused(() => readTextFile(folder), /is a folder/);
  refused(() => read(t, 'PK\x03\x04abc'), /workbook.*save the sheet as CSV/);
  refused(() => read(t, latin1('\x89PNG\r\n\x1a\n\0\0\0\rIHDR')), /binary/);
  refused(() => read(t, Buffer.alloc(100)), /binary/);
  refused(() => read(t, latin1('\xff\xfea\0b')), /damaged/);
});

test('the size limit is exact', (t) => {
  const file = (bytes) => scratchFile(t, 'big.txt', 'a'.repeat(bytes));
  assert.equal(readTextFile(file(2 ** 20), 1).length, 2 ** 20);
  refused(() => readTextFile(file(2 ** 20 + 1), 1), /over the limit of 1 MB/);
});
