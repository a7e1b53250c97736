// Turnwise's own recordings: a JSON header, then a JSON array for each step. docs/replay.md has the format.
import { z } from 'zod';
import { check } from '../../config/check.ts';
import { fileError } from '../../config/input-error.ts';
import { readNumber } from '../../config/number-text.ts';
import { type Line, linesOf } from '../../config/text-lines.ts';
import { MAX_NESTING } from '../../config/yaml-syntax.ts';
import type { Capabilities, Command, Sample, SignalName } from '../driver.ts';
import { Column } from './column.ts';
import type { Log } from './log.ts';
import { loadFaults, slowness, updateMs } from './quality.ts';
import { readTime } from './time-text.ts';

const VERSION = 1;
/** In any place in the header, since a tool such as jq may have sorted its keys. */
const VERSION_KEY = /"turnwiseRecording"\s*:\s*"?(\d*)/;
/** Further from its start than this, a step's time is damage. */
const LONGEST_RUN_MS = 1e13;

const headerSchema = z.object({
  turnwiseRecording: z.literal(VERSION),
  startedAt: z.string().refine((text) => readTime(text) !== undefined, 'must be a date and a time'),
  startedAtMs: z.number().min(-LONGEST_RUN_MS).max(LONGEST_RUN_MS),
  mode: z.enum(['monitor', 'control']),
  signals: z.array(z.string()),
  outputs: z.array(z.string()),
  watchdog: z.boolean(),
  overrideStepPercent: z.object({ feed: z.number(), speed: z.number() }),
  machine: z.record(z.string(), z.unknown()),
  jobHash: z.string().optional(),
});

export type RecordingHeader = z.output<typeof headerSchema>;

/** What a recording says of the run that made it. `startedAtMs` is the step's clock at `startedAt`. */
export type RecordedRun = Pick<RecordingHeader, 'startedAt' | 'startedAtMs' | 'mode' | 'machine' | 'jobHash'>;

export function headerLine(run: RecordedRun, link: Capabilities): string {
  const { signals, outputs, watchdog, overrideStepPercent } = link;
  const header = { ...run, signals: [...signals], outputs: [...outputs], watchdog, overrideStepPercent };
  return `${JSON.stringify({ turnwiseRecording: VERSION, ...header })}\n`;
}

/** JSON has no NaN or infinity, and a wild reading must replay as wild. */
const spelled = (value: number | boolean | undefined) =>
  typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;

export function stepLine(link: Capabilities, nowMs: number, sample: Sample | undefined): string {
  const values = sample ? Array.from(link.signals, (name) => spelled(sample[name])) : [];
  return `${JSON.stringify([nowMs, ...values])}\n`;
}

export const droppedLine = (steps: number): string => `${JSON.stringify({ droppedSteps: steps })}\n`;

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const isTooDeep = (value: unknown, depth = 0): boolean =>
  value instanceof Object && (depth > MAX_NESTING || Object.values(value).some((inner) => isTooDeep(inner, depth + 1)));

function readHeader(path: string, { number: line, text }: Line): RecordingHeader {
  const refusal = (message: string) => fileError(path, [{ line, message }]);
  const version = Number(VERSION_KEY.exec(text)?.[1]);
  if (version > VERSION)
    throw refusal(`is a recording of version ${version}, and this Turnwise reads version ${VERSION}; update Turnwise`);
  // It may follow the torn last line of the recording that it was joined to.
  const header = parsed(text.slice(text.indexOf('{"turnwiseRecording"'))) ?? parsed(text.slice(text.indexOf('{')));
  const result = header instanceof Object && !isTooDeep(header) ? check(header, headerSchema, {}) : { faults: [] };
  if ('value' in result) return result.value;
  const [fault] = result.faults;
  const cause = fault
    ? `${fault.path.join('.')} ${fault.message}`
    : `it must be one JSON object on one line, at most ${MAX_NESTING} levels deep`;
  throw refusal(`the recording's header is damaged (${cause}); copy it from another recording of this machine`);
}

function sampleOf(signals: readonly string[], row: unknown[]): Sample {
  const sample: Record<string, number | boolean> = {};
  signals.forEach((name, index) => {
    const value = row[index + 1];
    if (value instanceof Object) sample[name] = Number.NaN;
    else if (value !== null) sample[name] = typeof value === 'boolean' ? value : Number(value);
  });
  return sample;
}

/** Undefined if the file is not a recording. */
export function openRecording(path: string, head: readonly Line[]): (Log & { run: RecordedRun }) | undefined {
  const first = head.find(({ text }) => VERSION_KEY.test(text));
  if (!first) return undefined;
  const run = readHeader(path, first);
  return {
    format: 'recording',
    columns: {},
    run,
    capabilities: {
      signals: new Set(run.signals as SignalName[]),
      outputs: new Set(run.outputs as (keyof Command)[]),
      watchdog: run.watchdog,
      overrideStepPercent: run.overrideStepPercent,
    },
    *moments(findings, onProgress) {
      let header = run;
      let originMs = 0;
      const load = new Column();
      for (const line of linesOf(path, onProgress)) {
        const where = `line ${line.number}`;
        if (VERSION_KEY.test(line.text)) {
          header = readHeader(path, line);
          originMs = (readTime(header.startedAt) ?? 0) - header.startedAtMs;
          if (line.number > first.number)
            findings.count("Another recording is joined on, and is replayed with the first one's settings", where);
          continue;
        }
        // Above the first header, nothing says what a row's values are or when its clock started.
        const row = line.number > first.number ? parsed(line.text) : undefined;
        const time: unknown = Array.isArray(row) && [1, header.signals.length + 1].includes(row.length) && row[0];
        const nowMs = typeof time === 'string' ? readNumber(time) : time;
        if (Array.isArray(row) && typeof nowMs === 'number' && Math.abs(nowMs) < LONGEST_RUN_MS) {
          const sample = row.length > 1 ? sampleOf(header.signals, row) : undefined;
          if (sample?.loadPercent !== undefined) load.add(nowMs, sample.loadPercent);
          findings.samples++;
          yield { timeMs: originMs + nowMs, nowMs, sample };
        } else if (row instanceof Object && 'droppedSteps' in row)
          findings.count('Steps were dropped while recording, because the disk was slow or full', where);
        else findings.count('A torn or damaged line was skipped', where);
      }
      if (load.value === undefined) findings.warn('The recording holds no reading of the load.');
      else
        for (const fault of [...slowness('The load', updateMs(load) ?? 0), ...loadFaults('The load', load)])
          findings.warn(fault);
    },
  };
}
