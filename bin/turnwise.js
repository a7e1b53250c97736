#!/usr/bin/env node
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const main = join(root, 'dist/src/cli/main.js');
const changedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** An installed package has no source. */
function newerSource() {
  if (!['src/cli/main.ts', 'hil-sim/lathe.ts'].every((path) => existsSync(join(root, path)))) return undefined;
  const builtMs = changedMs(main);
  return ['src', 'hil-sim']
    .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((name) => join(top, name)))
    .find((path) => path.endsWith('.ts') && changedMs(join(root, path)) > builtMs);
}

if (existsSync(main)) {
  // Only a warning: copying a tree changes its times too, and that must not keep a daemon from starting.
  const newer = newerSource();
  if (newer) console.error(`turnwise: ${newer} is newer than the build, so old code runs. Run \`npm run build\`.`);
  await import(pathToFileURL(main).href);
} else {
  console.error('turnwise: the package has not been built. Run `npm run build` in its folder.');
  process.exitCode = 1;
}
