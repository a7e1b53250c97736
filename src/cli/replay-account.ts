// What a replay reports. Its lists are bounded, and its totals are not.
import type { ControlEvent } from '../controller/report.ts';
import type { Setup } from '../controller/setup.ts';
import { type Findings, isoTime, type Log } from '../drivers/replay/log.ts';
import { isSeen, joined, NO_RANGE, rangeOf } from '../teach/range.ts';
import { feedMmPerRevOf, rpmOf, type SeenCut } from '../teach/seen-cut.ts';

const MOST_CUTS = 5000;
/** Of each kind, so that a flood of one cannot hide another. */
const MOST_ALARMS = 1000;

const rounded = (value: number, digits = 1) => Number(value.toFixed(digits));

const cutRow = (cut: SeenCut) => ({
  time: isoTime(cut.timeMs),
  toolNumber: cut.toolNumber ?? null,
  operation: cut.operation ?? null,
  synchronised: cut.synchronised,
  timeS: rounded(cut.durationMs / 1000, 2),
  rpm: cut.knownMs > 0 ? Math.round(rpmOf(cut)) : null,
  feedMmPerRev: cut.knownMs > 0 ? rounded(feedMmPerRevOf(cut), 3) : null,
  meanLoadPercent: rounded(cut.loadPercentMs / cut.durationMs),
  peakLoadPercent: rounded(cut.loadPercent.high),
  controlledTimeS: rounded(cut.controlledMs / 1000, 2),
  minFeedOverridePercent: rounded(cut.feedOverridePercent.low),
  maxFeedOverridePercent: rounded(cut.feedOverridePercent.high),
  minSpeedOverridePercent: rounded(cut.speedOverridePercent.low),
  maxSpeedOverridePercent: rounded(cut.speedOverridePercent.high),
});

export type ReplayResult = ReturnType<Account['result']>;

const byTime = <Row extends { time: string }>(rows: readonly Row[]) =>
  rows.toSorted((a, b) => Date.parse(a.time) - Date.parse(b.time));

export class Account {
  readonly #setup: Setup;
  readonly #cuts: ReturnType<typeof cutRow>[] = [];
  readonly #alarms: { time: string; kind: string; severity: string; message: string }[] = [];
  readonly #alarmCounts: Record<string, number> = {};
  readonly #total = { cuts: 0, claimedCuts: 0, cuttingMs: 0, controlledMs: 0, peakLoadPercent: 0 };
  #span = NO_RANGE;

  constructor(setup: Setup) {
    this.#setup = setup;
  }

  addTime(timeMs: number): void {
    this.#span = joined(this.#span, rangeOf(timeMs));
  }

  addCut(cut: SeenCut): void {
    const total = this.#total;
    if (++total.cuts <= MOST_CUTS) this.#cuts.push(cutRow(cut));
    if (cut.operation !== undefined) total.claimedCuts++;
    total.cuttingMs += cut.durationMs;
    total.controlledMs += cut.controlledMs;
    total.peakLoadPercent = Math.max(total.peakLoadPercent, cut.loadPercent.high);
  }

  addAlarm({ kind, severity, message }: Extract<ControlEvent, { type: 'alarm' }>, timeMs: number): void {
    const count = (this.#alarmCounts[kind] ?? 0) + 1;
    this.#alarmCounts[kind] = count;
    if (count <= MOST_ALARMS) this.#alarms.push({ time: isoTime(timeMs), kind, severity, message });
  }

  result(log: Log, findings: Findings) {
    const { cuts, claimedCuts, cuttingMs, controlledMs, peakLoadPercent } = this.#total;
    if (cuts === 0)
      findings.warn('No cut was found. Check that load, rpm and feed are the right signals, in the right units.');
    if (cuts > MOST_CUTS) findings.warn(`Only the first ${MOST_CUTS} of ${cuts} cuts are listed.`);
    for (const [kind, count] of Object.entries(this.#alarmCounts))
      if (count > MOST_ALARMS) findings.warn(`Only the first ${MOST_ALARMS} of ${count} ${kind} alarms are listed.`);
    return {
      format: log.format,
      signals: log.columns,
      mode: this.#setup.mode,
      samples: findings.samples,
      from: isSeen(this.#span) ? isoTime(this.#span.low) : null,
      to: isSeen(this.#span) ? isoTime(this.#span.high) : null,
      loadLimitPercent: this.#setup.machine.control.loadLimitPercent,
      totals: {
        cuts,
        claimedCuts,
        timeS: rounded(cuttingMs / 1000),
        controlledTimeS: rounded(controlledMs / 1000),
        peakLoadPercent: rounded(peakLoadPercent),
      },
      alarms: byTime(this.#alarms),
      warnings: findings.warnings,
      cuts: byTime(this.#cuts),
    };
  }
}
