// Splits what the monitor sees into cuts: stretches of a feed move with one tool, one feed and one direction.
import { lagged } from '../controller/filters.ts';
import { feedFactor, speedFactor } from '../controller/reading.ts';
import type { ControlledMachine } from '../controller/settings.ts';
import { meterTorqueNm } from '../controller/spindle-losses.ts';
import type { StepResult } from '../controller/step.ts';
import { forceNAt, MS_PER_MIN, speedMPerMinAt } from '../cutting/units.ts';
import type { Sample } from '../drivers/driver.ts';
import { NO_RANGE, rangeOf } from './range.ts';
import { FEED_EXPONENT, feedRatio, joinedCuts, SAME_FEED, type SeenCut, sameMode } from './seen-cut.ts';

/** A stretch this long shows its direction. */
const PIECE_MM = 0.5;
/** A spike or a hard spot is over sooner than this, and is not the cut's size. */
const LASTING_MS = 250;
/** While the spindle gains this share of its speed a second, the load says little of the cut. */
const RUNNING_UP_PER_S = 0.1;
/** Near the centre of a face a small error in torque is a large one in force. */
const NEAR_CENTRE_SHARE = 0.4;
const SHORTEST_CUT_MS = 200;

const differ = <Value>(a: Value | undefined, b: Value | undefined) => a !== undefined && b !== undefined && a !== b;

const continues = (cut: SeenCut, piece: SeenCut) =>
  !differ(cut.radial, piece.radial) &&
  !differ(cut.operation, piece.operation) &&
  !(Math.abs(feedRatio(cut, piece) - 1) > SAME_FEED);

export type SeenStep = Pick<StepResult, 'state' | 'report'> & { sample: Sample | undefined };

export class CutFinder {
  readonly #machine: ControlledMachine;
  readonly #onCut: (cut: SeenCut) => void;
  #cut: SeenCut | undefined;
  #piece: SeenCut | undefined;
  #lastMs: number | undefined;
  #lasting = { netPercent: 0, unitTorqueNm: 0, unitForceN: 0 };

  constructor(machine: ControlledMachine, onCut: (cut: SeenCut) => void) {
    this.#machine = machine;
    this.#onCut = onCut;
  }

  add(step: SeenStep, timeMs: number): void {
    const { sample, state } = step;
    // One lost reading does not end a cut. The step decides when the data is stale.
    if (!sample && state.blindMs === 0) return;
    const elapsedMs = Math.max(0, (state.timeMs ?? 0) - (this.#lastMs ?? Infinity));
    this.#lastMs = state.timeMs;
    const slice = this.#sliceOf(step, timeMs, elapsedMs);
    const open = this.#piece ?? this.#cut;
    if (!slice || (open && !sameMode(open, slice))) this.end();
    if (!slice) return;

    const piece = this.#piece ? joinedCuts(this.#piece, slice) : slice;
    const [acrossMm, alongMm] = [(piece.xDiameterMm.high - piece.xDiameterMm.low) / 2, piece.zMm.high - piece.zMm.low];
    const placed = Number.isFinite(acrossMm + alongMm) && Math.max(acrossMm, alongMm) >= PIECE_MM;
    this.#piece = piece;
    if (!placed && piece.fedMm < (Number.isFinite(acrossMm + alongMm) ? 20 : 1) * PIECE_MM) return;
    this.#piece = undefined;
    const whole = { ...piece, radial: placed ? acrossMm > alongMm : undefined };
    if (this.#cut && !continues(this.#cut, whole)) this.#close();
    this.#cut = this.#cut ? joinedCuts(this.#cut, whole) : whole;
  }

  /** Ends the cut that is open, if one is. */
  end(): void {
    if (this.#piece) this.#cut = this.#cut ? joinedCuts(this.#cut, this.#piece) : this.#piece;
    this.#piece = undefined;
    this.#close();
  }

  #close(): void {
    if (this.#cut && this.#cut.durationMs >= SHORTEST_CUT_MS) this.#onCut(this.#cut);
    this.#cut = undefined;
    this.#lasting = { netPercent: 0, unitTorqueNm: 0, unitForceN: 0 };
  }

  #sliceOf({ sample, state, report }: SeenStep, timeMs: number, elapsedMs: number): SeenCut | undefined {
    const { reading, watch } = state;
    if (!sample || !reading?.feedMove || state.blindMs > 0) return undefined;
    const { programmed } = watch;
    const xMm = sample.xDiameterMm === undefined ? undefined : Math.abs(sample.xDiameterMm);
    const steady = programmed && Math.abs(watch.learner.rpmPerS) < RUNNING_UP_PER_S * reading.rpm;
    if (steady) {
      const netPercent = reading.loadPercent - watch.idlePercent - watch.accelerationPercent;
      const torqueNm = meterTorqueNm(this.#machine, reading.rpm, netPercent) * this.#machine.spindle.efficiency;
      const unitTorqueNm = torqueNm / (reading.feedMmPerMin / reading.rpm) ** FEED_EXPONENT;
      const offCentre = xMm !== undefined && xMm > Math.max(1, NEAR_CENTRE_SHARE * (this.#cut?.xDiameterMm.high ?? 0));
      const towards = (last: number, now: number) => lagged(last, now, elapsedMs, LASTING_MS);
      this.#lasting = {
        netPercent: towards(this.#lasting.netPercent, netPercent),
        unitTorqueNm: towards(this.#lasting.unitTorqueNm, unitTorqueNm),
        unitForceN: towards(this.#lasting.unitForceN, offCentre ? forceNAt(unitTorqueNm, xMm) : 0),
      };
    }
    const { feedOverridePercent, speedOverridePercent } = report;
    const proposed = { ...reading, feedOverridePercent, speedOverridePercent };
    const pace = (at: typeof reading) => feedFactor(at) * (at.feedPerRev ? speedFactor(at) : 1);
    const knownMs = programmed ? elapsedMs : 0;
    return {
      timeMs,
      toolNumber: reading.toolNumber,
      operation: report.operation ?? undefined,
      synchronised: reading.synchronised,
      radial: undefined,
      perRev: reading.feedPerRev,
      constantSurfaceSpeed: reading.constantSurfaceSpeed,
      durationMs: elapsedMs,
      controlledMs: elapsedMs * (pace(reading) / pace(proposed) || 1),
      fedMm: (reading.feedMmPerMin * elapsedMs) / MS_PER_MIN,
      loadPercentMs: reading.loadPercent * elapsedMs,
      xDiameterMm: rangeOf(xMm),
      zMm: rangeOf(sample.zMm),
      loadPercent: rangeOf(reading.loadPercent),
      feedOverridePercent: rangeOf(feedOverridePercent),
      speedOverridePercent: rangeOf(speedOverridePercent),
      knownMs,
      feedMmPerRevMs: knownMs * (programmed?.feedMmPerRev ?? 0),
      rpmMs: knownMs * (programmed?.rpm ?? 0),
      programmedRpm: rangeOf(programmed?.rpm),
      programmedMPerMin: steady && xMm ? rangeOf(speedMPerMinAt(programmed.rpm, xMm)) : NO_RANGE,
      ...this.#lasting,
    };
  }
}
