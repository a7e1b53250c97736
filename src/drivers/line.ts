// A socket or a serial port that is opened when it is needed, and again after it is lost.
import { setTimeout as sleep } from 'node:timers/promises';
import { LinkError } from './driver.ts';
import { Waiter } from './waiter.ts';

/** The least time between two tries to open a line. */
const RETRY_MS = 50;

/** A peer that takes nothing for this long is not coming back for it. */
export const MAX_UNSENT_BYTES = 65_536;

export interface Handle {
  /** With `discard`, what is still unsent must never arrive. Never fails. */
  end(discard: boolean): Promise<void> | void;
}

export interface ByteStream extends Handle {
  send(bytes: Buffer): void;
}

export interface LineEvents {
  data(bytes: Buffer): void;
  lost(cause: string): void;
}

export interface Endpoint<Opened extends Handle> {
  /** As messages name it: a path, or a host and port. */
  name: string;
  /** What to check when it cannot be opened or is lost. */
  remedy: string;
  /** How long opening may take, if a reply's time-out is no measure of that. */
  openMs?: number;
  /** Must give up when `signal` aborts, if it can take long. */
  open(events: LineEvents, signal: AbortSignal): Promise<Opened>;
}

export class Line<Opened extends Handle = ByteStream> {
  readonly name: string;
  readonly #endpoint: Endpoint<Opened>;
  readonly #events: Partial<LineEvents>;
  readonly #waiter = new Waiter();
  #opened: Opened | undefined;
  #session: AbortController | undefined;
  #settled: Promise<unknown> = Promise.resolve();
  #triedAtMs = -Infinity;
  #cause = '';
  #closed = false;

  /** Nothing is heard from an opening once it has been lost or dropped. */
  constructor(endpoint: Endpoint<Opened>, events: Partial<LineEvents> = {}) {
    this.name = endpoint.name;
    this.#endpoint = endpoint;
    this.#events = events;
  }

  /** Undefined while the line is down. */
  get opened(): Opened | undefined {
    return this.#opened;
  }

  /** Why the line is down. */
  get error(): LinkError {
    return new LinkError(
      `${this.name}: ${this.#closed ? 'the link is closed.' : `${this.#cause}. ${this.#endpoint.remedy}`}`,
    );
  }

  /** A slow opening goes on after the time-out, for a later call to find. */
  async open(timeoutMs: number): Promise<Opened> {
    if (this.#opened) return this.#opened;
    if (!this.#session && !this.#closed) {
      this.#session = new AbortController();
      this.#settled = this.#reopen(this.#session.signal, this.#settled);
    }
    const limitMs = Math.max(timeoutMs, this.#endpoint.openMs ?? 0);
    await this.#waiter.until(() => !this.#session || this.#opened !== undefined, limitMs);
    if (this.#opened) return this.#opened;
    if (this.#session) this.#cause = `not open after ${limitMs} ms`;
    throw this.error;
  }

  /** Ends this opening, with whatever it has not yet sent. The next `open` makes a new one. */
  drop(cause: string): void {
    if (!this.#session) return;
    this.#cause = cause;
    this.#session.abort();
    this.#session = undefined;
    this.#settled = Promise.all([this.#settled, this.#opened?.end(!this.#closed)]).then(() => {});
    this.#opened = undefined;
    this.#waiter.wake();
    this.#events.lost?.(cause);
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.drop('the link is closed');
    // A port with a stuck output buffer can take half a minute to close.
    const patience = new AbortController();
    await Promise.race([this.#settled, sleep(500, undefined, { signal: patience.signal })]);
    patience.abort();
  }

  async #reopen(signal: AbortSignal, earlier: Promise<unknown>): Promise<void> {
    const events: LineEvents = {
      data: (bytes) => signal.aborted || this.#events.data?.(bytes),
      lost: (cause) => signal.aborted || this.drop(cause),
    };
    try {
      await earlier;
      const pauseMs = this.#triedAtMs + RETRY_MS - performance.now();
      if (pauseMs > 0) await sleep(pauseMs, undefined, { signal });
      signal.throwIfAborted();
      this.#triedAtMs = performance.now();
      const opened = await this.#endpoint.open(events, signal);
      if (signal.aborted) return await opened.end(true);
      this.#opened = opened;
      this.#waiter.wake();
    } catch (error) {
      events.lost(error instanceof Error ? error.message : String(error));
    }
  }
}
