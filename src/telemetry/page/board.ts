// Notes each step in a few microseconds, and puts the page's view together only when it is asked for.
import type { ControlEvent } from '../../controller/report.ts';
import type { Setup } from '../../controller/setup.ts';
import type { StepResult } from '../../controller/step.ts';
import { presentTool } from '../../controller/tools.ts';
import { scaleOf } from '../../cutting/inches.ts';
import type { Tool } from '../../cutting/job.ts';
import { inWords } from '../../report/words.ts';
import { RegionSketcher } from './region.ts';
import type { Sketch } from './region-svg.ts';
import { Savings } from './savings.ts';
import { capitalised, sentenceOf } from './sentence.ts';
import { Trend } from './trend.ts';
import type { AlarmView, PageCommand, View } from './view.ts';
import { WearTrack } from './wear-track.ts';

export class Board {
  readonly savings = new Savings();
  readonly #trend = new Trend();
  readonly #tracks = new WeakMap<Tool, WearTrack>();
  readonly #sketcher = new RegionSketcher();
  readonly #alarms = new Map<string, Extract<ControlEvent, { type: 'alarm' }>>();
  #toolNumber: number | undefined;
  #sketch: Sketch | undefined;

  add(setup: Setup, step: StepResult): void {
    const { state, report, events } = step;
    for (const event of events) if (event.type === 'alarm') this.#alarms.set(event.kind, event);
    this.#trend.add(state.timeMs ?? 0, report);
    this.savings.add(setup, step);
    const tool = state.tools.get(state.pass?.cut.tool.number ?? -1) ?? presentTool(state, state.reading);
    if (!tool) return;
    this.#toolNumber = tool.tool.number;
    this.#trackOf(tool.tool).add(setup, tool);
  }

  #trackOf(tool: Tool): WearTrack {
    const track = this.#tracks.get(tool) ?? new WearTrack();
    this.#tracks.set(tool, track);
    return track;
  }

  /** Of the last step that was added. */
  view(
    setup: Setup,
    { state, report, decision }: StepResult,
    commands: PageCommand[],
    acknowledged: readonly string[],
  ): View<Sketch> {
    const { machine, job } = setup;
    const [claim, proposal] = [decision?.situation.claim, decision?.proposal];
    if (claim && proposal)
      this.#sketch = this.#sketcher.sketch(claim, proposal, report, machine.overrides, state.timeMs ?? 0);
    const tool = state.tools.get(this.#toolNumber ?? -1) ?? [...state.tools.values()][0];
    const nothingYet = { timeS: 0, money: job?.economics ? 0 : null };
    const { symbol, of } = scaleOf(job?.units, 'mm');
    return {
      ...report,
      machineId: machine.id,
      jobId: job?.id ?? null,
      length: { symbol, perMm: of(1) },
      sentence: sentenceOf(report, {
        hasOperations: setup.abilities.operations.length > 0,
        feasible: proposal?.feasible ?? true,
        canBoost: decision?.situation.canBoost ?? true,
        reading: state.reading,
      }),
      trend: this.#trend.view(),
      region: this.#sketch === undefined ? null : { picture: this.#sketch, live: proposal !== undefined },
      edge: tool ? this.#trackOf(tool.tool).view(setup, tool) : null,
      toolNumbers: [...state.tools.keys()],
      saved: report.mode === 'control' ? (this.savings.total ?? nothingYet) : null,
      parts: this.savings.parts,
      alarms: this.#standing(report.alarms, acknowledged),
      commands,
    };
  }

  /** Alarms come before warnings. */
  #standing(kinds: readonly string[], acknowledged: readonly string[]): AlarmView[] {
    return kinds
      .flatMap((kind) => this.#alarms.get(kind) ?? [])
      .map(({ kind, severity, message }) => {
        const title = capitalised(inWords(kind));
        return { kind, title, severity, message, acknowledged: acknowledged.includes(kind) };
      })
      .sort((a, b) => a.severity.localeCompare(b.severity));
  }
}
