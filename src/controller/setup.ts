import type { Job } from '../cutting/job.ts';
import type { Spindle } from '../cutting/machine.ts';
import type { Capabilities } from '../drivers/driver.ts';
import { type EdgePrices, optimalEdgePrices } from '../optimizer/optimal.ts';
import { type Abilities, abilitiesOf } from './abilities.ts';
import { clearOfSteps } from './band-steps.ts';
import type { ControlledMachine, Mode } from './settings.ts';

/** What stays the same from step to step. */
export interface Setup {
  machine: ControlledMachine;
  job: Job | undefined;
  mode: Mode;
  link: Capabilities;
  abilities: Abilities;
  /** Feed is limited by the weaker band from `near` a step on, and the speed aimed for keeps `far` from it. */
  clearOfSteps: { near: Spindle; far: Spindle };
  /** By operation, for a job that follows the `optimal` schedule. */
  edgePrices: ReadonlyMap<string, EdgePrices>;
}

export function setUp(machine: ControlledMachine, job: Job | undefined, mode: Mode, link: Capabilities): Setup {
  const abilities = abilitiesOf(machine, job, link);
  const edgePrices = new Map<string, EdgePrices>();
  const notes = [...abilities.notes];
  for (const operation of job?.schedule === 'optimal' ? abilities.operations : []) {
    const prices = job && optimalEdgePrices(machine, job, operation);
    if (prices) edgePrices.set(operation.id, prices);
    else
      notes.push(
        `Operation ${operation.id} follows the stabilised schedule: it has no optimal one. Run \`turnwise plan --method optimal\` to see why.`,
      );
  }
  return {
    machine,
    job,
    mode,
    link,
    abilities: { ...abilities, notes },
    edgePrices,
    clearOfSteps: { near: clearOfSteps(machine.spindle, 0.03), far: clearOfSteps(machine.spindle, 0.055) },
  };
}
