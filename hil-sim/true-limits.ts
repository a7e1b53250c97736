// What a cut must keep to, whoever controls it. Worked out apart from src/cutting/limits, like the rest of the physics.
import type { Job, Operation } from '../src/cutting/job.ts';
import type { RpmRange } from '../src/cutting/machine.ts';
import type { Move } from './program.ts';
import type { Scenario } from './scenario.ts';
import { rpmAtSurfaceSpeed } from './true-units.ts';

/** The most that each may be; Infinity where nothing limits it. */
export interface Limits {
  /** Continuous, and for a short time. */
  loadPercent: number;
  peakLoadPercent: number;
  raUm: number;
  /** What bends the part by its share of the tolerance. */
  cuttingForceN: number;
  feedForceN: number;
  feedMmPerRev: number;
  rpm: number;
  /** Flank wear over its limit. */
  wearOfLimit: number;
}

/** The handbook's factors for the beam's stiffness, and for the force's swing in a finish, semi-finish or rough cut. */
const HOLDINGS = {
  chuck: { stiffness: 2.4, finish: 1.16, semiFinish: 1.3, rough: 1.31 },
  chuckAndCentre: { stiffness: 140, finish: 1.16, semiFinish: 1.3, rough: 1.31 },
  centres: { stiffness: 100, finish: 1.2, semiFinish: 1.38, rough: 1.39 },
};

function bendingForceN({ workpiece }: Job, operation: Operation | undefined): number {
  if (operation?.kind !== 'turn' && operation?.kind !== 'face') return Infinity;
  if (!operation.toleranceMm || !workpiece?.holding || !workpiece.lengthMm || !workpiece.modulusGPa) return Infinity;
  const holding = HOLDINGS[workpiece.holding];
  const rigidityNMm2 = 1000 * workpiece.modulusGPa * 0.05 * (workpiece.diameterMm ?? operation.diameterMm) ** 4;
  const newtonsPerMm = (holding.stiffness * rigidityNMm2) / workpiece.lengthMm ** 3;
  return (
    (newtonsPerMm * workpiece.toleranceShare * operation.toleranceMm) / (1.1 * holding[operation.stage ?? 'finish'])
  );
}

const least = (...values: (number | undefined)[]) => Math.min(...values.map((value) => value ?? Infinity));

export function limitsOf(
  { machine, job }: Scenario,
  { toolNumber, operation }: Pick<Move, 'toolNumber' | 'operation'>,
): Limits {
  const tool = job.tools.find(({ number }) => number === toolNumber);
  const drill = operation?.kind === 'drill' ? operation : undefined;
  const tableRpm = drill?.handbook?.speedMPerMin && rpmAtSurfaceSpeed(drill.handbook.speedMPerMin, drill.diameterMm);
  return {
    loadPercent: machine.control.loadLimitPercent,
    peakLoadPercent: machine.spindle.peakLoadPercent,
    raUm: least(operation?.maxRaUm),
    cuttingForceN: bendingForceN(job, operation),
    feedForceN: least(machine.feed.maxForceN),
    feedMmPerRev: least(machine.feed.maxMmPerRev, tool?.maxFeedMmPerRev, drill?.handbook?.feedMmPerRev),
    rpm: least(machine.spindle.bands.at(-1)?.upToRpm, machine.chuck?.maxRpm, job.maxRpm, operation?.maxRpm, tableRpm),
    wearOfLimit: 1,
  };
}

/** The forbidden range that a speed lies in, if any. */
export function chatterAt({ machine }: Scenario, operation: Operation | undefined, rpm: number): RpmRange | undefined {
  const holds = ({ from, to }: RpmRange) => rpm > from && rpm < to;
  return machine.spindle.forbiddenRpm?.find(holds) ?? operation?.forbiddenRpm?.find(holds);
}

/** The limits as a part is judged by them. The tolerances are assumed. */
export const withTolerances = (limits: Limits): Limits => ({
  loadPercent: limits.loadPercent + 1,
  peakLoadPercent: limits.peakLoadPercent,
  raUm: 1.05 * limits.raUm,
  cuttingForceN: 1.03 * limits.cuttingForceN,
  feedForceN: 1.03 * limits.feedForceN,
  feedMmPerRev: 1.03 * limits.feedMmPerRev,
  rpm: 1.01 * limits.rpm,
  wearOfLimit: 1.1 * limits.wearOfLimit,
});
