import { InputError } from '../../src/config/input-error.ts';
import { Lathe } from '../lathe.ts';
import type { Scenario } from '../scenario.ts';

/** What the ideal controller knows nothing of. */
function beyondTheIdeal({ parts, events }: Scenario): string | undefined {
  if (parts === 'edgeLife') return '`parts: edgeLife`';
  return events.length > 0 ? 'events' : undefined;
}

/** Refuses, before anything runs, a scenario that the lathe cannot run or that asks for a figure it cannot have. */
export function checkRunnable(path: string, scenario: Scenario): void {
  const beyond = scenario.expect?.idealSavingPercent && beyondTheIdeal(scenario);
  if (beyond) {
    throw new InputError(
      `${path}: expect.idealSavingPercent: there is no ideal controller for a scenario with ${beyond}; ` +
        'use timeOfProgramPercent',
    );
  }
  try {
    new Lathe(scenario);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}
