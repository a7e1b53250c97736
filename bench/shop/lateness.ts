// One daemon, with calm and trouble in turns, so that whatever else the computer does falls on both alike.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectAsync } from 'mqtt';
import { openDatabase } from '../../src/store/database.ts';
import { openPage } from '../speed/audience.ts';
import { quantile } from '../speed/measure.ts';
import { JOB, openBroker, startLathe } from './parts.ts';

const PAGES = 20;
const JUNK_PER_S = 1000;
const HUGE_BYTES = 2e6;
const WARM_UP_MS = 5000;
/** The disk is made slow by keeping the store locked, so that each write waits up to this long. */
const WRITE_MS = 2000;
const UNLOCKED_MS = 200;

function spread(values: number[]) {
  const at = (share: number) => Number(quantile(values, share).toFixed(2));
  return { steps: values.length, p50: at(0.5), p99: at(0.99), most: at(1) };
}

async function slowDisk(stateFolder: string, forMs: number): Promise<void> {
  const database = openDatabase(stateFolder);
  for (let ms = 0; ms < forMs; ms += WRITE_MS) {
    database.exec('BEGIN EXCLUSIVE');
    await sleep(WRITE_MS - UNLOCKED_MS);
    database.exec('ROLLBACK');
    await sleep(UNLOCKED_MS);
  }
  database.close();
}

/** Malformed requests at a steady rate, and one huge one a second. Gives how many were answered. */
async function flood(url: string, forMs: number): Promise<number> {
  const client = await connectAsync(url);
  let answers = 0;
  client.on('message', () => answers++);
  await client.subscribeAsync('turnwise/timed/response/+');
  const send = (payload: string | Buffer) => client.publish('turnwise/timed/request/setMode', payload);
  for (let ms = 0; ms < forMs; ms += 100) {
    for (let count = 0; count < JUNK_PER_S / 10; count++) send('{"transaction":');
    if (ms % 1000 === 0) send(Buffer.alloc(HUGE_BYTES));
    await sleep(100);
  }
  await client.endAsync();
  return answers;
}

export async function runLateness(folder: string, rounds: number, phaseS: number) {
  const { url, start } = await openBroker(folder);
  const broker = await start();
  const lathe = await startLathe(folder, 'timed');
  const daemon = fork('bench/speed/timed-daemon.ts', [lathe.machinePath, JOB, lathe.stateFolder, url]);
  const ended = once(daemon, 'exit');
  const told = async () => (await Promise.race([once(daemon, 'message'), ended]))[0];
  const latenessSince = async (): Promise<number[]> => {
    daemon.send('lateness');
    return (await told()).lateMs;
  };
  const [calm, troubled, flooded]: [number[], number[], number[]] = [[], [], []];
  let [frames, answers] = [0, 0];
  try {
    const { httpUrl } = await told();
    await sleep(WARM_UP_MS);
    for (let round = 0; round < rounds; round++) {
      await latenessSince();
      await sleep(1000 * phaseS);
      calm.push(...(await latenessSince()));

      broker.freeze();
      const pages = Array.from({ length: PAGES }, () => openPage(httpUrl, (count) => (frames += count)));
      await slowDisk(lathe.stateFolder, 1000 * phaseS);
      troubled.push(...(await latenessSince()));
      for (const page of pages) page.destroy();
      broker.thaw();
      await sleep(1000);

      await latenessSince();
      answers += await flood(url, 1000 * phaseS);
      flooded.push(...(await latenessSince()));
      await sleep(1000);
    }
  } finally {
    daemon.kill('SIGTERM');
    await Promise.all([ended, broker.stop()]);
    await lathe.stop();
  }
  return { calm: spread(calm), troubled: spread(troubled), flooded: spread(flooded), frames, answers };
}
