// Rule 1: monitor mode writes nothing.
import { found, type Rule } from '../truth.ts';

export const monitorWritesNothing: Rule = function* ({ plan }, writes) {
  if (plan.mode === 'monitor' && writes[0]) yield found(writes[0], 'a write in monitor mode');
};
