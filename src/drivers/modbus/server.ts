// The gateway as server, for a control that can only be a master: it writes the signals and reads the outputs.
import { isDeepStrictEqual } from 'node:util';
import { type Field, type RegisterMap, registerMap, type Table, widthOf } from '../../config/register-map.ts';
import { type Command, LinkError, NEUTRAL, NEUTRAL_PERCENT, type Sample, WATCHDOG_MS } from '../driver.ts';
import { type Endpoint, type Handle, Line } from '../line.ts';
import { Waiter } from '../waiter.ts';
import { placeOf } from './decode.ts';
import { emptyImage, encode, type Image } from './encode.ts';
import type { Exchange } from './exchange.ts';
import { answer, type Tables } from './requests.ts';

/** What may be left in force: a reduction stays, and so does the speed of a thread. */
const withoutBoost = (command: Command, last: Sample): Command => ({
  ...command,
  feedOverridePercent: Math.min(command.feedOverridePercent, NEUTRAL_PERCENT),
  speedOverridePercent: Math.min(command.speedOverridePercent, last.synchronised ? Infinity : NEUTRAL_PERCENT),
});

interface Settings {
  timeoutMs: number;
  /** Whether the master may read the standard map's four registers whatever has been dropped from them. */
  standard: boolean;
}

export class ServerExchange implements Exchange, Tables {
  readonly #line: Line<Handle>;
  readonly #map: RegisterMap;
  readonly #timeoutMs: number;
  readonly #waiter = new Waiter();
  readonly #dropped: Image;
  readonly #written = emptyImage();
  /** Signals that have been written since the last fetch, and when. */
  readonly #fresh = new Map<Field, { words: number[]; atMs: number }>();
  #outputs: Image;
  #given: { command: Command; beat: number; atMs: number; last: Sample } | undefined;
  /** Outputs that the master has not read since they last changed. */
  #unread = new Set<Field>();
  #heardAtMs = -Infinity;

  constructor(listen: (answer: (request: Buffer) => Buffer) => Endpoint<Handle>, map: RegisterMap, settings: Settings) {
    const respond = (request: Buffer) => {
      this.#heardAtMs = performance.now();
      const reply = answer(this, request);
      this.#waiter.wake();
      return reply;
    };
    this.#line = new Line(listen(respond), { lost: () => this.#waiter.wake() });
    this.#map = map;
    this.#timeoutMs = settings.timeoutMs;
    this.#dropped = encode(settings.standard ? registerMap({ role: 'server' }).outputs : [], NEUTRAL, 0);
    this.#outputs = encode(map.outputs, NEUTRAL, 0);
  }

  get name(): string {
    return this.#line.name;
  }

  /** Waits until the master has written every signal anew, so the master's rate sets the gateway's. */
  async fetch(): Promise<Map<Field, readonly number[]>> {
    const opened = await this.#line.open(this.#timeoutMs);
    const oldestMs = performance.now() - this.#timeoutMs;
    const missing = () => this.#map.signals.find((field) => (this.#fresh.get(field)?.atMs ?? -Infinity) < oldestMs);
    await this.#waiter.until(() => !missing() || this.#line.opened !== opened, this.#timeoutMs);
    if (this.#line.opened !== opened) throw this.#line.error;
    const field = missing();
    if (field) throw this.#stale(field, this.#heardAtMs >= oldestMs);
    const fetched = new Map([...this.#fresh].map(([signal, { words }]) => [signal, words]));
    this.#fresh.clear();
    return fetched;
  }

  async deliver(command: Command, beat: number, last: Sample): Promise<void> {
    this.#offer(command, beat);
    this.#given = { command: { ...command }, beat, atMs: performance.now(), last };
    await this.#line.open(this.#timeoutMs);
  }

  /** Some masters keep their last values for ever, so one that is still polling is given time to read the last. */
  async close(): Promise<void> {
    this.#endBoost();
    const polling = performance.now() - this.#heardAtMs < this.#timeoutMs;
    if (polling && this.#line.opened) {
      await this.#waiter.until(() => this.#unread.size === 0, this.#timeoutMs);
    }
    await this.#line.close();
  }

  read(table: Table, address: number, count: number): number[] | undefined {
    if (this.#given && performance.now() - this.#given.atMs > WATCHDOG_MS) this.#endBoost();
    const words: number[] = [];
    for (let at = address; at < address + count; at++) {
      const word = this.#outputs[table].get(at) ?? this.#written[table].get(at) ?? this.#dropped[table].get(at);
      if (word === undefined) return undefined;
      words.push(word);
    }
    for (const field of this.#unread) if (covered(field, table, address, count) > 0) this.#unread.delete(field);
    return words;
  }

  /** Half of a value is refused: put with the other half from another time, it would be a wrong value. */
  write(table: Table, address: number, words: number[]): boolean {
    const touched = (field: Field) => covered(field, table, address, words.length);
    const signals = this.#map.signals.filter(touched);
    if (address + words.length > 0x10000 || this.#map.outputs.some(touched)) return false;
    if (signals.some((field) => touched(field) < widthOf(field))) return false;
    for (const [index, word] of words.entries()) this.#written[table].set(address + index, word);
    for (const field of signals) {
      const start = field.address - address;
      this.#fresh.set(field, { words: words.slice(start, start + widthOf(field)), atMs: this.#heardAtMs });
    }
    return true;
  }

  #offer(command: Command, beat: number): void {
    this.#outputs = encode(this.#map.outputs, command, beat);
    this.#unread = new Set(this.#map.outputs);
  }

  /** The heartbeat stays as it was, so that the master's own watchdog trips as well. */
  #endBoost(): void {
    if (!this.#given) return;
    const { command, last, beat } = this.#given;
    const left = withoutBoost(command, last);
    if (!isDeepStrictEqual(left, command)) this.#offer(left, beat);
    this.#given = undefined;
  }

  #stale(field: Field, heard: boolean): LinkError {
    const cause = !heard
      ? `no request from the master in ${this.#timeoutMs} ms. Check that it is running and that it polls this gateway.`
      : `the master has not written ${field.name} (${placeOf(field)}) in ${this.#timeoutMs} ms. ` +
        'It must write every signal on every poll; drop those that it does not have.';
    return new LinkError(`${this.name}: ${cause}`);
  }
}

/** How many of a field's addresses a request takes in. */
function covered(field: Field, table: Table, address: number, count: number): number {
  if (field.table !== table) return 0;
  return Math.max(0, Math.min(field.address + widthOf(field), address + count) - Math.max(field.address, address));
}
