// `run --record`: between the daemon's steps and the recorder.
import { open } from 'node:fs/promises';
import type { Logger } from 'pino';
import type { MachineFile } from '../../config/machine.ts';
import type { Clock } from '../../controller/clock.ts';
import type { Setup } from '../../controller/setup.ts';
import type { Job } from '../../cutting/job.ts';
import { Recorder } from '../../drivers/replay/recorder.ts';
import { checksumOf } from '../../store/checksum.ts';
import { cannotMake } from '../new-file.ts';

/** Tells whether a recording is replayed with the job that it was made with. */
export const jobHash = (job: Job | undefined): string | undefined => job && checksumOf(JSON.stringify(job));

export async function startRecording(path: string, setup: Setup, file: MachineFile, clock: Clock, log: Logger) {
  const sink = await open(path, 'wx').catch((error) => Promise.reject(cannotMake(path, error)));
  // Recordings are passed around, so they hold no address and no password.
  const { connection, mqtt, ...machine } = file;
  const run = {
    startedAt: new Date().toISOString(),
    startedAtMs: clock.nowMs(),
    mode: setup.mode,
    jobHash: jobHash(setup.job),
    machine,
  };
  return new Recorder(sink, run, setup.link, (message) => log.warn({ type: 'recording', path }, message));
}
