// Release 0.1 accepted the files in test/fixtures/files-0.1, which between them use every key that it had, and its own
// code gave loaded-0.1.json and surface-0.1.txt. Never regenerate any of them: a later release may only add.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT, scratchFolder } from '../support/cli.ts';
import { loadedFrom, surfaceOf } from '../support/released.ts';

const FIXTURES = join(ROOT, 'test/fixtures');
const read = (...path) => readFileSync(join(...path), 'utf8');

/** Each old value that is gone or changed. A number may differ in its last bits, as powers do between processors. */
function losses(old, now, path) {
  if (typeof old !== 'object' || old === null) {
    const near = typeof old === 'number' && typeof now === 'number' && Math.abs(now - old) <= 1e-12 * Math.abs(old);
    return near || now === old ? [] : [`${path} was ${old}, and is ${now}`];
  }
  if (Array.isArray(old) && now?.length !== old.length) return [`${path} no longer has ${old.length} entries`];
  return Object.entries(old).flatMap(([key, value]) => losses(value, now?.[key], `${path}.${key}`));
}

test("release 0.1's files load to the values that they had", async (t) => {
  const [folder, old] = [join(FIXTURES, 'files-0.1'), JSON.parse(read(FIXTURES, 'loaded-0.1.json'))];
  assert.deepEqual(Object.keys(old).sort(), readdirSync(folder).sort());
  assert.deepEqual(losses(old, await loadedFrom(folder, scratchFolder(t)), ''), []);
});

test('a new key is no loss, and a changed, missing or added entry is one', () => {
  const found = losses({ a: 1, b: [1], c: 'x', d: 2 }, { a: 1.001, b: [1, 2], d: 2, e: 3 }, '');
  assert.deepEqual(found, ['.a was 1, and is 1.001', '.b no longer has 1 entries', '.c was x, and is undefined']);
});

test("release 0.1's exports, materials, commands and flags are all still there", async () => {
  const old = read(FIXTURES, 'surface-0.1.txt').trim().split('\n');
  const commands = new Set(old.filter((line) => line.includes(' --')).map((line) => line.split(' ')[0]));
  const now = new Set(await surfaceOf(commands));
  assert.deepEqual(
    old.filter((line) => !now.has(line)),
    [],
  );
  const main = read(ROOT, 'src/cli/main.ts');
  for (const name of commands)
    assert.ok(main.includes(`${name}: () => import('./${name}.ts')`), `${name} is not listed`);
  const { bin, exports } = JSON.parse(read(ROOT, 'package.json'));
  assert.ok(
    bin.turnwise && exports['.'].types && exports['.'].default && exports['./package.json'],
    'an entry point is gone',
  );
});
