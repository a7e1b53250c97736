// A Haas control's machine data collection as a driver. It only ever sends Q queries, which change nothing.
//
// A variable's value need not name the variable, and on TCP every client hears every reply. So each round of queries
// stands between two whose replies do name themselves. Replies come in order: what comes before the first is old,
// and a value from anyone else leaves one of ours over, to arrive where the last is due and spoil the round.
import type { HaasDevice } from '../../config/haas.ts';
import { type Capabilities, type Driver, LinkError, type RawSignals, type Sample } from '../driver.ts';
import { type ByteStream, type Endpoint, Line } from '../line.ts';
import { serialEndpoint } from '../serial-endpoint.ts';
import { tcpEndpoint } from '../tcp-endpoint.ts';
import { Waiter } from '../waiter.ts';
import { macroValue, type Reply, replyReader } from './replies.ts';

/** Load is asked for last, so that it is the freshest. */
const VARIABLES = { toolNumber: 3026, rpm: 3027, loadPercent: 1098 };
const STATUS_SIGNALS = ['cycleRunning', 'feedHold', 'alarm'] as const;

const OPENING = { query: 'Q102', reply: /^MODEL/ };
const CLOSING = { query: 'Q101', reply: /^SOFTWARE/ };
const STATUS = { query: 'Q500', reply: /^(PROGRAM|STATUS)$/ };
const VALUE_REPLY = /^MACRO$/;

/** Replies to the queries that only other clients make. Any reply that is not understood may have been ours. */
const FOR_OTHERS = /^(SERIAL NUMBER|S\/N|MODE|TOOL CHANGES|USING TOOL|(P\.O\.|C\.S\.) TIME|(LAST|PREV) CYCLE|M30 #\d)$/;

const ROUNDS = 3;

/** More than any spindle gives. A control that counts 8192 for 100% passes it at under 5%. */
const MOST_LOAD_PERCENT = 400;

class SpoiltRound extends LinkError {}

export class HaasDriver implements Driver {
  readonly capabilities: Capabilities = {
    signals: new Set([...STATUS_SIGNALS, ...(Object.keys(VARIABLES) as (keyof typeof VARIABLES)[])]),
    outputs: new Set(),
    watchdog: false,
    overrideStepPercent: { feed: 0, speed: 0 },
  };
  readonly #device: HaasDevice;
  readonly #line: Line;
  readonly #waiter = new Waiter();
  #hear = replyReader();
  /** Undefined between rounds. */
  #heard: Reply[] | undefined;
  #raw: RawSignals = {};

  constructor(
    device: HaasDevice,
    endpoint: Endpoint<ByteStream> = device.driver === 'haas-serial' ? serialEndpoint(device) : tcpEndpoint(device),
  ) {
    this.#device = device;
    this.#line = new Line(endpoint, {
      data: (bytes) => {
        const replies = this.#hear(bytes).filter(([name = '']) => !FOR_OTHERS.test(name));
        this.#heard?.push(...replies);
        this.#waiter.wake();
      },
      lost: () => {
        this.#hear = replyReader();
        this.#waiter.wake();
      },
    });
  }

  async read(): Promise<Sample> {
    this.#raw = {};
    await this.#line.open(this.#device.timeoutMs);
    const endMs = performance.now() + this.#device.timeoutMs;
    for (let round = 1; ; round++) {
      try {
        return await this.#round(endMs);
      } catch (error) {
        if (!(error instanceof SpoiltRound) || round === ROUNDS) throw error;
      } finally {
        this.#heard = undefined;
      }
    }
  }

  /** No query is known that sets an override. */
  async write(): Promise<void> {}

  close(): Promise<void> {
    return this.#line.close();
  }

  rawSignals(): RawSignals {
    return this.#raw;
  }

  async #round(endMs: number): Promise<Sample> {
    const { loadDivisor } = this.#device;
    const heard: Reply[] = [];
    this.#heard = heard;
    const ask = async ({ query, reply: form }: typeof OPENING): Promise<Reply> => {
      const fits = ([name = '']: Reply) => form.test(name);
      const first = () => (query === OPENING.query ? heard.findIndex(fits) : heard.length > 0 ? 0 : -1);
      if (heard.length > 0) throw this.#spoilt(query, heard[0]);
      this.#line.opened?.send(Buffer.from(`?${query}\r\n`));
      await this.#waiter.until(() => first() >= 0 || !this.#line.opened, endMs - performance.now());
      if (!this.#line.opened) throw this.#line.error;
      const reply = heard.splice(0, first() + 1).at(-1);
      if (!reply) throw heard.length > 0 ? this.#spoilt(query, heard.at(-1)) : this.#silent(query);
      if (!fits(reply)) throw this.#spoilt(query, reply);
      return reply;
    };

    const raw: RawSignals = {};
    const rawOf = (query: string, reply: Reply, encoding = 'text') => ({
      source: `${this.#line.name}, ${query}`,
      raw: reply.join(', '),
      encoding,
    });
    await ask(OPENING);
    const status = await ask(STATUS);
    for (const name of STATUS_SIGNALS) raw[name] = rawOf(STATUS.query, status);
    // While a program runs, the control answers this query with STATUS, BUSY.
    const state = status[0] === 'STATUS' ? status[1] : status.at(-3);
    const sample: Sample = {
      cycleRunning: state === 'BUSY',
      feedHold: state === 'FEED HOLD',
      alarm: state?.startsWith('ALARM') ?? false,
    };
    for (const [name, variable] of Object.entries(VARIABLES) as [keyof typeof VARIABLES, number][]) {
      const query = `Q600 ${variable}`;
      const reply = await ask({ query, reply: VALUE_REPLY });
      const value = macroValue(reply, variable);
      if (value === undefined) throw this.#spoilt(query, reply);
      const divisor = name === 'loadPercent' ? loadDivisor : 1;
      sample[name] = value / divisor;
      raw[name] = rawOf(query, reply, divisor === 1 ? 'text' : `text, divided by ${divisor}`);
    }
    await ask(CLOSING);
    this.#raw = raw;
    if (Math.abs(sample.loadPercent ?? 0) <= MOST_LOAD_PERCENT) return sample;
    throw new LinkError(
      `${this.#line.name}: loadPercent reads ${sample.loadPercent}. Compare it with the control's meter: ` +
        'some need loadDivisor: 81.92.',
    );
  }

  #spoilt(query: string, reply: Reply = []): LinkError {
    const remedy =
      reply[1] === 'BUSY'
        ? 'The control is too busy to answer. If that lasts, read load from the drive.'
        : 'If that lasts, stop any other program that queries this control, or check the cable.';
    return new SpoiltRound(`${this.#line.name}: heard "${reply.join(', ')}" where ${query} was due. ${remedy}`);
  }

  #silent(query: string): LinkError {
    return new LinkError(
      `${this.#line.name}: no reply to ${query} in ${this.#device.timeoutMs} ms. Check Setting 143, and on a serial ` +
        'line that Settings 11, 12 and 13 match the machine file and that Setting 37 is 8.',
    );
  }
}
