// An RTU reply names its unit, function and length, but not its request, so a late one looks like the answer to the
// next read of that shape. Waiting it out would trip the machine's watchdog. Instead, a shape whose reply is owed
// is not asked for again until that reply has come or been given up, and the same registers are read in other shapes.
import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { LinkError } from '../driver.ts';
import { type ByteStream, type Endpoint, Line } from '../line.ts';
import { Waiter } from '../waiter.ts';
import type { Span } from './blocks.ts';
import type { Codec, Transport, Unit } from './bus.ts';
import { loadCodec } from './library.ts';
import { FrameScanner, isRead, replyLength, type Wire } from './rtu-frames.ts';

/** How long a reply stays owed. */
const OWED_MS = 1500;

/** A line that has been silent this long is opened anew: its loss may have raised no event. */
const DEAD_MS = 1000;

/** How long a common USB adapter may sit on what it has received. */
const ADAPTER_LATENCY_MS = 16;

const READ_CODES = { coil: 1, discrete: 2, holding: 3, input: 4 };

/** The first three bytes of a read's reply, as one number. */
const shapeOf = (unitId: number, code: number, count: number) =>
  (unitId << 16) | (code << 8) | (code <= READ_CODES.discrete ? Math.ceil(count / 8) : 2 * count);

const replyBytesOf = (shape: number | undefined) => (shape === undefined ? 8 : 5 + (shape & 0xff));

interface Exchange {
  request: Buffer;
  /** Undefined for a write. */
  shape: number | undefined;
  /** Bytes heard since the request. */
  heard: number;
  reply?: Buffer;
  damaged?: Buffer;
}

export class RtuTransport implements Transport {
  readonly #Codec = loadCodec();
  readonly #line: Line;
  readonly #wire: Wire;
  readonly #scanner = new FrameScanner(replyLength);
  readonly #waiter = new Waiter();
  /** When each owed shape was asked for. */
  readonly #owed = new Map<number, number>();
  /** When each unit was first asked something since it last gave an answer in time. */
  readonly #silentSince = new Map<number, number>();
  /** How long each unit's last late reply took. */
  readonly #lateMs = new Map<number, number>();
  #exchange: Exchange | undefined;
  #heardAtMs = -Infinity;
  #unheardSinceMs: number | undefined;

  constructor(endpoint: Endpoint<ByteStream>, wire: Wire) {
    this.#line = new Line(endpoint, { data: (bytes) => this.#hear(bytes), lost: () => this.#waiter.wake() });
    this.#wire = wire;
  }

  get name(): string {
    return this.#line.name;
  }

  canRead(unitId: number, { table, count }: Span): boolean {
    for (const [shape, askedAtMs] of this.#owed) if (performance.now() - askedAtMs > OWED_MS) this.#owed.delete(shape);
    return !this.#owed.has(shapeOf(unitId, READ_CODES[table], count));
  }

  async ask<Reply>(unit: Unit, request: (codec: Codec) => Promise<Reply>): Promise<Reply> {
    const stream = await this.#line.open(unit.timeoutMs);
    return new Promise((resolve, reject) => {
      const port = Object.assign(new EventEmitter(), {
        isOpen: true,
        open: (opened: () => void) => opened(),
        write: (frame: Buffer) => this.#transact(stream, unit, frame).then((reply) => port.emit('data', reply), reject),
      });
      const codec = new this.#Codec(port);
      codec.open();
      request(codec).then(resolve, reject);
    });
  }

  close(): Promise<void> {
    return this.#line.close();
  }

  async #transact(stream: ByteStream, unit: Unit, request: Buffer): Promise<Buffer> {
    const { unitId, timeoutMs } = unit;
    const code = request.readUInt8(1);
    const shape = isRead(code) ? shapeOf(unitId, code, request.readUInt16BE(4)) : undefined;
    const replyBytes = replyBytesOf(shape);
    const limitMs = timeoutMs + (request.length + replyBytes) * this.#wire.byteMs;
    if (!(await this.#quiet(this.#wire.gapMs, limitMs))) {
      throw this.#error(unit, 'the bus is never quiet', 'Check its termination, and that it has no other master.');
    }

    const exchange: Exchange = { request, shape, heard: 0 };
    const askedAtMs = performance.now();
    const silentSinceMs = this.#silentSince.get(unitId) ?? askedAtMs;
    this.#silentSince.set(unitId, silentSinceMs);
    this.#unheardSinceMs ??= askedAtMs;
    this.#exchange = exchange;
    stream.send(request);
    const over = () => Boolean(exchange.reply ?? exchange.damaged) || this.#line.opened !== stream;
    const inTime = await this.#waiter.until(over, limitMs);
    // A reply that is on the wire holds the bus anyway, so it may as well be heard out.
    const arriving = this.#scanner.rest.length > 0 && performance.now() - this.#heardAtMs < ADAPTER_LATENCY_MS;
    if (!inTime && arriving) await this.#waiter.until(over, replyBytes * this.#wire.byteMs);
    this.#exchange = undefined;

    const { reply, damaged } = exchange;
    // An exception has no length to tell it by, so it may be an earlier request's, with this one's reply to come.
    const mayBeEarlier = reply?.[1] !== code && [...this.#owed.keys()].some((owed) => owed >> 8 === (shape ?? 0) >> 8);
    const settled = reply ? !mayBeEarlier : damaged?.readUIntBE(0, 3) === shape;
    if (shape !== undefined && !settled) this.#owed.set(shape, askedAtMs);
    if (!reply) throw this.#missing(stream, unit, exchange);

    // After a silence so long that replies were given up, a device or converter may still send all that it has queued.
    if (performance.now() - silentSinceMs > OWED_MS) {
      if (await this.#quiet(limitMs, 2 * limitMs)) this.#silentSince.delete(unitId);
      throw this.#error(unit, 'answers again, but its first reply may be an old one', 'It will be asked again.');
    }
    this.#silentSince.delete(unitId);
    this.#lateMs.delete(unitId);
    return reply;
  }

  #hear(bytes: Buffer): void {
    this.#heardAtMs = performance.now();
    this.#unheardSinceMs = undefined;
    const exchange = this.#exchange;
    if (exchange) exchange.heard += bytes.length;
    for (const frame of this.#scanner.push(bytes)) {
      const shape = frame.readUIntBE(0, 3);
      const askedAtMs = this.#owed.get(shape);
      if (askedAtMs !== undefined) {
        this.#owed.delete(shape);
        this.#lateMs.set(frame.readUInt8(0), this.#heardAtMs - askedAtMs);
      } else if (exchange && this.#answers(frame, exchange)) exchange.reply ??= frame;
    }
    if (exchange && !exchange.reply) exchange.damaged = this.#damagedReply(exchange);
    this.#waiter.wake();
  }

  /** A late echo may pass for the next write's. It carries no value, and every command is read back. */
  #answers(frame: Buffer, { request, shape, heard }: Exchange): boolean {
    const beganBeforeRequest = frame.length + this.#scanner.rest.length > heard;
    if (beganBeforeRequest || frame[0] !== request[0]) return false;
    if (frame[1] === (request.readUInt8(1) | 0x80)) return true;
    return shape === undefined ? frame.compare(request, 0, 6, 0, 6) === 0 : frame.readUIntBE(0, 3) === shape;
  }

  /** What was heard, if it is as long as the reply and begins much like it: waiting on would only lose time. */
  #damagedReply({ request, shape, heard }: Exchange): Buffer | undefined {
    const junk = this.#scanner.rest.subarray(-heard);
    if (junk.length !== replyBytesOf(shape)) return undefined;
    const start = junk.readUIntBE(0, 3);
    const wrongBits = start ^ (shape ?? request.readUIntBE(0, 3));
    const wrongBytes = [0xff0000, 0xff00, 0xff].filter((mask) => wrongBits & mask).length;
    // Some adapters hear their own request.
    const isOther = this.#owed.has(start) || junk.equals(request.subarray(0, junk.length));
    return wrongBytes > 1 || isOther ? undefined : junk;
  }

  /** Waits for `quietMs` of silence, for at most `limitMs`. */
  async #quiet(quietMs: number, limitMs: number): Promise<boolean> {
    for (const endMs = performance.now() + limitMs; ; ) {
      const leftMs = this.#heardAtMs + quietMs - performance.now();
      if (leftMs <= 0) return true;
      if (this.#heardAtMs + quietMs > endMs) return false;
      await sleep(Math.ceil(leftMs));
      // After a stall of our own, timers run before what has arrived meanwhile is heard.
      await new Promise(setImmediate);
    }
  }

  #missing(stream: ByteStream, unit: Unit, { heard }: Exchange): LinkError {
    if (this.#line.opened !== stream) return this.#line.error;
    if (performance.now() - (this.#unheardSinceMs ?? Infinity) > DEAD_MS) {
      this.#unheardSinceMs = undefined;
      this.#line.drop('nothing answers');
    }
    const noReply = `no reply in ${unit.timeoutMs} ms`;
    const lateMs = this.#lateMs.get(unit.unitId);
    if (lateMs) return this.#error(unit, noReply, `An earlier one took ${Math.ceil(lateMs)} ms; raise timeoutMs.`);
    if (heard > 0)
      return this.#error(unit, 'a damaged or unfinished reply', 'Check baudRate, parity, termination and shielding.');
    return this.#error(unit, noReply, 'Check the wiring, unitId, baudRate and parity.');
  }

  #error({ unitId }: Unit, cause: string, remedy: string): LinkError {
    return new LinkError(`${this.name} unit ${unitId}: ${cause}. ${remedy}`);
  }
}
