// Starts real LinuxCNC with deploy/linuxcnc installed, in namespaces of its own, and records its pins.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { nodeArguments, ROOT, until } from '../../support/cli.ts';

export const HERE = join(ROOT, 'test/interop/linuxcnc');

/** `ms` counts servo periods, so it is the machine's own time however loaded the computer is. */
const COLUMNS = ['ms', 'line', 'motionType', 'velocity', 'rpmCommand', 'rpm', 'x', 'z', 'load', 'beat'];

/** Ahead of the computer's other work where that is allowed, as a real control is, and never outliving the test. */
function launch(...words) {
  const child = spawn('setpriv', ['--pdeathsig', 'KILL', 'nice', '-n', '-15', ...words], { cwd: ROOT });
  const started = { child, output: '', ended: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      started.output += text;
    });
  }
  return started;
}

export async function kill({ child, ended }) {
  child.kill('SIGKILL');
  await ended;
}

async function accept(path) {
  const server = createServer().listen(path).unref();
  const [socket] = await once(server, 'connection');
  server.close();
  return { socket, lines: createInterface(socket).on('error', () => {}) };
}

/** `edits` maps a file of this folder to a function that changes its text. */
export async function startLathe(edits = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-'));
  cpSync(HERE, folder, { recursive: true });
  cpSync(join(ROOT, 'deploy/linuxcnc'), join(folder, 'turnwise'), { recursive: true });
  for (const [name, edit] of Object.entries(edits)) {
    writeFileSync(join(folder, name), edit(readFileSync(join(folder, name), 'utf8')));
  }
  const connected = Promise.all(['panel.sock', 'samples.sock'].map((name) => accept(join(folder, name))));
  const namespaces = ['--net', '--ipc', '--pid', '--fork', '--mount-proc', '--kill-child'];
  const linuxcnc = launch('unshare', ...namespaces, 'sh', join(HERE, 'boot.sh'), folder);
  const guests = [];
  const stop = async () => {
    await Promise.all([...guests, linuxcnc].map(kill));
    rmSync(folder, { recursive: true, force: true });
  };

  // LinuxCNC takes seconds to clean up after a failed start, which ending the namespace does at once.
  const gaveUp = new Promise((resolve) => {
    linuxcnc.child.stdout.on('data', () => linuxcnc.output.includes('Shutting down') && resolve());
    setTimeout(resolve, 60_000).unref();
  });
  const [panel, recorder] = (await Promise.race([connected, gaveUp, linuxcnc.ended.then(() => {})])) ?? [];
  if (!panel) {
    await stop();
    throw new Error(`LinuxCNC did not start:\n${linuxcnc.output}`);
  }
  const samples = [];
  recorder.lines.on('line', (line) => {
    const values = line.trim().split(' ').map(Number);
    samples.push(Object.fromEntries(COLUMNS.map((name, index) => [name, values[index]])));
  });
  const replies = panel.lines[Symbol.asyncIterator]();
  const press = async (...words) => {
    panel.socket.write(`${JSON.stringify(words)}\n`);
    const { value } = await replies.next();
    if (value === undefined) throw new Error(`LinuxCNC has ended:\n${linuxcnc.output}`);
    return JSON.parse(value);
  };

  /** The machine's time, which the recording may not have reached yet. */
  const nowMs = async () => Number(await press('halcmd', 'gets', 'periods'));
  /** Each sample is looked at once, so that waiting takes no time from the machine. */
  function first(fromMs, check) {
    let index = fromMs;
    const look = () => {
      for (; index < samples.length; index++) if (check(samples[index])) return samples[index];
    };
    return until(look, String(check), 40_000);
  }

  return {
    samples,
    press,
    stop,
    nowMs,
    /** The first sample from now on that passes the check. */
    next: async (check) => first(await nowMs(), check),
    /** What is recorded in a span of the machine's time. */
    async during(fromMs, forMs) {
      await first(fromMs + forMs, () => true);
      return samples.slice(fromMs, fromMs + forMs);
    },
    /** Starts a program, in place of any that is running. `ended` gives all its samples. */
    async run(text) {
      writeFileSync(join(folder, 'program.ngc'), text);
      await press('load', 'program.ngc');
      const fromMs = await nowMs();
      await press('start');
      return {
        async ended() {
          await first(fromMs, (sample) => sample.line > 0);
          await until(async () => (await press('state')).idle, 'the end of the program', 40_000);
          assert.deepEqual((await press('state')).faults, []);
          const toMs = await nowMs();
          await first(toMs, () => true);
          return samples.slice(fromMs, toMs);
        },
      };
    },
    /** Starts a program of this tree, on LinuxCNC's network. */
    node(path, ...args) {
      const network = `--net=/proc/${linuxcnc.child.pid}/ns/net`;
      const guest = launch('nsenter', network, process.execPath, ...nodeArguments(path), ...args);
      guests.push(guest);
      return guest;
    },
  };
}
