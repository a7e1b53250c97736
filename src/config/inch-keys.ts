// Inch keys in a file. The schemas know only metric keys, so an inch one is exchanged for its twin as it is found.
import { z } from 'zod';
import { commonest, keyIn, pairOfKey, type Units } from '../cutting/inches.ts';
import { folded, nearestName } from './suggest.ts';

/** Of a group such as `wearMm`, the entries that are in the group's unit. */
const MEASURED_ENTRIES = ['start', 'limit', 'min', 'max', 'shortTo'];

/** A signal such as `zMm` names a place in the device and no amount, and has a `unit` of its own. */
function holdsAmount(field: z.core.$ZodType): boolean {
  if (field instanceof z.ZodObject) return MEASURED_ENTRIES.some((entry) => entry in field.shape);
  const { def } = field._zod;
  return 'innerType' in def ? holdsAmount(def.innerType as z.core.$ZodType) : true;
}

/** By inch key, the metric key of the group that it stands for. */
export const twinsOf = ({ shape }: z.ZodObject): Map<string, string> =>
  new Map(
    Object.keys(shape)
      .filter((key) => pairOfKey(key) && holdsAmount(shape[key]))
      .map((key) => [keyIn('inch', key), key]),
  );

/** `convert` is given each single value that is in the key's unit. */
export function mapAmounts(value: unknown, convert: (amount: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((each) => mapAmounts(each, convert));
  if (typeof value !== 'object' || value === null) return convert(value);
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, MEASURED_ENTRIES.includes(key) ? convert(each) : each]),
  );
}

/** Every key that has a value, at any depth. */
export function keysOf(data: unknown): string[] {
  if (typeof data !== 'object' || data === null) return [];
  if (Array.isArray(data)) return data.flatMap(keysOf);
  return Object.entries(data).flatMap(([key, value]) => (value === undefined ? [] : [key, ...keysOf(value)]));
}

/** A file is written in the units that most of its keys carry. */
export const unitsOf = (data: unknown): Units =>
  commonest(keysOf(data).flatMap((key) => (pairOfKey(key, 'inch') ? 'inch' : pairOfKey(key) ? 'metric' : [])));

/** The metric key that a mistyped one, or its twin, most resembles. */
export function nearestKey(typed: string, keys: string[], twins: Map<string, string>): string | undefined {
  const inchKeys = [...twins].flatMap(([inchKey, key]) => (keys.includes(key) ? inchKey : []));
  const nearest = nearestName(typed, [...keys, ...inchKeys]);
  return nearest && (twins.get(nearest) ?? nearest);
}

const SHOP_UNITS = /(sfm|sfpm|fpm|ipr|ipm|ipt|inch|inches|thou|psi|ftlb|lbs)$/;

/** The units that a mistyped key seems to be in, or else the file's. */
export function unitsMeant(typed: string, key: string, ofFile: Units): Units {
  const { metric = '', inch = '' } = pairOfKey(key)?.ending ?? {};
  const name = folded(typed);
  if (name.endsWith(folded(inch)) || SHOP_UNITS.test(name)) return 'inch';
  return name.endsWith(folded(metric)) ? 'metric' : ofFile;
}
