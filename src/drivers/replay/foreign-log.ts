// A log that Turnwise did not record.
import { InputError } from '../../config/input-error.ts';
import type { Line, OnProgress } from '../../config/text-lines.ts';
import type { Machine } from '../../cutting/machine.ts';
import type { SignalName } from '../driver.ts';
import { findHeader, openCsv } from './csv-log.ts';
import { withFeedMoves } from './feed-moves.ts';
import { Findings, type Log, type Moment } from './log.ts';
import { openMtconnect } from './mtconnect.ts';
import { type Choices, type LogSignal, shortName } from './names.ts';
import { type Pace, pollsOf } from './polls.ts';
import { paceOf, qualityWarnings } from './quality.ts';
import { chooseSources, type Sources } from './sources.ts';
import { Spread } from './spread.ts';
import { survey } from './survey.ts';
import type { Table } from './table.ts';

export interface ForeignOptions {
  choices: Choices;
  machine: Machine & { control: { loadLimitPercent: number } };
  onSurvey?: OnProgress;
}

/** Few threads are coarser than this, and few rapids slower. */
const RAPID_MM_PER_REV = 3;
/** A chip as thin as this is a feed in mm/s taken for one in mm/min: the real one is 60 times as thick. */
const THINNEST_MM_PER_REV = 0.02;
const POLLS_TO_JUDGE_FEED = 20_000;

function tableOf(path: string, head: readonly Line[], choices: Choices, findings: Findings): Table {
  const header = findHeader(head, choices);
  const table = header && header.named >= 2 ? undefined : openMtconnect(path, head, choices, findings);
  if (table) return table;
  if (header) return openCsv(path, head, header, choices, findings);
  throw new InputError(
    `${path}: is no recording, no CSV file with a header row such as time,load,rpm,feed, and no MTConnect adapter log`,
  );
}

/** MTConnect's feed is in mm/s by its standard and in mm/min on many machines, so the chip has to tell. */
function feedUnit(table: Table, sources: Sources, pace: Pace): string {
  const chips = new Spread();
  for (const { sample } of pollsOf(table, sources, pace, new Findings())) {
    if (sample?.rpm) chips.add((sample.feedMmPerMin ?? 0) / sample.rpm);
    if (chips.count >= POLLS_TO_JUDGE_FEED) break;
  }
  return (chips.quantile(0.4) ?? Infinity) < THINNEST_MM_PER_REV ? 'mm/s' : 'mm/min';
}

/** With no rpm in the log, the spindle is taken to turn steadily and no feed is known. */
function* atSpeed(moments: Iterable<Moment>, rpm: number): Generator<Moment> {
  for (const moment of moments) yield { ...moment, sample: moment.sample && { ...moment.sample, rpm } };
}

/** The step believes no first sample after a silence, and a slow log has none to spare: that one is given twice. */
function* primed(moments: Iterable<Moment>, periodMs: number): Generator<Moment> {
  let [lastMs, addedMs] = [-Infinity, 0];
  for (const moment of moments) {
    if (moment.sample && moment.nowMs - lastMs > 2 * periodMs) {
      yield { ...moment, nowMs: moment.nowMs + addedMs };
      addedMs += periodMs;
    }
    lastMs = moment.sample ? moment.nowMs : -Infinity;
    yield { ...moment, nowMs: moment.nowMs + addedMs };
  }
}

export function openForeignLog(path: string, head: readonly Line[], options: ForeignOptions, findings: Findings): Log {
  const { choices, machine } = options;
  const table = tableOf(path, head, choices, findings);
  const columns = survey(table, choices, options.onSurvey);
  const sources = chooseSources(table, columns, choices, findings);
  const load = columns.get(sources.loadPercent?.column ?? '');
  if (load && load.backSteps > Math.max(3, load.writesMs.count / 2))
    throw new InputError(`${path}: time mostly runs backwards; sort the rows by time, oldest first`);
  const pace = paceOf(table, columns, sources);

  const feed = sources.feedMmPerMin;
  if (!sources.rpm) {
    findings.warn(
      'There is no rpm, so a run-up or a braking may pass for a cut or an overload. Add --signal rpm=COLUMN.',
    );
    delete sources.feedMmPerMin;
  } else if (!feed) {
    findings.warn('There is no feed, so a spindle at a steady speed is taken to be cutting. Add --signal feed=COLUMN.');
  } else if (!feed.unit) {
    feed.unit = feedUnit(table, sources, pace);
    if (feed.unit !== 'mm/min')
      findings.warn(
        `The feed (${feed.column}) is too small for mm/min, and is read as mm/s. State its unit with --signal feed=COLUMN:mm/s, or inch/min, mm/rev or inch/rev.`,
      );
  }
  for (const warning of qualityWarnings(columns, sources)) findings.warn(warning);

  const rules = {
    loadLimitPercent: machine.control.loadLimitPercent,
    fastestMmPerRev: Math.max(RAPID_MM_PER_REV, machine.feed.maxMmPerRev),
    ...pace,
  };
  // A quick log with the control's own flag is what the daemon would have read.
  const asTheDaemonReads = sources.feedMove !== undefined && pace.periodMs <= 100;
  const described = Object.entries(sources).map(([signal, { column, unit }]) => [
    shortName(signal as LogSignal),
    unit && unit !== 'rpm' ? `${column}:${unit}` : column,
  ]);
  return {
    format: table.format,
    columns: Object.fromEntries(described),
    periodMs: pace.periodMs,
    capabilities: {
      signals: new Set<SignalName>([...(Object.keys(sources) as SignalName[]), 'rpm', 'feedMmPerMin', 'feedMove']),
      outputs: new Set(),
      watchdog: true,
      overrideStepPercent: { feed: 0, speed: 0 },
    },
    moments(found, onProgress) {
      const polls = pollsOf(table, sources, pace, found, onProgress);
      const turning = sources.rpm ? polls : atSpeed(polls, machine.spindle.bands[0]?.upToRpm ?? 0);
      return primed(asTheDaemonReads ? turning : withFeedMoves(turning, rules), pace.periodMs);
    },
  };
}
