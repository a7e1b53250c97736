import type { Command, Sample } from '../src/drivers/driver.ts';
import { ChipHistory } from './chip-history.ts';
import { Cycle } from './cycle.ts';
import { LoadMeters, lagShare, rounded } from './meters.ts';
import { Operator } from './operator.ts';
import { OverrideLogic } from './override-logic.ts';
import { compileProgram, cutPathMm, type Move, programmedFeedMmPerMin, programmedRpm } from './program.ts';
import type { Scenario } from './scenario.ts';
import type { Switches } from './scenario-schema.ts';
import { type Score, Scorer } from './score.ts';
import { SpindleDrive } from './spindle-drive.ts';
import { TrueTool } from './true-tool.ts';
import { surfaceSpeedMPerMin, tangentialForceN } from './true-units.ts';

const TICK_MS = 2;
const TICK_S = TICK_MS / 1000;
const HEARTBEAT_MS = 10;
/** The thickest chip that the laws are asked about, for axes that feed into a stalled spindle. */
const THICKEST_CHIP_MM = 5;

/** The truth at one instant, which the gateway never sees. */
export interface Moment {
  move: Move | undefined;
  tool: TrueTool | undefined;
  loadPercent: number;
  feedMmPerMin: number;
  chipMm: number;
  depthMm: number;
  /** At the edge, along the cutting speed and along the feed. */
  cuttingForceN: number;
  feedForceN: number;
  raUm: number;
  lifeUsedPerMin: number;
  wearRateMmPerMin: number;
}

/** A lathe that runs a scenario's program. It has no clock: `advance` moves it on. */
export class Lathe {
  timeMs = 0;
  /** Called after every step of the physics. */
  onTick: ((seconds: number) => void) | undefined;
  readonly switches: Switches;
  readonly moment: Moment = {
    move: undefined,
    tool: undefined,
    loadPercent: 0,
    feedMmPerMin: 0,
    chipMm: 0,
    depthMm: 0,
    cuttingForceN: 0,
    feedForceN: 0,
    raUm: 0,
    lifeUsedPerMin: 0,
    wearRateMmPerMin: 0,
  };
  readonly tools: ReadonlyMap<number, TrueTool>;
  readonly spindle: SpindleDrive;
  readonly overrides: OverrideLogic;
  readonly cycle: Cycle;
  readonly #scenario: Scenario;
  readonly #operator: Operator;
  readonly #meters: LoadMeters;
  readonly #scorer: Scorer;
  readonly #chips = new ChipHistory();
  readonly #axisShare: number;
  #owedMs = 0;
  #targetRpm = 0;
  #travelMm = 0;
  #depthFactor = 1;
  #edgeLifeOver = false;

  constructor(scenario: Scenario) {
    const { machine, job, lathe, truth } = scenario;
    const blocks = compileProgram(scenario);
    this.#scenario = scenario;
    this.#operator = new Operator(scenario);
    this.switches = this.#operator.switches;
    this.#meters = new LoadMeters(scenario, TICK_MS);
    this.#scorer = new Scorer(job, machine.control.loadLimitPercent, cutPathMm(blocks));
    this.#axisShare = lagShare(lathe.axisLagMs, TICK_MS);
    this.tools = new Map(job.tools.map((tool) => [tool.number, new TrueTool(tool, truth)]));
    this.spindle = new SpindleDrive(machine.spindle, lathe);
    this.overrides = new OverrideLogic(lathe);
    this.cycle = new Cycle(blocks, {
      spindleAtSpeed: () => this.#atSpeed(),
      changeEdge: (toolNumber) => this.#operator.changeEdge(toolNumber, this.tools.get(toolNumber)),
      wantsAnotherPart: (made) =>
        scenario.parts === 'edgeLife' ? !this.#edgeLifeOver && this.score.edgesPerPart > 0 : made < scenario.parts,
    });
  }

  get finished(): boolean {
    return this.cycle.finished;
  }

  get score(): Score {
    return this.#scorer.score;
  }

  write(command: Command, heartbeat: number): void {
    this.overrides.receive(command, heartbeat, this.timeMs);
  }

  /** The signals of the standard register map, at its resolution. */
  read(): Required<Sample> {
    const { cycle, switches } = this;
    const { xMm, zMm } = cycle.position;
    return {
      heartbeat: Math.floor(this.timeMs / HEARTBEAT_MS) % 65536,
      cycleRunning: cycle.running && !this.#scenario.lathe.manual,
      feedMove: cycle.move !== undefined && cycle.move.do !== 'rapid',
      synchronised: cycle.move?.do === 'thread',
      feedHold: switches.feedHold,
      alarm: switches.alarm,
      adaptiveEnabled: switches.adaptiveEnabled,
      constantSurfaceSpeed: cycle.spindle.speedMPerMin !== undefined,
      feedPerRev: cycle.feedPerRev,
      spindleAtSpeed: this.#targetRpm > 0 && this.#atSpeed(),
      newEdge: cycle.pause === 'edgeChange',
      loadPercent: this.#meters.readSpindle(),
      rpm: Math.round(this.spindle.rpm),
      feedMmPerMin: rounded(this.moment.feedMmPerMin, 0.1),
      xDiameterMm: rounded(xMm, 0.001),
      zMm: rounded(zMm, 0.001),
      toolNumber: cycle.toolNumber,
      feedDialPercent: switches.feedDialPercent,
      speedDialPercent: switches.speedDialPercent,
      feedOverridePercent: rounded(this.overrides.readBack.feedOverridePercent, 0.1),
      speedOverridePercent: rounded(this.overrides.readBack.speedOverridePercent, 0.1),
      partCount: cycle.partCount,
      zLoadPercent: this.#meters.readZ(),
    };
  }

  advance(ms: number): void {
    for (this.#owedMs += ms; this.#owedMs >= TICK_MS; this.#owedMs -= TICK_MS) this.#tick();
  }

  #atSpeed(): boolean {
    return Math.abs(this.spindle.rpm - this.#targetRpm) <= 0.02 * this.#targetRpm;
  }

  #tick(): void {
    const { cycle, moment, spindle, switches } = this;
    this.timeMs += TICK_MS;
    this.#operator.followScript(this.timeMs);
    const { move } = cycle;
    const feeding = move !== undefined && move.do !== 'rapid';
    this.overrides.advance(this.timeMs, { feeding, synchronised: move?.do === 'thread' }, switches.ignoresOverrides);
    this.#operator.heed(this.overrides.inForce, cycle, this.timeMs);

    const { xMm } = cycle.position;
    const speedFactor = (switches.speedDialPercent * this.overrides.inForce.speedOverridePercent) / 1e4;
    this.#targetRpm = Math.min(
      programmedRpm(cycle.spindle, xMm) * speedFactor,
      cycle.spindle.maxRpm ?? Infinity,
      spindle.topRpm,
    );

    // Only one feed move blends into the next: the axes come to rest between any others.
    if (move !== moment.move && !(move?.do === 'feed' && moment.move?.do === 'feed')) moment.feedMmPerMin = 0;
    if (move !== moment.move) this.#depthFactor = move?.stock?.depthFactor(this.#scenario.seed, cycle.partCount) ?? 1;
    moment.move = move;
    moment.feedMmPerMin += ((move ? this.#commandedFeed(move) : 0) - moment.feedMmPerMin) * this.#axisShare;
    const stepMm = (moment.feedMmPerMin * TICK_S) / 60;
    if (feeding) this.#travelMm += stepMm;
    moment.chipMm = Math.min(this.#chips.advance(spindle.revolutions, this.#travelMm), THICKEST_CHIP_MM);

    const torqueNm = this.#cut(move, xMm);
    spindle.advance(TICK_S, this.#targetRpm, torqueNm, !switches.spindleFault);
    moment.loadPercent = spindle.loadPercent;
    this.#meters.advance(moment);

    if (moment.tool && moment.tool.usedShare >= 1) this.#edgeLifeOver = true;
    this.#scorer.add(moment, TICK_S, this.#scenario.parts !== 'edgeLife' || !this.#edgeLifeOver);
    this.onTick?.(TICK_S);
    cycle.advance(TICK_S, stepMm);
  }

  #commandedFeed(move: Move): number {
    const { switches } = this;
    const { rapidMmPerMin, topFeedMmPerMin } = this.#scenario.lathe;
    // A faulted drive's control goes on feeding to the speed that it asked for.
    const rpm = switches.spindleFault ? this.#targetRpm : this.spindle.rpm;
    const programmed = programmedFeedMmPerMin(move, rpm);
    if (move.do === 'thread') return programmed;
    if (switches.feedHold || switches.alarm) return 0;
    if (move.do === 'rapid') return rapidMmPerMin;
    return Math.min(
      (programmed * switches.feedDialPercent * this.overrides.inForce.feedOverridePercent) / 1e4,
      topFeedMmPerMin,
    );
  }

  /** Works out the moment's cut, and gives its torque in N·m. */
  #cut(move: Move | undefined, xMm: number): number {
    const { moment, spindle, cycle } = this;
    const tool = this.tools.get(cycle.toolNumber);
    const stock = tool && !this.switches.partMissing ? move?.stock : undefined;
    if (tool && this.switches.breaksTool)
      [tool.brokeAtRevolutions, this.switches.breaksTool] = [spindle.revolutions, false];
    moment.tool = tool;
    moment.depthMm =
      this.#depthFactor * (stock?.engagedDepthMm(cycle.alongMm, moment.chipMm, spindle.revolutions) ?? 0);
    if (!tool || !stock || moment.depthMm === 0) {
      moment.raUm = moment.lifeUsedPerMin = moment.wearRateMmPerMin = moment.cuttingForceN = moment.feedForceN = 0;
      return 0;
    }
    const diameterMm = tool.isDrill ? (move?.operation?.diameterMm ?? 2 * moment.depthMm) : Math.abs(xMm);
    const chip = {
      diameterMm,
      depthMm: moment.depthMm,
      feedMmPerRev: moment.chipMm,
      speedMPerMin: surfaceSpeedMPerMin(diameterMm, spindle.rpm),
      hardness: stock.hardnessAt(cycle.alongMm),
    };
    moment.raUm = tool.raUm(chip);
    moment.lifeUsedPerMin = tool.lifeUsedPerMin(chip);
    moment.wearRateMmPerMin = moment.lifeUsedPerMin * tool.wearMmPerLife;
    tool.usedShare += (moment.lifeUsedPerMin * TICK_S) / 60;
    const engaged = (tool.isDrill ? (2 * moment.depthMm) / diameterMm : 1) * tool.breakageFactor(spindle.revolutions);
    const torqueNm = tool.torqueNm(chip) * engaged;
    moment.cuttingForceN = diameterMm > 0 ? tangentialForceN(torqueNm, diameterMm) : 0;
    moment.feedForceN = tool.feedForceN(chip) * engaged;
    return torqueNm;
  }
}
