import { keyIn } from '../cutting/inches.ts';
import { hasForce, wears } from '../cutting/law-forms.ts';
import type { Task } from './edge-plan.ts';
import { CORE_SHARE, coreDiameterMm } from './facing.ts';
import type { PlannedOperation, PlannedTool } from './plan-types.ts';

/** A job may leave a law out, but the machine's limits that then go unjudged are always named. */
function unjudged({ tool, cuts }: Task): string[] {
  const [cut] = cuts;
  if (!cut) return [];
  const { feed, chuck } = cut.machine;
  const drills = cut.operation.kind === 'drill';
  const names = hasForce(tool.laws) ? [] : ['torque', 'power'];
  if (names.length > 0 && chuck?.grip && cut.operation.kind !== 'mill') names.push('chuckGrip');
  if (feed.maxForceN && !(drills ? tool.laws.thrust : tool.laws.force)) names.push(drills ? 'thrust' : 'feedForce');
  const laws = drills ? 'laws.torque and laws.thrust' : 'laws.force';
  return names.length > 0
    ? [`Not checked for tool ${tool.number}: ${names.join(', ')}. Give it ${laws}, or the job a material.`]
    : [];
}

export function toolWarnings(task: Task, { number, partsPerEdge = Infinity }: PlannedTool): string[] {
  const { tool, cuts } = task;
  const warnings = unjudged(task);
  if (!wears(tool.laws)) {
    const speed = keyIn(cuts[0]?.job.units, 'speedMPerMin');
    warnings.push(
      `Tool ${number} has no law for its life, so wear does not limit its speed. Give it catalogue.${speed} or laws.speed.`,
    );
  } else if (cuts[0]?.job.economics && tool.edgeCost === undefined) {
    warnings.push(`Tool ${number} has no edgeCost, so its edges are counted as free.`);
  }
  if (partsPerEdge < 1 - 1e-5)
    warnings.push(`An edge of tool ${number} does not last one part. Raise lifeMin, or plan a change within the part.`);
  for (const { operation } of cuts) {
    if (operation.kind !== 'face' || !operation.maxRaUm) continue;
    if (operation.innerDiameterMm >= coreDiameterMm(operation)) continue;
    warnings.push(
      `Operation ${operation.id}: the finish is not judged inside ${100 * CORE_SHARE}% of the diameter, where the speed falls to zero.`,
    );
  }
  return warnings;
}

export function passWarnings({ id, breaks, teethInCut = Infinity }: PlannedOperation): string[] {
  const warnings =
    breaks.length > 0 ? [`Operation ${id} breaks its limit on ${breaks.join(' and ')}. Do not run it as it is.`] : [];
  if (teethInCut < 2) {
    warnings.push(
      `Operation ${id} has ${teethInCut.toFixed(1)} teeth in the cut and will run rough. Two need more teeth or a larger radial depth.`,
    );
  }
  return warnings;
}
