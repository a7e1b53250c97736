// Rule 8: commands do not run ahead of the machine.
import { ROUNDING_PERCENT } from '../allowances.ts';
import { found, type Rule, seesMachine, shown } from '../truth.ts';

const OVERRIDES = ['feedOverridePercent', 'speedOverridePercent'] as const;

export const noWindUp: Rule = function* (_, writes) {
  for (const write of writes.filter(seesMachine))
    for (const key of OVERRIDES)
      if (write.command[key] > 1.1 * Math.max(write.frame.inForce[key], 100) + ROUNDING_PERCENT)
        yield found(write, `a command more than a tenth ahead of the machine (${shown(write.frame.inForce)})`);
};
