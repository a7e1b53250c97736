// Asks for status reports. A report does not say which question it answers, so only one is ever open.
import { LinkError } from '../driver.ts';
import { type ByteStream, type Endpoint, Line } from '../line.ts';
import { afterSilence, Waiter } from '../waiter.ts';
import { lineReader, type Report } from './report.ts';

export const STATUS_QUERY = 0x3f;

/** grblHAL then reports the fields that otherwise come only when they change. Classic Grbl throws the byte away. */
export const FULL_STATUS_QUERY = 0x87;

/** After this many time-outs an answer is taken to be lost. */
const LOST_AFTER_TIMEOUTS = 3;

/** Reports that were held up come one behind the other, so a gap this long means that none is left. */
const QUIET_MS = 40;

export interface PollerEvents {
  /** Late ones too, since they may hold the only word of a change. Undefined for one that was damaged. */
  report(report: Report | undefined, askedFor: boolean): void;
  text(text: string): void;
  /** No report has come in time. */
  silent(): void;
  lost(): void;
}

export class Poller {
  /** Never dropped for silence: Grbl is silent while it homes, and opening its port resets an Arduino. */
  readonly line: Line;
  readonly #events: PollerEvents;
  readonly #timeoutMs: number;
  readonly #waiter = new Waiter();
  #hear = lineReader();
  /** Whether the next report will be the answer to the next question. */
  #inStep = false;
  #questions = 0;
  #open: { askedAtMs: number; cancel(): void } | undefined;
  #answer: { question: number; report: Report } | undefined;

  constructor(endpoint: Endpoint<ByteStream>, timeoutMs: number, events: PollerEvents) {
    this.#events = events;
    this.#timeoutMs = timeoutMs;
    this.line = new Line(endpoint, {
      data: (bytes) => {
        for (const heard of this.#hear(bytes)) {
          if (heard.kind === 'text') events.text(heard.text);
          else this.#take(heard.kind === 'report' ? heard.report : undefined);
        }
      },
      lost: () => {
        this.#hear = lineReader();
        this.#closeQuestion(false);
        events.lost();
      },
    });
  }

  send(bytes: readonly number[]): void {
    if (bytes.length > 0) this.line.opened?.send(Buffer.from(bytes));
  }

  /** Asks, unless an answer is already on its way. */
  ask(): void {
    if (this.#open || !this.line.opened) return;
    this.#questions++;
    const cancel = afterSilence(LOST_AFTER_TIMEOUTS * this.#timeoutMs, () => {
      this.#closeQuestion(false);
      this.#events.silent();
    });
    this.#open = { askedAtMs: performance.now(), cancel };
    this.send(this.#inStep ? [STATUS_QUERY] : [FULL_STATUS_QUERY, STATUS_QUERY]);
  }

  /** The control has restarted, and has forgotten any question. */
  restart(): void {
    this.#closeQuestion(false);
  }

  /** A report that was asked for after this call began, and came in time. */
  async fresh(): Promise<Report> {
    const earlier = this.#questions;
    const answer = () => (this.#answer && this.#answer.question > earlier ? this.#answer.report : undefined);
    const endMs = performance.now() + this.#timeoutMs + (this.#inStep ? 0 : QUIET_MS);
    do {
      this.ask();
      await this.#waiter.until(() => !this.#open || answer() !== undefined, endMs - performance.now());
      const report = answer();
      if (report) return report;
      if (!this.line.opened) throw this.line.error;
    } while (performance.now() < endMs);
    this.#events.silent();
    throw new LinkError(
      `${this.line.name}: no readable status report in ${this.#timeoutMs} ms. Grbl sends none while it starts or ` +
        'homes. Otherwise check the baud rate, and that it is Grbl 1.1 or later.',
    );
  }

  #take(report: Report | undefined): void {
    const open = this.#open;
    if (open && this.#inStep) {
      const inTime = performance.now() - open.askedAtMs <= this.#timeoutMs;
      if (report && inTime) this.#answer = { question: this.#questions, report };
      this.#closeQuestion(true);
    } else if (open) {
      open.cancel();
      open.cancel = afterSilence(QUIET_MS, () => this.#closeQuestion(true));
    }
    this.#events.report(report, open !== undefined);
  }

  #closeQuestion(inStep: boolean): void {
    this.#open?.cancel();
    this.#open = undefined;
    this.#inStep = inStep;
    this.#waiter.wake();
  }
}
