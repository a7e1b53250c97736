// Checks what a file holds against any zod schema. The schema knows what each value should be, so a value that is
// merely spelled another way ("0,25" for a number, 007 for a name) is found from zod's complaint, put right, and
// checked again. An inch key is found in the same way, and exchanged for its metric twin.
import { z } from 'zod';
import { keyIn, pairOfKey, toMetric } from '../cutting/inches.ts';
import { keysOf, mapAmounts, nearestKey, twinsOf, unitsMeant, unitsOf } from './inch-keys.ts';
import { asWritten, type Written, writtenPath, writtenValue } from './inch-wording.ts';
import { type DecimalMark, readNumber } from './number-text.ts';
import { type Path, valueAt } from './path.ts';
import { nearestName } from './suggest.ts';
import { choices, unknownKey, wrongKind, wrongValue } from './wording.ts';

type Issue = z.core.$ZodIssue;

/** How the file wrote its values. */
export interface Spelling {
  mark?: DecimalMark;
  /** The text of the number or truth value at a path. */
  textAt?: (path: Path) => string | undefined;
}

export interface Fault {
  path: Path;
  message: string;
}

/** A value to put at `path`. It takes the place of the key `inchKey` beside it, if that is given. */
type Repair = { path: Path; replacement: unknown; inchKey?: string };
type Finding = Fault | Repair;

interface Context extends Spelling, Written {
  /** By an issue's list of unknown keys, the group that does not know them. */
  groups: WeakMap<object, z.ZodObject>;
}

/** Each round reaches one union or pipe deeper. The bound is for a schema that asks for one kind and then another. */
const MAX_ROUNDS = 8;

/** `data` is changed in place. */
export function check<Schema extends z.ZodType>(
  data: unknown,
  schema: Schema,
  spelling: Spelling,
): { value: z.output<Schema> } | { faults: Fault[] } {
  const context: Context = {
    ...spelling,
    data,
    groups: new WeakMap(),
    units: unitsOf(data),
    writtenKeys: new Set(keysOf(data)),
    exchanged: new Set(),
  };
  const error = (issue: z.core.$ZodRawIssue) => {
    if (issue.code === 'unrecognized_keys' && issue.inst instanceof z.ZodObject) {
      context.groups.set(issue.keys, issue.inst);
    }
    return wrongValue(issue) ?? (isWrongKind(issue) ? '' : undefined);
  };
  for (let round = 1; ; round++) {
    const result = schema.safeParse(data, { error });
    if (result.success) return { value: result.data };
    const found = findings(result.error.issues, [], context);
    const repairs = found.filter((finding) => 'replacement' in finding);
    if (repairs.length === 0 || round === MAX_ROUNDS) {
      const message = 'is not a value that this key allows';
      return { faults: found.map((finding) => ({ message, ...finding, path: writtenPath(finding.path, context) })) };
    }
    for (const { path, replacement, inchKey } of repairs) {
      const group = Object(valueAt(data, path.slice(0, -1)));
      Reflect.set(group, path.at(-1) ?? '', replacement);
      if (inchKey === undefined) continue;
      Reflect.deleteProperty(group, inchKey);
      context.exchanged.add(JSON.stringify(path));
    }
  }
}

const isWrongKind = ({ code }: { code?: string }) =>
  code === 'invalid_type' || code === 'invalid_value' || code === 'invalid_union';

function findings(issues: readonly Issue[], base: Path, context: Context): Finding[] {
  const found: Finding[] = [];
  // A mistyped key is one mistake: the key that was meant is not reported missing as well.
  const explained = new Set<string>();
  for (const issue of issues) {
    const path = [...base, ...issue.path];
    if (issue.code !== 'unrecognized_keys') {
      for (const finding of findingsOf(issue, path, context)) found.push(finding);
      continue;
    }
    const group = context.groups.get(issue.keys);
    const [known, twins] = [Object.keys(group?.shape ?? {}), group ? twinsOf(group) : new Map<string, string>()];
    const absent = known.filter((key) => valueAt(context.data, [...path, key]) === undefined);
    const hasTwin = (key: string) => twins.has(keyIn('inch', key));
    for (const key of issue.keys) {
      const meant = twins.get(key) ?? nearestKey(key, absent, twins) ?? nearestKey(key, known, twins);
      if (meant && absent.includes(meant)) explained.add(JSON.stringify([...path, meant]));
      if (meant && twins.has(key)) {
        found.push(exchange(path, key, meant, context));
        continue;
      }
      const units = meant && hasTwin(meant) ? unitsMeant(key, meant, context.units) : 'metric';
      const note = meant && units === 'inch' ? ` Its unit is ${pairOfKey(meant)?.symbol.inch}.` : '';
      const all = known.map((name) => (hasTwin(name) ? keyIn(context.units, name) : name));
      found.push({ path: [...path, key], message: unknownKey(key, meant && keyIn(units, meant), all) + note });
    }
  }
  return found.filter((finding) => 'replacement' in finding || !explained.has(JSON.stringify(finding.path)));
}

function exchange(group: Path, inchKey: string, key: string, { data, mark }: Context): Finding {
  if (valueAt(data, [...group, key]) !== undefined) {
    return { path: [...group, inchKey], message: `is given beside ${key}; keep one of the two` };
  }
  const pair = pairOfKey(key);
  // What is no number stays as it is, to be refused in the next round.
  const replacement = mapAmounts(valueAt(data, [...group, inchKey]), (written) => {
    const amount = typeof written === 'string' ? readNumber(written, mark) : written;
    return pair && typeof amount === 'number' ? toMetric(pair, amount) : written;
  });
  return { path: [...group, key], replacement, inchKey };
}

function findingsOf(issue: Issue, path: Path, context: Context): Finding[] {
  if (issue.code === 'invalid_key') {
    const why = issue.issues.map((inner) => inner.message || wrongKind([inner], path.at(-1)));
    return [{ path, message: `this key ${why.join('; ')}` }];
  }
  if (!isWrongKind(issue)) return [{ path, message: asWritten(issue, path, context) }];

  const value = valueAt(context.data, path);
  const isOtherKind = (form: readonly Issue[]) => form.some((inner) => isWrongKind(inner) && inner.path.length === 0);
  const branches =
    issue.code === 'invalid_union' && issue.errors.length > 0 ? issue.errors.flatMap(formsOf) : undefined;
  const kinds = branches ? branches.filter(isOtherKind).flat() : [issue];

  // Of a union's forms, the user most likely meant the one of the right kind that needs the fewest corrections.
  const [nearest] = (branches ?? [])
    .filter((form) => !isOtherKind(form))
    .map((form) => ({ found: findings(form, path, context), form }))
    .sort((a, b) => cost(a.found, a.form) - cost(b.found, b.form));
  if (nearest) return nearest.found;

  for (const kind of kinds) {
    const finding = respelled(kind, value, path, context);
    if (finding) return [finding];
  }
  // A schema's own message stands; the others were left empty, to be worded here with the value at hand.
  const message = issue.message || wrongKind(kinds, writtenValue(path, context));
  const meant = value === undefined && 'discriminator' in issue ? mistypedDiscriminator(path, context) : undefined;
  return [meant ?? { path, message }];
}

/** A union inside a union counts as more forms of the outer one. */
function formsOf(issues: readonly Issue[]): (readonly Issue[])[] {
  const [only] = issues;
  const nested = issues.length === 1 && only?.code === 'invalid_union' && only.path.length === 0;
  return nested && only.errors.length > 0 ? only.errors.flatMap(formsOf) : [issues];
}

/** A wrong fixed value, such as another form's `kind`, says more than any other fault that this form was not meant. */
const cost = (found: readonly Finding[], form: readonly Issue[]): number =>
  found.filter((finding) => 'message' in finding).length +
  10 * form.filter((issue) => issue.code === 'invalid_value' && issue.values.length === 1).length;

/** Without its `kind` or `driver`, zod does not look at an entry's other keys, so a slip in that key is sought here. */
function mistypedDiscriminator(path: Path, context: Context): Fault | undefined {
  const [parent, name] = [path.slice(0, -1), String(path.at(-1))];
  const key = Object.keys(Object(valueAt(context.data, parent))).find((typed) => nearestName(typed, [name]));
  return key === undefined ? undefined : { path: [...parent, key], message: unknownKey(key, name, []) };
}

const TRUTHS = new Map([
  ...['true', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', 'no', 'off'].map((word) => [word, false] as const),
]);

function respelled(issue: Issue, value: unknown, path: Path, context: Context): Finding | undefined {
  if (path.length === 0) return undefined;
  const wants = (type: string) =>
    issue.code === 'invalid_type' ? issue.expected === type : choices(issue).some((choice) => typeof choice === type);
  const offered = (replacement: unknown) =>
    replacement !== undefined && (issue.code === 'invalid_type' || choices(issue).includes(replacement))
      ? { path, replacement }
      : undefined;

  if (typeof value === 'number' || typeof value === 'boolean') {
    return wants('string') ? offered(context.textAt?.(path) ?? String(value)) : undefined;
  }
  if (typeof value !== 'string') return undefined;
  const word = value.trim().toLowerCase();
  if (wants('boolean') && TRUTHS.has(word)) return offered(TRUTHS.get(word));
  const number = wants('number') || wants('int') ? readNumber(value, context.mark) : undefined;
  if (typeof number === 'object') return { path, message: number.ambiguous };
  return offered(number ?? choices(issue).find((choice) => String(choice).toLowerCase() === word));
}
