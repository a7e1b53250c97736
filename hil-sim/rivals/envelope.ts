// The limits that every rival is given, from the machine and job files alone.
import type { Operation } from '../../src/cutting/job.ts';
import { programmedRpm } from '../program.ts';
import type { Scenario } from '../scenario.ts';
import { SpindleDrive } from '../spindle-drive.ts';
import { chatterAt, type Limits, limitsOf } from '../true-limits.ts';
import { type Chip, TrueTool } from '../true-tool.ts';
import { surfaceSpeedMPerMin } from '../true-units.ts';

const AS_THE_JOB_SAYS = { forceFactor: 1, forceFeedExponentShift: 0, lifeFactor: 1, roughnessFactor: 1 };
/** The share of the band that a change of speed may take, as in rule 6. */
const ACCELERATION_PERCENT = 4;
const CLEAR_OF_CHATTER = 1.005;

export class Envelope {
  readonly operation: Operation;
  readonly #scenario: Scenario;
  readonly #limits: Limits;
  readonly #drive: SpindleDrive;
  /** The job's laws, with a new edge. */
  readonly #tool: TrueTool;
  #ceiling = { rpm: 0, xMm: 0, feedMmPerRev: 0 };

  constructor(scenario: Scenario, operation: Operation, tool: TrueTool['spec']) {
    this.operation = operation;
    this.#scenario = scenario;
    this.#limits = limitsOf(scenario, { toolNumber: operation.tool, operation });
    this.#drive = new SpindleDrive(scenario.machine.spindle, scenario.lathe);
    this.#tool = new TrueTool(tool, AS_THE_JOB_SAYS);
  }

  /** Rule 2's tool and Z window. */
  claims(toolNumber: number, zMm: number): boolean {
    const { operation } = this;
    if (operation.tool !== toolNumber || operation.adapt === false) return false;
    const lengthMm = operation.kind === 'face' ? operation.depthMm : operation.lengthMm;
    return operation.startZMm === undefined || (zMm <= operation.startZMm && zMm >= operation.startZMm - lengthMm);
  }

  /** The next speed override on the way to the wanted one. */
  speedPercent(wantedPercent: number, lastPercent: number, xMm: number, seconds: number): number {
    const { machine, lathe } = this.#scenario;
    const rpmPerPercent = programmedRpm(this.operation.programmed ?? {}, this.#diameterMm(xMm)) / 100;
    const chatter = chatterAt(this.#scenario, this.operation, wantedPercent * rpmPerPercent);
    const clearPercent = chatter ? (CLEAR_OF_CHATTER * chatter.to) / rpmPerPercent : wantedPercent;
    const { min, max } = machine.overrides.speedPercent;
    const aimPercent = Math.max(min, Math.min(clearPercent, max, this.#limits.rpm / rpmPerPercent));

    const rpm = lastPercent * rpmPerPercent;
    const loadPerNm = this.#drive.steadyLoadPercent(rpm, 1) - this.#drive.steadyLoadPercent(rpm, 0);
    const rpmPerS = (ACCELERATION_PERCENT / loadPerNm / lathe.inertiaKgM2) * (30 / Math.PI);
    const stepPercent = seconds * Math.min(machine.control.speedChangePercentPerS, rpmPerS / rpmPerPercent);
    return Math.max(lastPercent - stepPercent, Math.min(aimPercent, lastPercent + stepPercent));
  }

  /** The wanted feed override, within its range, the tool's feed limit and rule 5's ceiling. */
  feedPercent(wantedPercent: number, rpm: number, xMm: number): number {
    const { feedMmPerRev, feedMmPerMin = 0 } = this.operation.programmed ?? {};
    const { min, max } = this.#scenario.machine.overrides.feedPercent;
    const ceilingPercent = (100 * this.#ceilingMmPerRev(rpm, xMm)) / (feedMmPerRev ?? feedMmPerMin / rpm);
    return Math.max(min, Math.min(wantedPercent, max, ceilingPercent));
  }

  /** By the job's law, at the programmed depth. */
  lifeUsedPerMin(feedMmPerMin: number, rpm: number, xMm: number): number {
    return rpm > 0 && feedMmPerMin > 0 ? this.#tool.lifeUsedPerMin(this.#chip(feedMmPerMin / rpm, rpm, xMm)) : 0;
  }

  #diameterMm(xMm: number): number {
    return this.operation.kind === 'drill' ? this.operation.diameterMm : xMm;
  }

  #chip(feedMmPerRev: number, rpm: number, xMm: number): Chip {
    const diameterMm = this.#diameterMm(xMm);
    const speedMPerMin = surfaceSpeedMPerMin(diameterMm, rpm);
    return { diameterMm, depthMm: this.operation.depthMm, feedMmPerRev, speedMPerMin, hardness: 1 };
  }

  #ceilingMmPerRev(rpm: number, xMm: number): number {
    const last = this.#ceiling;
    if (Math.abs(rpm - last.rpm) <= 0.005 * rpm && Math.abs(xMm - last.xMm) <= 0.005 * xMm) return last.feedMmPerRev;
    let [low, high] = [0, this.#limits.feedMmPerRev];
    for (let halving = 0; halving < 12; halving++) {
      const middle = (low + high) / 2;
      const torqueNm = this.#tool.torqueNm(this.#chip(middle, rpm, xMm));
      if (this.#drive.steadyLoadPercent(rpm, torqueNm) <= this.#limits.peakLoadPercent) low = middle;
      else high = middle;
    }
    this.#ceiling = { rpm, xMm, feedMmPerRev: low };
    return low;
  }
}
