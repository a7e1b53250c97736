// Depth first: an allowance is taken in the fewest equal passes that the limits allow.
import { type Cut, plannedCut } from '../cutting/cut.ts';
import { keyIn, scaleOf } from '../cutting/inches.ts';
import { type Facing, isSinglePoint, type Job, type Operation, type Turning, toolOf } from '../cutting/job.ts';
import { polynomialsOf } from '../cutting/law-forms.ts';
import { LIMITS } from '../cutting/limits/index.ts';
import type { Machine } from '../cutting/machine.ts';
import { choose } from './choice.ts';
import { NoSetting, PlanError } from './errors.ts';
import { FASTEST } from './search.ts';

/** A shallower pass would rub rather than cut. */
const SHALLOWEST_MM = 0.1;

/** The finish and the tolerance are the last pass's business; a limit on time is shared out among them all. */
function passesAt(operation: Turning | Facing, depthsMm: number[]): Operation[] {
  let diameterMm = operation.diameterMm;
  return depthsMm.map((depthMm, index) => {
    const pass = {
      ...operation,
      id: depthsMm.length > 1 ? `${operation.id}/${index + 1}` : operation.id,
      diameterMm,
      depthMm,
      maxCuttingMin: operation.maxCuttingMin && operation.maxCuttingMin / depthsMm.length,
    };
    if (operation.kind === 'turn') diameterMm -= 2 * depthMm;
    return index === depthsMm.length - 1
      ? pass
      : { ...pass, stage: 'rough', maxRaUm: undefined, toleranceMm: undefined };
  });
}

function cutsOf(machine: Machine, job: Job, operation: Operation): Cut[] {
  const cutOf = (pass: Operation): Cut => ({ ...plannedCut(machine, job, pass), heldForLife: true });
  if (!isSinglePoint(operation) || !operation.allowanceMm) return [cutOf(operation)];
  const finish = operation.finishDepthMm ? [operation.finishDepthMm] : [];
  const roughMm = operation.allowanceMm - (operation.finishDepthMm ?? 0);
  const fewest = Math.max(1, Math.ceil(roughMm / operation.depthMm - 1e-9));
  const fitted = polynomialsOf(toolOf(job, operation).laws).map(({ ranges }) => ranges.depthMm[0]);
  const shallowestMm = Math.max(Math.min(SHALLOWEST_MM, roughMm / fewest), ...fitted);
  let conflict: NoSetting | undefined;
  for (let count = fewest; roughMm / count >= shallowestMm; count++) {
    const cuts = passesAt(operation, [...Array<number>(count).fill(roughMm / count), ...finish]).map(cutOf);
    try {
      for (const cut of cuts.toReversed()) choose(cut, LIMITS, FASTEST);
      return cuts;
    } catch (error) {
      if (!(error instanceof NoSetting)) throw error;
      conflict ??= error;
    }
  }
  if (conflict) throw conflict;
  const { symbol, of } = scaleOf(job.units, 'mm');
  const keys = ['allowanceMm', 'depthMm'].map((key) => keyIn(job.units, key));
  throw new PlanError(
    `Operation ${operation.id} would need passes shallower than its polynomial's ${Number(of(shallowestMm).toPrecision(4))} ${symbol}. Change ${keys.join(' or ')}.`,
  );
}

/** Every pass of the job, in order. */
export const passesOf = (machine: Machine, job: Job): Cut[] =>
  job.operations.flatMap((operation) => cutsOf(machine, job, operation));
