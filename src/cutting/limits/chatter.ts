import type { Cut } from '../cut.ts';
import type { RpmRange } from '../machine.ts';
import { RPM } from '../monomial.ts';
import { atLeast, atMost, type LimitRule } from './limit.ts';

export const forbiddenRanges = ({ machine, operation }: Cut): readonly RpmRange[] =>
  machine.spindle.forbiddenRpm && operation.forbiddenRpm
    ? [...machine.spindle.forbiddenRpm, ...operation.forbiddenRpm]
    : (machine.spindle.forbiddenRpm ?? operation.forbiddenRpm ?? []);

/** Up to this speed a forbidden range is a ceiling, and above it a floor. */
export const partingRpm = ({ from, to }: RpmRange): number => Math.sqrt(from * to);

export const chatter: LimitRule = (cut, near) =>
  forbiddenRanges(cut).map((range) =>
    near.rpm <= partingRpm(range)
      ? atMost('chatter', RPM, range.from, 'rpm')
      : atLeast('chatter', RPM, range.to, 'rpm'),
  );
