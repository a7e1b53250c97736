import { z } from 'zod';
import { spells } from './designation.ts';
import { positive } from './fields.ts';
import { kienzleKeys, lawsSchema, millingRow } from './job-laws.ts';
import { loadFile } from './load.ts';
import { shippedNames, shippedPath } from './shipped.ts';

/** No constant ships without saying where it comes from, or that it is assumed. */
const source = z.string().min(1);

/** What else a job may call it. A name in Cyrillic stands for its Latin spellings too. */
const aliases = z.array(z.string().min(1)).default([]);

const grade = z.strictObject({
  aliases,
  process: z.enum(['turning', 'drilling']).default('turning'),
  /** The work's hardness or strength for which the laws hold. */
  hardnessHB: positive.optional(),
  strengthMPa: positive.optional(),
  /** A coating fails beyond this wear. */
  wearLimitMm: positive.optional(),
  laws: lawsSchema.prefault({}),
  source,
});

const materialSchema = z.strictObject({
  name: z.string().min(1),
  aliases,
  iso: z.enum(['P', 'M', 'K', 'N', 'S']),
  physical: z.strictObject({ densityKgPerM3: positive, modulusGPa: positive, source }),
  catalogueBase: z.strictObject({ hardnessHB: positive, source }).optional(),
  kienzle: z.strictObject({ ...kienzleKeys, source }),
  finish: z.strictObject({ laws: lawsSchema.pick({ roughness: true }), source }).optional(),
  milling: z.strictObject({ side: millingRow, centred: millingRow, angle: millingRow.optional(), source }).optional(),
  grades: z.record(z.string(), grade).default({}),
});

export type Material = z.output<typeof materialSchema>;
export type Grade = z.output<typeof grade>;

export const materialIds = (): string[] => shippedNames('config', 'materials');

const loaded = new Map<string, Material>();

function materialOf(id: string): Material {
  const material = loaded.get(id) ?? loadFile(shippedPath('config', 'materials', `${id}.yaml`), materialSchema);
  loaded.set(id, material);
  return material;
}

/** A drawing puts one of these before the designation. */
const KINDS = ['', 'Сталь', 'Steel', 'Чугун'];

/** A material of the library, by its file's name or an alias. */
export function findMaterial(name: string): Material | undefined {
  if (loaded.has(name)) return loaded.get(name);
  const ids = materialIds();
  const hasAlias = (id: string) =>
    materialOf(id).aliases.some((alias) => KINDS.some((kind) => spells(name, kind + alias)));
  const id = ids.find((known) => spells(name, known)) ?? ids.find(hasAlias);
  return id === undefined ? undefined : materialOf(id);
}

export const namesGrade = (typed: string, name: string, { aliases }: Grade): boolean =>
  [name, ...aliases].some((known) => spells(typed, known));
