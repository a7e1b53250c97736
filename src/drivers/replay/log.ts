// What every kind of log is turned into.

import type { OnProgress } from '../../config/text-lines.ts';
import type { Capabilities, Sample } from '../driver.ts';

/** What one control step is given. */
export interface Moment {
  /** The log's own time, in ms since 1970. It may step back. */
  timeMs: number;
  /** The step's clock. */
  nowMs: number;
  /** Undefined where the log has no data. */
  sample: Sample | undefined;
}

export interface Log {
  format: 'recording' | 'csv' | 'mtconnect';
  capabilities: Capabilities;
  /** The column that each signal is read from. Empty for a recording. */
  columns: Record<string, string>;
  /** The usual time between two moments, for a log that Turnwise did not record. */
  periodMs?: number;
  /** Fills `findings` as it goes. */
  moments(findings: Findings, onProgress?: OnProgress): Iterable<Moment>;
}

/** What reading a log has shown. A fault that recurs is said once, with a count. */
export class Findings {
  /** Rows or updates that hold a signal, and a recording's failed reads. */
  samples = 0;
  readonly #counts = new Map<string, { count: number; first: string }>();

  warn(what: string): void {
    this.#counts.set(what, { count: 0, first: '' });
  }

  count(what: string, where: string): void {
    const { count = 0, first = where } = this.#counts.get(what) ?? {};
    this.#counts.set(what, { count: count + 1, first });
  }

  get warnings(): string[] {
    return [...this.#counts].map(([what, { count, first }]) => {
      if (count === 0) return what;
      return `${what} (${count === 1 ? 'once,' : `${count} times, first`} at ${first}).`;
    });
  }
}

export const isoTime = (timeMs: number): string => new Date(Math.round(timeMs)).toISOString();
