// The simulated lathe and the daemon, each in a process of its own, with real TCP between them.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MACHINE_PATH } from './measure.ts';

export const CLI = '../../src/cli/main.js';

/** With none of this process's flags, as a user would start it. */
export const start = (module: string, args: string[]): ChildProcess =>
  fork(fileURLToPath(new URL(module, import.meta.url)), args, {
    execArgv: [],
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });

export function nextMessage<Message>(child: ChildProcess): Promise<Message> {
  return new Promise((resolve, reject) => {
    child.once('message', (message) => resolve(message as Message));
    child.once('close', (status) => reject(new Error(`${child.spawnargs.join(' ')} ended with ${status}`)));
  });
}

export async function stop(child: ChildProcess): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill('SIGTERM');
  if (child.connected) child.disconnect();
  await once(child, 'exit');
}

/** A lathe that makes forgings in real time, and a machine file that leads to it. */
export async function startLathe(folder: string, periodMs: number) {
  const sim = start(CLI, ['sim', 'varying-forgings', '--parts', '1000', '--port', '0']);
  const { port } = await nextMessage<{ port: number }>(sim);
  const machinePath = join(folder, 'machine.yaml');
  const text = readFileSync(MACHINE_PATH, 'utf8').replace('5020', String(port));
  writeFileSync(machinePath, `${text.replace(/periodMs: \d+/, `periodMs: ${periodMs}`)}mqtt: { embeddedPort: 0 }\n`);
  return { sim, machinePath };
}
