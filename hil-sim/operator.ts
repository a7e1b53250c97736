import type { Command } from '../src/drivers/driver.ts';
import type { Cycle } from './cycle.ts';
import type { Scenario } from './scenario.ts';
import type { Switches } from './scenario-schema.ts';
import type { TrueTool } from './true-tool.ts';

/** A request may still be for the last tool, or the last edge, until the gateway has had this long to see the change. */
const REQUEST_MS = 300;

/** Works the lathe's switches, as the scenario's events and the gateway's requests say, and changes edges. */
export class Operator {
  readonly switches: Switches = {
    feedDialPercent: 100,
    speedDialPercent: 100,
    adaptiveEnabled: true,
    feedHold: false,
    alarm: false,
    breaksTool: false,
    partMissing: false,
    spindleFault: false,
    ignoresOverrides: false,
  };
  readonly #events: Scenario['events'];
  readonly #runsEdgeOut: boolean;
  readonly #edgesAskedFor = new Set<number>();
  readonly #request = { toolNumber: 0, sinceMs: 0 };
  #holdWasRequested = false;

  constructor({ events, parts }: Scenario) {
    this.#events = events.toSorted((a, b) => a.atS - b.atS);
    this.#runsEdgeOut = parts === 'edgeLife';
  }

  followScript(nowMs: number): void {
    while (this.#events[0] && this.#events[0].atS * 1000 <= nowMs) {
      const { atS: _, ...changes } = this.#events.shift() as Scenario['events'][number];
      Object.assign(this.switches, changes);
    }
  }

  heed({ feedHold, toolChange }: Command, { toolNumber, pause }: Cycle, nowMs: number): void {
    if (feedHold && !this.#holdWasRequested) this.switches.feedHold = true;
    this.#holdWasRequested = feedHold;
    const request = this.#request;
    if (!toolChange || toolNumber !== request.toolNumber || pause === 'edgeChange') {
      request.toolNumber = toolNumber;
      request.sinceMs = nowMs;
    } else if (nowMs - request.sinceMs > REQUEST_MS) this.#edgesAskedFor.add(toolNumber);
  }

  /** Changes an edge that Turnwise asks for, or that has broken or passed its limit, and says whether it did. */
  changeEdge(toolNumber: number, tool: TrueTool | undefined): boolean {
    const askedFor = this.#edgesAskedFor.delete(toolNumber);
    const heeded = askedFor && !this.#runsEdgeOut;
    if (!tool || !(heeded || tool.usedShare >= 1 || tool.brokeAtRevolutions !== undefined)) return false;
    tool.brokeAtRevolutions = undefined;
    tool.usedShare = 0;
    return true;
  }
}
