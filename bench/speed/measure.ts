// What the parts of the benchmark share.
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { shippedPath } from '../../src/config/shipped.ts';

export interface Verdict {
  target: string;
  measured: string;
  met: boolean;
}

export interface Settings {
  /** An empty folder, which is removed afterwards. */
  folder: string;
  days: number;
}

export type Part = (settings: Settings) => Promise<Verdict[]>;

export const MB = 1e6;
export const MACHINE_PATH = shippedPath('config/machines/lathe-7k5.yaml');
export const JOB_PATH = shippedPath('config/jobs/uneven-forging.yaml');

export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.ceil(share * sorted.length) - 1] ?? Number.NaN;
}

/** Of all this process's threads. Other work on the computer disturbs it less than it does the clock. */
export function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** A figure from one of Linux's files about a process. */
export const procFigure = (pid: number | undefined, file: string, name: string): number =>
  Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(readFileSync(`/proc/${pid}/${file}`, 'utf8'))?.[1]);

export const computerInWords = (): string =>
  `${availableParallelism()} cores of ${cpus()[0]?.model}, Node.js ${process.version}`;

export const loadInWords = (): string => `load average ${loadavg()[0]?.toFixed(1)}`;
