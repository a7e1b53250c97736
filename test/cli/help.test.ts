import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Command } from 'commander';

const MODULES = [...readFileSync('src/cli/main.ts', 'utf8').matchAll(/import\('\.\/(.+)'\)/g)].map(([, file]) => file);

const withDescendants = (command) => [command, ...command.commands.flatMap(withDescendants)];
const wordsOf = (command) => (command ? [...wordsOf(command.parent), command.name()] : []);

function examplesOf(command) {
  const parts = [];
  command.configureOutput({ writeOut: (text) => parts.push(text) }).outputHelp();
  // What follows two spaces is a remark, and what follows > or | is the shell's.
  return [...parts.join('').matchAll(/^ +(turnwise .*?)( {2}.*| [>|] .*)?$/gm)].map(([, example]) => example);
}

test('every command has an example in its help, and accepts it', async () => {
  const program = new Command('turnwise').exitOverride().configureOutput({ writeErr() {} });
  for (const file of MODULES) (await import(`../../src/cli/${file}`)).register(program);
  const commands = program.commands.flatMap(withDescendants);
  assert.ok(commands.length >= 10, `found only ${commands.length} commands`);
  for (const command of commands) command.action(() => {});
  const accept = (example) => program.parse(example.split(' ').slice(1), { from: 'user' });

  for (const command of commands) {
    const [name, examples] = [wordsOf(command).join(' '), examplesOf(command)];
    assert.ok(
      examples.some((example) => `${example} `.startsWith(`${name} `)),
      `${name} has no example`,
    );
    for (const example of examples) assert.doesNotThrow(() => accept(example), example);
  }
  assert.throws(() => accept('turnwise demo --kep'), /unknown option/);
});
