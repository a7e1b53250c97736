// Runs the daemon's own step over a log, and keeps what a person would ask about.
import { InputError } from '../config/input-error.ts';
import { type MachineFile, machineSchema } from '../config/machine.ts';
import { firstLines, type OnProgress } from '../config/text-lines.ts';
import type { Mode } from '../controller/settings.ts';
import { type Setup, setUp } from '../controller/setup.ts';
import { initialState } from '../controller/state.ts';
import { type StepResult, step } from '../controller/step.ts';
import type { Job } from '../cutting/job.ts';
import type { Sample } from '../drivers/driver.ts';
import { openForeignLog } from '../drivers/replay/foreign-log.ts';
import { Findings, type Log } from '../drivers/replay/log.ts';
import { readChoices } from '../drivers/replay/names.ts';
import { openRecording } from '../drivers/replay/recording.ts';
import { CutFinder } from '../teach/cuts.ts';
import { type Lesson, NO_LESSON, withCut } from '../teach/lesson.ts';
import { jobHash } from './daemon/record.ts';
import { Account, type ReplayResult } from './replay-account.ts';

export interface ReplayOptions {
  machine?: MachineFile;
  job?: Job;
  /** Each is NAME=COLUMN[:UNIT]. */
  signals?: readonly string[];
  teach?: boolean;
  onProgress?: OnProgress;
  onStep?(result: StepResult): void;
}

/** Wide enough that no real speed or load is implausible. Only its load limit, the default one, is judged against. */
const ANY_MACHINE = machineSchema.parse({
  id: 'any',
  spindle: { minRpm: 1, peakLoadPercent: 400, bands: [{ upToRpm: 100_000, torqueNm: 100 }] },
  feed: { minMmPerRev: 0.001, maxMmPerRev: 3 },
});

/** The survey's share of the time. */
const SURVEY_SHARE = 0.3;

/** They judge the link or the meter from one poll to the next, which a log written on change cannot show. */
const OF_THE_LINK = new Set(['staleData', 'frozenLoad', 'slowOverride']);

function open(path: string, options: ReplayOptions, findings: Findings): { log: Log; setup: Setup } {
  const { job, signals = [], onProgress } = options;
  const choices = readChoices(signals);
  const head = firstLines(path);
  if (head.length === 0) throw new InputError(`${path}: is empty; check that it is the right file`);
  const recording = openRecording(path, head);
  const known = options.machine ?? machineSchema.safeParse(recording?.run.machine).data;
  if (!known && (job || options.teach))
    throw new InputError(
      `${job ? '--job' : '--teach'} needs the spindle's torque and power, to turn load into force. Add --machine.`,
    );
  const machine = known ?? ANY_MACHINE;
  if (!known)
    findings.warn(`With no machine file, the load limit is taken to be ${machine.control.loadLimitPercent}%.`);

  if (recording) {
    if (signals.length > 0)
      throw new InputError(`${path}: is a recording, whose signals are named already; remove --signal`);
    // Its overrides were answers to its own job's commands. Under any other, they would seem to be ignored.
    const { run } = recording;
    const sameMachine = Object.entries(run.machine).every(
      ([key, value]) => JSON.stringify(value) === JSON.stringify(machine[key as keyof MachineFile]),
    );
    const mode: Mode = sameMachine && run.jobHash === jobHash(job) ? run.mode : 'monitor';
    return { log: recording, setup: setUp(machine, job, mode, recording.capabilities) };
  }
  const onSurvey = onProgress && ((share: number) => onProgress(SURVEY_SHARE * share));
  const log = openForeignLog(path, head, { choices, machine, onSurvey }, findings);
  const control = { ...machine.control, periodMs: log.periodMs ?? machine.control.periodMs };
  return { log, setup: setUp({ ...machine, control }, job, 'monitor', log.capabilities) };
}

/** Z only places a job's cuts. Without a job, a logger's Z, read at odd moments, could only raise doubts. */
const unplaced = (sample: Sample | undefined): Sample | undefined => sample && { ...sample, zMm: undefined };

export function replayLog(
  path: string,
  options: ReplayOptions = {},
): { result: ReplayResult; lesson: Lesson; setup: Setup } {
  const findings = new Findings();
  const { log, setup } = open(path, options, findings);
  const foreign = log.format !== 'recording';
  if (options.job) for (const note of setup.abilities.notes) findings.warn(note);

  const account = new Account(setup);
  let lesson = NO_LESSON;
  const finder = new CutFinder(setup.machine, (cut) => {
    account.addCut(cut);
    if (options.teach) lesson = withCut(lesson, cut);
  });
  const done = foreign ? SURVEY_SHARE : 0;
  let state = initialState(setup);
  for (const { timeMs, nowMs, sample } of log.moments(findings, (share) =>
    options.onProgress?.(done + (1 - done) * share),
  )) {
    const result = step(setup, state, { sample: foreign && !options.job ? unplaced(sample) : sample, nowMs });
    state = result.state;
    options.onStep?.(result);
    finder.add({ state, report: result.report, sample }, timeMs);
    if (sample) account.addTime(timeMs);
    for (const event of result.events) {
      if (event.type === 'alarm' && !(foreign && OF_THE_LINK.has(event.kind))) account.addAlarm(event, timeMs);
    }
  }
  finder.end();
  return { result: account.result(log, findings), lesson, setup };
}
