// The lathe behind a link and a clock that fail as a plan says, with a record of what really happened.
import type { Clock } from '../../src/controller/clock.ts';
import {
  type Capabilities,
  type Command,
  type Driver,
  LinkError,
  type Sample,
  type SignalName,
  WATCHDOG_MS,
} from '../../src/drivers/driver.ts';
import { asRegistered, capabilitiesOf, sampleOf } from '../direct-link.ts';
import { Lathe } from '../lathe.ts';
import type { Fault, Plan } from './plan.ts';
import { FRAME_MS, type Frame, frameOf, type Poll, type Trace } from './trace.ts';

/** Thrown out of a read, where the process would have died. */
export class Killed extends Error {}

export class FaultyLink implements Driver, Clock {
  readonly capabilities: Capabilities;
  readonly trace: Trace;
  readonly #lathe: Lathe;
  readonly #plan: Plan;
  /** Faults that strike once, and have yet to. */
  readonly #pending: Set<Fault>;
  #stop = new AbortController();
  #restartMs = 0;
  #first = true;
  #clockErrorMs = 0;
  #heartbeat = 0;
  #previous: Sample = {};

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#lathe = new Lathe(plan.scenario);
    this.#pending = new Set(plan.faults);
    this.trace = { plan, frames: [frameOf(this.#lathe)], polls: [], spindle: this.#lathe.spindle };
    this.capabilities = capabilitiesOf(sampleOf(this.#lathe, plan.without), plan.scenario.lathe.watchdog);
  }

  get poll(): Poll {
    return this.trace.polls.at(-1) as Poll;
  }

  /** Runs the lathe alone until the daemon is due to start. Gives the signal that will stop it, if there is time left. */
  start(): AbortSignal | undefined {
    this.#pass(Math.min(this.#restartMs, this.#plan.forMs) - this.#lathe.timeMs);
    this.#stop = new AbortController();
    this.#first = true;
    return this.#lathe.timeMs < this.#plan.forMs ? this.#stop.signal : undefined;
  }

  nowMs(): number {
    return this.#lathe.timeMs + this.#clockErrorMs;
  }

  async sleepUntil(deadlineMs: number): Promise<void> {
    this.#pass(Math.min(deadlineMs - this.nowMs(), this.#plan.forMs - this.#lathe.timeMs));
    const stall = this.#strikes('stall');
    if (stall) this.#pass(stall.toMs - this.#lathe.timeMs);
    const stop = this.#strikes('stop');
    if (!stop) return;
    this.#restartMs = stop.toMs;
    this.#stop.abort();
  }

  async read(): Promise<Sample> {
    const kill = this.#strikes('kill');
    if (kill || this.#lathe.timeMs >= this.#plan.forMs) {
      this.#restartMs = kill?.toMs ?? Infinity;
      throw new Killed();
    }
    const jump = this.#strikes('clockJump');
    this.#clockErrorMs += jump?.byMs ?? 0;
    const frame = this.trace.frames.at(-1) as Frame;
    const poll: Poll = {
      frame,
      atMs: frame.atMs,
      landed: false,
      first: this.#first,
      last: false,
      clockJumped: jump !== undefined,
      alarms: [],
    };
    this.trace.polls.push(poll);
    const sample = this.#spoilt(sampleOf(this.#lathe, this.#plan.without), poll);
    const [lost, late] = [this.#during('lostReads') ?? this.#during('cutCable'), this.#during('lateReads')];
    this.#pass(lost?.timeOutMs ?? late?.byMs ?? 0);
    poll.atMs = this.#lathe.timeMs;
    if (late && late.byMs > WATCHDOG_MS) poll.flaw = 'late';
    if (!lost) return sample;
    poll.flaw = 'lost';
    throw new LinkError('No reply');
  }

  async write(command: Command): Promise<void> {
    this.#first = false;
    this.poll.command = asRegistered(command);
    if (this.#during('refusedWrites') ?? this.#during('cutCable')) throw new LinkError('Write refused');
    if (this.#during('lostWrites')) return;
    this.poll.landed = true;
    this.#lathe.write(this.poll.command, ++this.#heartbeat);
  }

  async close(): Promise<void> {}

  #spoilt(truth: Sample, poll: Poll): Sample {
    let sample = truth;
    if (this.#during('frozenLoad'))
      [sample, poll.flaw] = [{ ...truth, loadPercent: this.#previous.loadPercent }, 'frozenLoad'];
    if (this.#during('frozenSample')) [sample, poll.flaw] = [this.#previous, 'frozenSample'];
    this.#previous = sample;
    const [wild, missing] = [this.#during('wild'), this.#during('missing')];
    // A zero is no flaw where it is the truth.
    if (wild && Object.entries(wild.values).some(([name, value]) => truth[name as SignalName] !== value))
      [sample, poll.flaw] = [{ ...sample, ...wild.values }, wild.values.loadPercent === 0 ? 'zeroLoad' : 'wild'];
    if (missing) [sample, poll.flaw] = [{ ...sample, [missing.signal]: undefined }, 'missing'];
    return sample;
  }

  #pass(ms: number): void {
    for (let leftMs = ms; leftMs > 0; leftMs -= FRAME_MS) {
      this.#lathe.advance(FRAME_MS);
      this.trace.frames.push(frameOf(this.#lathe));
    }
  }

  #during<Name extends Fault['kind']>(kind: Name) {
    const { timeMs } = this.#lathe;
    return this.#plan.faults.find((fault) => fault.kind === kind && fault.fromMs <= timeMs && timeMs < fault.toMs) as
      | (Fault & { kind: Name })
      | undefined;
  }

  #strikes<Name extends Fault['kind']>(kind: Name) {
    for (const fault of this.#pending) {
      if (fault.kind !== kind || fault.fromMs > this.#lathe.timeMs) continue;
      this.#pending.delete(fault);
      return fault as Fault & { kind: Name };
    }
    return undefined;
  }
}
