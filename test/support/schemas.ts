// `npm run schemas`: writes schemas/ and the generated parts of the manual from the zod schemas.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { REQUESTS, responseSchema } from '../../src/telemetry/commands/requests.ts';
import { eventSchema, statusSchema, telemetrySchema, toolSchema } from '../../src/telemetry/messages.ts';
import { ROOT } from './cli.ts';
import { fileSchemas } from './file-schemas.ts';

const PAGES = {
  'docs/mqtt.md': ['status', 'telemetry', 'tools'],
  'docs/events.md': ['events'],
  'docs/commands.md': ['requests', 'response'],
};

const SCHEMAS = {
  status: statusSchema,
  telemetry: telemetrySchema,
  tools: toolSchema,
  events: eventSchema,
  response: responseSchema,
  ...Object.fromEntries(Object.entries(REQUESTS).map(([name, schema]) => [`request/${name}`, schema])),
};

/** It has to pass its own schema. */
const exampleOf = (schema) =>
  schema.parse(
    Object.fromEntries(Object.entries(schema.shape).map(([key, field]) => [key, field.meta().examples?.[0]])),
  );

function table(schema, without = []) {
  const rows = Object.entries(schema.shape)
    .filter(([key]) => !without.includes(key))
    .map(([key, field]) => {
      const { examples, description } = field.meta();
      return `| \`${key}\` | ${examples ? `\`${JSON.stringify(examples[0])}\`` : ''} | ${description} |`;
    });
  return ['| Key | Example | Meaning |', '|---|---|---|', ...rows].join('\n');
}

const json = (schema) => `\`\`\`json\n${JSON.stringify(exampleOf(schema))}\n\`\`\``;
const STAMP = ['timestampMs', 'machineId'];

function eventSection(schema, index, all) {
  const told = index === 1 ? Object.keys(all[0].shape) : ['id', 'type', ...STAMP];
  return `#### \`${schema.shape.type.value}\`\n\n${schema.description}\n\n${table(schema, told)}`;
}

const SECTIONS = {
  status: json(statusSchema),
  telemetry: table(telemetrySchema),
  tools: table(toolSchema, STAMP),
  events: [json(eventSchema.options[2]), ...eventSchema.options.map(eventSection)].join('\n\n'),
  requests: Object.entries(REQUESTS)
    .map(([name, schema]) => `#### \`${name}\`\n\n${schema.description}\n\n${json(schema)}`)
    .join('\n\n'),
  response: `${json(responseSchema)}\n\n${table(responseSchema)}`,
};

function filledPage(path, names) {
  let manual = readFileSync(join(ROOT, path), 'utf8');
  for (const name of names) {
    const place = new RegExp(`(<!-- generated: ${name} -->\\n).*?(<!-- end -->)`, 's');
    if (!place.test(manual)) throw new Error(`${path} has no place for ${name}`);
    manual = manual.replace(place, (_, start, end) => `${start}${SECTIONS[name]}\n${end}`);
  }
  return manual;
}

/** By path: what each file should hold. */
export function generatedFiles() {
  const pages = Object.entries(PAGES).map(([path, names]) => [path, filledPage(path, names)]);
  const files = Object.entries(SCHEMAS).map(([name, schema]) => {
    // As input, a published message is left open to the keys that a later release adds.
    const jsonSchema = z.toJSONSchema(schema, { io: 'input' });
    const examples = (schema.options ?? [schema]).map(exampleOf);
    const text = JSON.stringify({ title: `Turnwise ${name}`, ...jsonSchema, examples }, null, 2);
    return [`schemas/${name}.json`, `${text}\n`];
  });
  for (const [name, schema] of Object.entries(fileSchemas())) {
    files.push([`schemas/${name}.json`, `${JSON.stringify(schema, null, 2)}\n`]);
  }
  return Object.fromEntries([...pages, ...files]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of Object.entries(generatedFiles())) {
    mkdirSync(dirname(join(ROOT, path)), { recursive: true });
    writeFileSync(join(ROOT, path), text);
  }
}
