// One run of the daemon, as the server shows it.
import type { LoopStep } from '../../controller/loop.ts';
import type { Setup } from '../../controller/setup.ts';
import type { CommandDesk } from '../commands/desk.ts';
import type { RefusalCode } from '../commands/requests.ts';
import { healthOf } from '../health.ts';
import { Board } from '../page/board.ts';
import type { Sketch } from '../page/region-svg.ts';
import type { Frame, PageCommand } from '../page/view.ts';
import { METRICS_TYPE, Metrics } from './metrics.ts';
import { type Answer, jsonAnswer, type Question } from './server.ts';

export interface Commands {
  desk: Pick<CommandDesk, 'enabled' | 'submit'>;
  /** The kinds of the standing alarms that someone has acknowledged. */
  acknowledged(): readonly string[];
}

/** On loopback the server may have no password, so it cannot change the mode or the job. */
const PAGE_COMMANDS: readonly PageCommand[] = ['acknowledgeAlarm', 'resetEdge'];

const STATUS_OF: Readonly<Record<RefusalCode, number>> = {
  disabled: 403,
  tooLarge: 413,
  invalid: 400,
  retained: 400,
  expired: 400,
  tooFrequent: 429,
  refused: 409,
};

export class Watch {
  readonly #board = new Board();
  readonly #metrics = new Metrics();
  readonly #now: () => number;
  readonly #commands: Commands | undefined;
  #latest: { setup: Setup; step: LoopStep; atMs: number } | undefined;

  constructor(now: () => number, commands?: Commands) {
    this.#now = now;
    this.#commands = commands;
  }

  add(setup: Setup, step: LoopStep): void {
    this.#latest = { setup, step, atMs: this.#now() };
    this.#board.add(setup, step);
    this.#metrics.add(step);
  }

  #health() {
    return healthOf(this.#latest?.step.report, this.#now() - (this.#latest?.atMs ?? 0));
  }

  frame(): Frame<Sketch> {
    const latest = this.#latest;
    const enabled = PAGE_COMMANDS.filter((name) => this.#commands?.desk.enabled.includes(name));
    const view = latest && this.#board.view(latest.setup, latest.step, enabled, this.#commands?.acknowledged() ?? []);
    return { status: this.#health().status, timestampMs: Date.now(), view: view ?? null };
  }

  async answer(question: Question, viewers: number): Promise<Answer> {
    if (question.route === 'request') return this.#request(question.name, question.body);
    const health = this.#health();
    const healthy = health.status === 'ok';
    if (question.route === 'health') return jsonAnswer(healthy ? 200 : 503, health);
    const body = this.#metrics.text(healthy, viewers, this.#latest, this.#board.savings.total);
    return { status: 200, type: METRICS_TYPE, body };
  }

  async #request(name: string, body: string): Promise<Answer> {
    if (!PAGE_COMMANDS.some((command) => command === name))
      return jsonAnswer(404, { error: `No such request. HTTP takes ${PAGE_COMMANDS.join(' and ')}.` });
    if (!this.#commands) return jsonAnswer(503, { error: 'Turnwise is starting. Send the request again.' });
    const response = await this.#commands.desk.submit(name, body, { via: 'page' });
    return jsonAnswer(response.code ? STATUS_OF[response.code] : 200, response);
  }
}
