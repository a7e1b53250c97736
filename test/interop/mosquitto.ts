// Debian's Mosquitto, on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { listen } from '../../src/telemetry/listen.ts';
import { until } from '../support/cli.ts';

/** All are held until the last is found, so no two are the same. */
export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer());
  const ports = await Promise.all(servers.map((server) => listen(server, '127.0.0.1', 0)));
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export const freePort = async () => (await freePorts(1))[0];

/** Started again on the same folder, it has the sessions and retained messages that it had. */
export async function startMosquitto(folder, lines) {
  const path = join(folder, 'mosquitto.conf');
  const general = [`user ${userInfo().username}`, 'persistence true', `persistence_location ${folder}/`];
  writeFileSync(path, `${[...general, 'max_queued_messages 100000', ...lines].join('\n')}\n`);
  const child = spawn('/usr/sbin/mosquitto', ['-c', path], { stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(child, 'close');
  let said = '';
  child.stderr.on('data', (text) => {
    said += text;
  });
  await until(() => / running/.test(said) || child.exitCode !== null);
  if (child.exitCode !== null) throw new Error(`Mosquitto did not start: ${said}`);
  return {
    freeze: () => child.kill('SIGSTOP'),
    thaw: () => child.kill('SIGCONT'),
    stop() {
      child.kill('SIGCONT');
      child.kill('SIGTERM');
      return ended;
    },
  };
}
