import { Spread } from './spread.ts';

/** How often and how finely one signal of a log moves. */
export class Column {
  /** The times between two writes and between two changes, and the sizes of the changes. */
  readonly writesMs = new Spread();
  readonly changesMs = new Spread();
  readonly changes = new Spread();
  readonly sizes = new Spread();
  whole = true;
  backSteps = 0;
  /** Changes that came with the time of the write before. */
  overwrites = 0;
  value: number | undefined;
  #writtenMs = Number.NaN;
  #changedMs = Number.NaN;

  add(timeMs: number, value: number): void {
    this.writesMs.add(timeMs - this.#writtenMs);
    if (timeMs < this.#writtenMs) this.backSteps++;
    if (timeMs === this.#writtenMs && value !== this.value) this.overwrites++;
    this.#writtenMs = timeMs;
    this.sizes.add(Math.abs(value));
    this.whole &&= Number.isInteger(value);
    if (value === this.value) return;
    this.changesMs.add(timeMs - this.#changedMs);
    this.changes.add(Math.abs(value - (this.value ?? value)));
    [this.value, this.#changedMs] = [value, timeMs];
  }
}
