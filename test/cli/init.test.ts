import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { Command } from 'commander';
import { register } from '../../src/cli/init.ts';
import { scratchFolder } from '../support/cli.ts';

test('a shell reads the commands that init suggests, whatever the folder is called', (t) => {
  const folder = join(scratchFolder(t), `Bob's "big" lathe $1 (цех)`);
  const print = t.mock.method(console, 'log', () => {});
  const program = new Command();
  register(program);
  program.parse(['init', folder], { from: 'user' });

  const wordsOf = (line) => String(execFileSync('sh', ['-c', `printf '%s|' ${line}`]));
  const [machine, job] = ['machine.yaml', 'job.yaml'].map((name) => join(folder, name));
  assert.deepEqual(print.mock.calls[0].arguments[0].split('\n').slice(1).map(wordsOf), [
    `turnwise|check|--machine|${machine}|`,
    `turnwise|plan|--machine|${machine}|--job|${job}|`,
  ]);
});
