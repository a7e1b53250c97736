import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Node's arguments for a program of this tree: its compiled form if the test itself runs compiled. */
export const nodeArguments = (path) =>
  import.meta.url.endsWith('.ts') ? ['--import', 'tsx', path] : [path.replace(/\.ts$/, '.js')];

/** Starts `turnwise`. `output` fills as it runs; `ended` gives its exit status and all it printed. */
export function startTurnwise(...args) {
  const child = spawn(process.execPath, [...nodeArguments('src/cli/main.ts'), ...args], { cwd: ROOT });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, ...output }));
  return { child, output, ended };
}

export const turnwise = (...args) => startTurnwise(...args).ended;

/** A folder that is removed when the test ends. */
export function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-'));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function scratchFile(t, name, content) {
  const path = join(scratchFolder(t), name);
  writeFileSync(path, content);
  return path;
}

/** Polls until `check` gives something truthy. The time limit only keeps a broken test from hanging. */
export async function until(check, what = String(check), limitMs = 30_000) {
  for (const end = Date.now() + limitMs; Date.now() < end; ) {
    const value = await check();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  throw new Error(`Gave up waiting for ${what}`);
}
