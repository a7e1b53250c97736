// The pieces of work that the cores share. Each stands alone, so how they are shared changes no result.
import { readFileSync } from 'node:fs';
import { cheapestRun, fastestParts } from '../../hil-sim/ideal.ts';
import { RIVALS } from '../../hil-sim/rivals/index.ts';
import type { Rival, Tuning } from '../../hil-sim/rivals/rival.ts';
import type { Scenario } from '../../hil-sim/scenario.ts';
import type { Outcome } from './inspector.ts';
import { benchScenario, drawn } from './lathes.ts';
import { runRival, runTurnwise, teach, UNTUNED } from './trial.ts';
import { tune } from './tune.ts';

export const TUNED_FILE = new URL('./tuned.json', import.meta.url);

/** By scenario and rival. */
export const loadTuned = (): Record<string, Record<string, Tuning>> => JSON.parse(readFileSync(TUNED_FILE, 'utf8'));

export const TURNWISE = ['turnwise', 'turnwise-optimal'];
export const CONTROLLERS = [...RIVALS.map(({ name }) => name), ...TURNWISE];

/** One seed's lathe under each controller, and under the two ideals. */
export interface Trials {
  outcomes: Record<string, Outcome>;
  cheapest: ReturnType<typeof cheapestRun>;
  fastestMin: number[];
}

/** Undefined if the rival has not been tuned for the scenario's operations. */
export function tuningOf({ id, job }: Scenario, { name, ruleFor }: Rival): Tuning | undefined {
  if (!ruleFor) return UNTUNED;
  const tuning = loadTuned()[id]?.[name];
  return job.operations.every((operation) => tuning?.operations[operation.id]) ? tuning : undefined;
}

/** No rival is held to the job's tool life, so for the least cost Turnwise is not either. */
const forLeastCost = ({ job, ...scenario }: Scenario): Scenario => ({
  ...scenario,
  job: { ...job, schedule: 'optimal', tools: job.tools.map((tool) => ({ ...tool, lifeMin: undefined })) },
});

function outcomeOf(scenario: Scenario, controller: string): Outcome {
  const rival = RIVALS.find(({ name }) => name === controller);
  if (!rival) return runTurnwise(controller === 'turnwise' ? scenario : forLeastCost(scenario));
  const tuning = tuningOf(scenario, rival);
  if (!tuning) throw new RangeError(`${controller} is not tuned for ${scenario.id}`);
  return runRival(scenario, rival, tuning, rival.needsTeaching ? teach(scenario) : undefined);
}

export const TASKS = {
  tune: (name: string) => tune(benchScenario(name), console.error),

  trials(name: string, seed: number, controllers: string[]): Trials {
    const scenario = drawn(benchScenario(name), seed);
    return {
      outcomes: Object.fromEntries(controllers.map((controller) => [controller, outcomeOf(scenario, controller)])),
      cheapest: cheapestRun(scenario),
      fastestMin: fastestParts(scenario, scenario.parts === 1 ? 1 : 3).map(({ cuttingMin }) => cuttingMin),
    };
  },
};
