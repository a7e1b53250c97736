// Why a job is impossible: a smallest set of limits that cannot hold together, and how far each would have to move.
import type { Cut } from '../cutting/cut.ts';
import { type Limit, limitsNear, slackOf } from '../cutting/limits/limit.ts';
import { valueAt } from '../cutting/monomial.ts';
import { regionsOf, settingIn } from '../cutting/regions.ts';
import { onSteps } from './gear-steps.ts';
import type { Conflict, Remedy } from './plan-types.ts';
import { eased, only, type Rules } from './rules.ts';
import { FASTEST, type Optimum, search } from './search.ts';

type Solve = (rules: Rules) => Optimum | undefined;

function* subsets(names: string[], size: number): Generator<string[]> {
  if (size === 0) yield [];
  else {
    for (const [index, name] of names.entries()) {
      for (const rest of subsets(names.slice(index + 1), size - 1)) yield [name, ...rest];
    }
  }
}

/** Dropping every limit that is not needed gives a set that cannot shrink; a smaller one is then looked for. */
function smallestConflict(names: string[], conflicts: (set: string[]) => boolean): string[] {
  let needed = names;
  for (const name of names.toReversed()) {
    const rest = needed.filter((other) => other !== name);
    if (conflicts(rest)) needed = rest;
  }
  for (let size = 1; size < needed.length; size++) {
    for (const set of subsets(names, size)) if (conflicts(set)) return set;
  }
  return needed;
}

const FARTHEST_RATIO = 1000;
const HALVINGS = 26;

/** To four digits, on the side that still works when it is typed into the file. */
export function roundedOutwards(value: number, sense: Limit['sense']): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 3);
  const units = sense === 'atMost' ? Math.ceil(value / unit - 1e-7) : Math.floor(value / unit + 1e-7);
  return Number((units * unit).toPrecision(4));
}

function leastMove(cut: Cut, rules: Rules, name: string, solve: Solve): Omit<Remedy, 'enough'> | undefined {
  let [low, high] = [1, FARTHEST_RATIO];
  let setting = solve(eased(rules, name, high));
  if (!setting) return undefined;
  for (let count = 0; count < HALVINGS; count++) {
    const middle = Math.sqrt(low * high);
    const found = solve(eased(rules, name, middle));
    if (found) [high, setting] = [middle, found];
    else low = middle;
  }
  const at = setting;
  const [limit] = limitsNear(
    cut,
    at,
    only(rules, (other) => other === name),
  ).sort((a, b) => slackOf(a, at) - slackOf(b, at));
  if (!limit) return undefined;
  const needed = roundedOutwards(valueAt(limit.quantity, at), limit.sense);
  return { limit: name, bound: limit.bound, needed, unit: limit.unit, changePercent: 100 * (needed / limit.bound - 1) };
}

export function conflictOf(cut: Cut, rules: Rules): Conflict {
  const stepless: Solve = (some) => search(cut, some, FASTEST);
  const settable: Solve = (some) => onSteps(cut, some, FASTEST, stepless(some));
  const stepsToBlame = stepless(rules) !== undefined;
  const solve = stepsToBlame ? settable : stepless;
  const within = (set: string[]) => only(rules, (name) => set.includes(name));
  const all = regionsOf(cut).flatMap((region) => limitsNear(cut, settingIn(cut, region), rules));
  const limits = smallestConflict([...new Set(all.map(({ name }) => name))], (set) => !solve(within(set)));
  const remedies = limits.flatMap((name): Remedy[] => {
    const whole = leastMove(cut, rules, name, settable);
    const move = whole ?? leastMove(cut, within(limits), name, solve);
    return move ? [{ ...move, enough: whole !== undefined }] : [];
  });
  const distance = ({ enough, needed, bound }: Remedy) =>
    Math.abs(Math.log(needed / bound)) + (enough ? 0 : FARTHEST_RATIO);
  return {
    operation: cut.operation.id,
    limits: stepsToBlame ? [...limits, 'gearSteps'] : limits,
    remedies: remedies.sort((a, b) => distance(a) - distance(b)),
  };
}
