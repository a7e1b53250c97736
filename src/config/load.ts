import type { z } from 'zod';
import type { Units } from '../cutting/inches.ts';
import { check } from './check.ts';
import { unitsOf } from './inch-keys.ts';
import { fileError } from './input-error.ts';
import { readMarkedText } from './text-file.ts';
import { keyName, readYaml } from './yaml-data.ts';

const LIMIT_MB = 1;

/** Reads a YAML or JSON file and checks it against a schema. The InputError lists every problem with its line. */
export const loadFile = <Schema extends z.ZodType>(path: string, schema: Schema): z.output<Schema> =>
  loadWithUnits(path, () => schema).value;

/** The same, for those who need to know which units the file is written in. The value is metric in any case. */
export function loadWithUnits<Schema extends z.ZodType>(
  path: string,
  schemaFor: (units: Units) => Schema,
): { value: z.output<Schema>; units: Units } {
  const { data, problems, lineOf, textAt } = readYaml(path, readMarkedText(path, LIMIT_MB));
  const units = unitsOf(data);
  const result = check(data, schemaFor(units), { textAt });
  if ('value' in result && problems.length === 0) return { value: result.value, units };
  const faults = 'faults' in result ? result.faults : [];
  throw fileError(path, [
    ...problems,
    ...faults.map((fault) => ({
      line: lineOf(fault.path),
      key: keyName(fault.path) || 'the file',
      message: fault.message,
    })),
  ]);
}
