import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { findJob, findMachine, shippedPath } from '../../src/config/shipped.ts';
import { ROOT, scratchFolder } from '../support/cli.ts';

test("a bare name is a shipped file, unless it could be the user's own", (t) => {
  process.chdir(scratchFolder(t));
  t.after(() => process.chdir(ROOT));
  assert.equal(findMachine('lathe-7k5'), shippedPath('config/machines/lathe-7k5.yaml'));
  assert.equal(findJob('flange'), shippedPath('config/jobs/flange.yaml'));
  assert.throws(() => findMachine('flange'), /InputError: flange: .*no such file.* machine: 16k20, .*lathe-7k5/);
  for (const path of ['lathe-7k5.yaml', './lathe-7k5', 'shop/lathe-7k5']) assert.equal(findMachine(path), path);

  writeFileSync('flange', '');
  assert.equal(findJob('flange'), 'flange');
  writeFileSync('linuxcnc.yaml', '');
  assert.throws(() => findMachine('linuxcnc'), /did you mean linuxcnc\.yaml/);
});
