// The lathes that are run: a shipped scenario, with its true constants moved.
import { cutsOf } from '../../hil-sim/ideal.ts';
import { programmedRpm } from '../../hil-sim/program.ts';
import { Random } from '../../hil-sim/random.ts';
import { findScenario, loadScenario, type Scenario, shippedScenarioNames } from '../../hil-sim/scenario.ts';

/** Assumed: each is drawn evenly from within this of the scenario's own. */
export const SPREADS = { force: 0.1, exponent: 0.03, life: 0.2, roughness: 0.05 };

/** Each constant's place in its spread, from -1 to 1. */
export type Draw = Record<keyof typeof SPREADS, number>;

/** The seeds above this are kept for tuning. */
export const LAST_SEED = 1_000_000;

/** A shorter part is made at least three times, to show what is learned. */
const LONG_PART_MIN = 5;

/** About how long each cut takes as programmed. */
export const programmedCutsMin = (scenario: Scenario): number[] =>
  cutsOf(scenario).map(
    ({ move: { lengthMm, feedMmPerMin, feedMmPerRev = 0, spindle, from, to } }) =>
      lengthMm / (feedMmPerMin ?? feedMmPerRev * programmedRpm(spindle, (from.xMm + to.xMm) / 2)),
  );

export const cuttingScenarioNames = (): string[] =>
  shippedScenarioNames().filter((name) => cutsOf(loadScenario(findScenario(name))).length > 0);

export function benchScenario(name: string): Scenario {
  const scenario = loadScenario(findScenario(name));
  const partMin = programmedCutsMin(scenario).reduce((sum, minutes) => sum + minutes, 0);
  if (scenario.parts === 'edgeLife' || partMin > LONG_PART_MIN) return scenario;
  return { ...scenario, parts: Math.max(scenario.parts, 3) };
}

export function drawOf(seed: number): Draw {
  const random = new Random(Math.imul(seed, 0x2545f491));
  const place = () => random.between(-1, 1);
  return { force: place(), exponent: place(), life: place(), roughness: place() };
}

export function drawn(scenario: Scenario, seed: number, draw = drawOf(seed)): Scenario {
  const { forceFactor, forceFeedExponentShift, lifeFactor, roughnessFactor } = scenario.truth;
  const truth = {
    forceFactor: forceFactor * (1 + SPREADS.force * draw.force),
    forceFeedExponentShift: forceFeedExponentShift + SPREADS.exponent * draw.exponent,
    lifeFactor: lifeFactor * (1 + SPREADS.life * draw.life),
    roughnessFactor: roughnessFactor * (1 + SPREADS.roughness * draw.roughness),
  };
  return { ...scenario, seed, truth };
}
