import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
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
  for (const text of ['id: Вал # чистовой проход', 'id: 16К20', 'material: 12Х18Н10Т', 'insert: ВК6М']) {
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
