// The JSON Schemas with which editors complete machine, job and scenario files. They judge keys and single values;
// what depends on several keys is left to loading.
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { scenarioSchema } from '../../hil-sim/scenario-schema.ts';
import { id } from '../../src/config/fields.ts';
import { mapAmounts, twinsOf } from '../../src/config/inch-keys.ts';
import { jobFileSchema } from '../../src/config/job-file.ts';
import { machineSchema } from '../../src/config/machine.ts';
import { materialIds } from '../../src/config/material.ts';
import { pairOfKey, toInch } from '../../src/cutting/inches.ts';
import { meaningOf } from './key-meanings.ts';

/** A field's schema with its bounds and default in inches. */
function inInches(field, pair) {
  const converted = (value) => (typeof value === 'number' ? Number(toInch(pair, value).toPrecision(5)) : value);
  const twin = structuredClone(field);
  for (const key of ['default', 'minimum', 'exclusiveMinimum', 'maximum', 'exclusiveMaximum']) {
    if (key in twin) twin[key] = mapAmounts(twin[key], converted);
  }
  return twin;
}

/** Either twin will do where one is required, and never both. */
function addTwins(group, twins) {
  for (const [inchKey, key] of twins) {
    group.properties[inchKey] = inInches(group.properties[key], pairOfKey(key));
    group.dependencies = { ...group.dependencies, [inchKey]: { not: { required: [key] } } };
    if (!group.required?.includes(key)) continue;
    group.required = group.required.filter((other) => other !== key);
    group.allOf = [...(group.allOf ?? []), { anyOf: [{ required: [key] }, { required: [inchKey] }] }];
  }
}

/** Gives every group of keys to `change`, the innermost first, with the keys that lead to it. */
function eachGroup(node, path, change) {
  for (const form of [node.anyOf, node.oneOf, node.items].flat()) if (form) eachGroup(form, path, change);
  for (const [key, field] of Object.entries(node.properties ?? {})) eachGroup(field, [...path, key], change);
  if (node.properties) change(node, path);
}

/** Groups that every driver or every kind of move has, and that are written once. */
const SHARED = ['signals', 'outputs', 'reports', 'stock'];

export function fileSchema(name, schema) {
  const twinsByGroup = new Map();
  const json = z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    override({ zodSchema, jsonSchema }) {
      // The reader takes a bare number as a name.
      if (zodSchema === id) jsonSchema.type = ['string', 'number'];
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (zodSchema instanceof z.ZodObject) twinsByGroup.set(Object.keys(zodSchema.shape).join(), twinsOf(zodSchema));
    },
  });
  // A copy in which no two places share an object.
  const root = JSON.parse(JSON.stringify(json));
  eachGroup(root, [name], (group, path) => {
    const twins = twinsByGroup.get(Object.keys(group.properties).join());
    for (const [key, field] of Object.entries(group.properties)) field.description ??= meaningOf([...path, key]);
    addTwins(group, twins);
    for (const [inchKey, key] of twins) {
      const { symbol } = pairOfKey(key);
      group.properties[key].description += ` (${symbol.metric})`;
      group.properties[inchKey].description += ` (${symbol.inch})`;
    }
  });
  const definitions = {};
  eachGroup(root, [], ({ properties }) => {
    for (const key of SHARED.filter((each) => each in properties)) {
      const { description, default: _, ...group } = properties[key];
      definitions[key] ??= group;
      if (!isDeepStrictEqual(definitions[key], group)) continue;
      properties[key] = { description, allOf: [{ $ref: `#/definitions/${key}` }] };
    }
  });
  return { $schema: root.$schema, title: `Turnwise ${name} file`, ...root, definitions };
}

export function fileSchemas() {
  const job = fileSchema('job', jobFileSchema);
  job.properties.material.examples = materialIds();
  return { machine: fileSchema('machine', machineSchema), job, scenario: fileSchema('scenario', scenarioSchema) };
}
