// Results as an inch shop reads them.
import { keyIn, pairOfKey, scaleOf, toInch, type Units } from '../cutting/inches.ts';
import { roundedOutwards } from '../optimizer/conflict.ts';
import type { LimitSlack, Remedy } from '../optimizer/plan-types.ts';

/** Whom a plan is shown to. */
export interface Reader {
  units: Units;
  /** A file is written in the other units, so advice on what to type into it gives both. */
  needsBoth?: boolean;
}

export const METRIC_READER: Reader = { units: 'metric' };

export function limitIn(units: Units, { value, bound, unit }: Pick<LimitSlack, 'value' | 'bound' | 'unit'>) {
  const { symbol, of } = scaleOf(units, unit);
  return { value: of(value), bound: of(bound), unit: symbol };
}

export function remedyIn(units: Units, { bound, needed, unit }: Pick<Remedy, 'bound' | 'needed' | 'unit'>) {
  const { symbol, of } = scaleOf(units, unit);
  if (symbol === unit) return { bound, needed, unit };
  return { bound: of(bound), needed: roundedOutwards(of(needed), needed > bound ? 'atMost' : 'atLeast'), unit: symbol };
}

/** A limit's or a remedy's unit is a value and no part of a key, so its inch figures go in a group of their own. */
function inchGroup(record: object): object {
  if (!('unit' in record && 'bound' in record)) return {};
  return { inch: 'needed' in record ? remedyIn('inch', record as Remedy) : limitIn('inch', record as LimitSlack) };
}

function withTwins(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withTwins);
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).flatMap(([key, each]) => {
    const pair = pairOfKey(key);
    if (!pair) return [[key, withTwins(each)]];
    const converted = (amount: unknown) => (typeof amount === 'number' ? toInch(pair, amount) : amount);
    return [
      [key, each],
      [keyIn('inch', key), Array.isArray(each) ? each.map(converted) : converted(each)],
    ];
  });
  return { ...Object.fromEntries(entries), ...inchGroup(value) };
}

/** What `--json` prints: every metric key, and for inches each one's twin beside it. */
export const jsonIn = (units: Units, result: object): unknown => (units === 'inch' ? withTwins(result) : result);
