import { torqueNmAt } from './units.ts';

/** What the spindle gives continuously from the band below up to `upToRpm`. With both figures, the lower holds. */
export interface Band {
  upToRpm: number;
  torqueNm?: number;
  powerKw?: number;
}

/** Speeds strictly between the two must not be used. */
export interface RpmRange {
  from: number;
  to: number;
}

export interface Spindle {
  minRpm: number;
  /** The share of the band that reaches the cut. */
  efficiency: number;
  /** The short-time rating; 100% is the band's limit at the present rpm. */
  peakLoadPercent: number;
  /** In rising order, and never empty. */
  bands: Band[];
  forbiddenRpm?: RpmRange[];
  /** A geared spindle's speeds. */
  stepsRpm?: number[];
  /** What the machine draws when it is not cutting. */
  idlePowerKw?: number;
}

/** The jaws' total grip at rest, and what their own weight takes from it at one speed. */
export interface Grip {
  staticKN: number;
  lossKN: number;
  lossAtRpm: number;
  friction: number;
}

/** A machine as the cutting models see it. */
export interface Machine {
  id: string;
  spindle: Spindle;
  feed: {
    minMmPerRev: number;
    maxMmPerRev: number;
    maxMmPerMin?: number;
    maxForceN?: number;
    stepsMmPerRev?: number[];
  };
  chuck?: { maxRpm?: number; grip?: Grip };
}

/** Above the top band, the top band. */
export function bandAt(spindle: Spindle, rpm: number): Band {
  const band = spindle.bands.find(({ upToRpm }) => rpm <= upToRpm) ?? spindle.bands.at(-1);
  if (!band) throw new RangeError('A spindle needs at least one band');
  return band;
}

export const topRpm = (spindle: Spindle): number => bandAt(spindle, Infinity).upToRpm;

/** The torque that reads 100% on the load meter. Below the lowest rpm it rises no further. */
export function bandTorqueNm(spindle: Spindle, rpm: number): number {
  const { torqueNm = Infinity, powerKw = Infinity } = bandAt(spindle, rpm);
  return Math.min(torqueNm, torqueNmAt(powerKw, Math.max(rpm, spindle.minRpm)));
}
