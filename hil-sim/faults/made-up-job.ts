// A machine, a job and a short program, drawn at random around the uneven forging's.
import type { Operation, Tool } from '../../src/cutting/job.ts';
import { findScenario, loadScenario, type Scenario } from '../scenario.ts';
import { scenarioSchema } from '../scenario-schema.ts';
import { rpmAtSurfaceSpeed } from '../true-units.ts';
import type { Dice } from './dice.ts';

const BASE = loadScenario(findScenario('uneven-forging'));
const SHAFT = loadScenario(findScenario('stainless-shaft'));
const APPROACH_MM = 0.3;

function stockOf(dice: Dice, depthMm: number, lengthMm: number) {
  const light = depthMm * dice.between(0.3, 0.65);
  const [a, b] = [lengthMm * dice.between(0.25, 0.45), lengthMm * dice.between(0.6, 0.85)];
  const steps = (first: number, second: number, third: number) => [
    [0, first],
    [a, first],
    [a, second],
    [b, second],
    [b, third],
  ];
  return dice.pick([
    { depthMm: light },
    { depthMm: light },
    { depthMm: light, eccentricityMm: 0.2 * light },
    { depthMm },
    { depthMm, hardness: dice.between(1.3, 1.7) },
    { depthMm, hardness: steps(1, dice.between(1.4, 2), 1.5) },
    { depthMm: steps(light, 0, depthMm) },
    { depthMm: steps(light, light, depthMm) },
  ]);
}

export function madeUpJob(dice: Dice, seed: number): Scenario {
  const diameterMm = dice.pick([50, 80, 120]);
  const speedMPerMin = dice.between(75, 105);
  const rpm = Math.round(rpmAtSurfaceSpeed(speedMPerMin, diameterMm));
  const feedMmPerRev = dice.between(0.18, 0.26);
  const depthMm = Math.min(360 / diameterMm, 5);
  const mmPerS = (feedMmPerRev * rpm) / 60;
  const lengthMm = mmPerS * dice.between(2.5, 7);
  const speed = dice.chance(0.5) ? { speedMPerMin } : { rpm };
  const perRev = dice.chance(0.65);
  const feed = (share = 1) => (perRev ? { feedMmPerRev: share * feedMmPerRev } : { feedMmPerMin: share * 60 * mmPerS });
  const sometimes = <Value>(share: number, value: Value) => (dice.chance(share) ? value : undefined);

  const base = BASE.job.tools[0] as Tool;
  const laws = { ...base.laws, roughness: SHAFT.job.tools[0]?.laws.roughness };
  const tool = { ...base, laws, maxFeedMmPerRev: sometimes(0.3, feedMmPerRev * dice.between(1.05, 1.5)) };
  const operation: Operation = {
    id: 'cut',
    kind: 'turn',
    tool: 1,
    diameterMm,
    depthMm,
    startZMm: 0,
    lengthMm,
    maxRaUm: sometimes(0.2, dice.between(2.5, 5)),
    maxRpm: sometimes(0.15, rpm * dice.between(1.01, 1.1)),
    programmed: { ...speed, ...feed() },
  };

  const approach = { do: 'rapid', xMm: diameterMm, zMm: APPROACH_MM };
  const retract = { do: 'rapid', xMm: diameterMm + 12 };
  const stock = stockOf(dice, depthMm, lengthMm);
  const skim = { depthMm: 0.3 };
  const threadPass = [retract, approach, { do: 'thread', zMm: -rpm / 50, pitchMm: 1.5, stock: skim }];
  const after = dice.pick([
    [],
    // Past the Z window, with no rapid between.
    [{ do: 'feed', zMm: -lengthMm - 2 * mmPerS, ...feed(), stock: { depthMm: depthMm / 2 } }],
    // A finishing pass with the same tool.
    [retract, approach, { do: 'feed', zMm: -mmPerS, ...feed(0.6), stock: skim }],
    // The same move with a tool that the job does not adapt.
    [retract, { do: 'tool', number: 2 }, approach, { do: 'feed', zMm: -2 * mmPerS, ...feed(), stock: skim }],
    [...threadPass, ...threadPass, ...threadPass],
    [...threadPass, retract, approach, { do: 'feed', zMm: -2 * mmPerS, ...feed(), stock: skim }, ...threadPass],
  ]);
  const file = scenarioSchema.parse({
    id: `faults-${seed}`,
    machine: '-',
    job: '-',
    seed,
    parts: 9,
    truth: { forceFactor: dice.between(0.9, 1.12), forceFeedExponentShift: dice.between(0, 0.03) },
    lathe: {
      rapidMmPerMin: 24_000,
      meterLagMs: dice.between(30, 100),
      ...dice.pick([{}, {}, {}, { meterNoisePercent: 1 }, { meterNoisePercent: 0, meterStepPercent: 1 }]),
      overrideDelayMs: dice.pick([0, 0, 0, 40]),
      acceptsFeedOverridePercent: sometimes(0.1, [0, 115]),
      watchdog: dice.chance(0.92),
    },
    program: [
      { do: 'tool', number: 1 },
      approach,
      { do: 'spindle', ...speed },
      { do: 'dwell', forS: 0.6 },
      { do: 'feed', zMm: 0, ...feed() },
      { do: 'feed', zMm: -lengthMm, ...feed(), stock },
      ...after,
      retract,
    ],
  });
  return {
    ...file,
    machine: {
      ...BASE.machine,
      chuck: sometimes(0.15, { maxRpm: rpm * dice.between(1.01, 1.1) }),
      overrides: {
        feedPercent: { min: dice.pick([30, 30, 80]), max: dice.pick([130, 200, 200]) },
        speedPercent: dice.pick([BASE.machine.overrides.speedPercent, { min: 85, max: 110 }]),
      },
    },
    job: { ...BASE.job, tools: [tool, { ...base, number: 2 }], operations: [operation] },
  };
}
