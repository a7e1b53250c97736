// The manual against the product: its links, the commands that it shows, and the messages that it quotes.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { Command } from 'commander';
import { parse } from 'yaml';
import { updateAlarms } from '../src/controller/alarms.ts';
import { open } from './drivers/support.ts';

const read = (path) => readFileSync(path, 'utf8');
const captured = (text, pattern) => [...text.matchAll(pattern)].map(([, part]) => part);
const filesUnder = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));

const PAGES = ['README.md', ...filesUnder('docs', '.md')];
const proseOf = (page) => read(page).replace(/```.*?```/gs, '');
const codeIn = (text) => captured(text, /`([^`]+)`/g);

/** The words of each command line that a page shows, from the program's name on. */
function commandsOf(page, program) {
  const lines = captured(read(page), /```sh\n(.*?)```/gs).flatMap((block) => block.replaceAll('\\\n', '').split('\n'));
  // After -g or -u, the same word is the service's group or user.
  const call = new RegExp(`(?:^|\\s|bin/)(?<!-[gu] )${program}(?:\\.js)? ([^#&|>]+)`, 'g');
  return [...lines, ...codeIn(proseOf(page))]
    .flatMap((line) => captured(line, call))
    .map((words) => words.trim().split(/\s+/));
}

const flagsOf = (words) => words.filter((word) => /^--\w/.test(word));

/** Each row of the troubleshooting page's tables that have a Message column, by its headings. */
const ROWS = captured(read('docs/troubleshooting.md'), /^((?:\|.*\n)+)/gm).flatMap((table) => {
  const [headings, , ...rows] = table
    .trim()
    .split('\n')
    .map((row) => row.split('|').map((cell) => cell.trim()));
  if (!headings.includes('Message')) return [];
  return rows.map((cells) => Object.fromEntries(headings.map((heading, column) => [heading, cells[column]])));
});

test('every relative link and anchor resolves, and the README links to every page', () => {
  const linksOf = (page) => captured(proseOf(page), /\]\((?!\w+:)([^)]+)\)/g);
  // As GitHub makes them.
  const anchorsOf = (page) =>
    captured(proseOf(page), /^#+ (.*)/gm).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, '')
        .replaceAll(' ', '-'),
    );
  const isDead = (page, link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  };
  const dead = PAGES.flatMap((page) =>
    linksOf(page)
      .filter((link) => isDead(page, link))
      .map((link) => `${page}: ${link}`),
  );
  assert.deepEqual(dead, []);
  assert.deepEqual(
    PAGES.filter((page) => !linksOf('README.md').includes(page)),
    ['README.md'],
  );
});

test('every turnwise command shown exists, with its flags and their choices', async () => {
  const program = new Command();
  for (const file of captured(read('src/cli/main.ts'), /import\('\.\/(.+)\.ts'\)/g))
    (await import(`../src/cli/${file}.ts`)).register(program);

  const shown = PAGES.flatMap((page) => commandsOf(page, 'turnwise').map((words) => ({ page, words })));
  assert.ok(shown.length > 50, `found only ${shown.length} commands`);
  for (const { page, words } of shown) {
    const where = `${page}: turnwise ${words.join(' ')}`;
    const command = program.commands.find((each) => each.name() === words[0]);
    assert.ok(command, `${where}: no such command`);
    for (const flag of flagsOf(words)) {
      const option = command.options.find(({ long }) => long === flag);
      assert.ok(option, `${where}: no ${flag}`);
      // An option's parser refuses a wrong choice, a number out of range, and a shipped file that is not there.
      const value = words[words.indexOf(flag) + 1];
      if (option.required && value && !/^[A-Z]+$/.test(value))
        assert.doesNotThrow(() => option.parseArg?.(value), where);
    }
  }
});

test('every npm script shown exists, and its program knows the flags', () => {
  const { scripts } = JSON.parse(read('package.json'));
  const shown = PAGES.flatMap((page) => commandsOf(page, 'npm run').map((words) => ({ page, words })));
  assert.ok(shown.length > 15, `found only ${shown.length} scripts`);
  for (const { page, words } of shown) {
    const name = words.find((word) => !word.startsWith('-'));
    assert.ok(scripts[name], `${page}: no script ${name}`);
    for (const flag of flagsOf(words.slice(words.indexOf(name)))) {
      const source = read(`${captured(scripts[name], /(bench\/[\w/-]+)\.[jt]s/g)[0]}.ts`);
      assert.ok(new RegExp(`['"]${flag}\\b`).test(source), `${page}: npm run ${name} has no ${flag}`);
    }
  }
});

test('troubleshooting has every kind of alarm and no other, with its severity', () => {
  const everyCause = new Proxy({ staleData: true }, { get: () => true });
  const [, alarms] = updateAlarms({}, everyCause, 0);
  assert.deepEqual(
    ROWS.flatMap(({ Kind }) => Kind || []).sort(),
    alarms.map(({ kind, severity }) => `\`${kind}\`${severity === 'warning' ? ' (W)' : ''}`).sort(),
  );
});

test('every message that troubleshooting quotes is in the source', () => {
  const paths = [...filesUnder('src', '.ts'), 'bin/turnwise.js', 'node_modules/modbus-serial/index.js'];
  // A long message is written as several strings, joined by +.
  const texts = paths.map((path) => read(path).replace(/['"`] \+\s+['"`]/g, ''));
  const isSaid = (quote) => texts.some((text) => quote.split('…').every((part) => text.includes(part)));
  const quotes = ROWS.flatMap(({ Message }) => codeIn(Message));
  assert.ok(quotes.length > 100, `found only ${quotes.length} messages`);
  assert.deepEqual(
    quotes.filter((quote) => !(quote in constants.errno) && !isSaid(quote)),
    [],
  );
});

test('every connection on the page of signals can be opened', (t) => {
  const examples = captured(read('docs/signals.md'), /```yaml\n(.*?)```/gs);
  assert.ok(examples.length > 0, 'found no example');
  for (const text of examples) assert.ok(open(t, parse(text).connection).capabilities.signals.size > 0, text);
});
