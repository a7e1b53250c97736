// Many jobs in one CSV file: each row is a job of one tool and one operation, with its laws from the material library.
import { z } from 'zod';
import { keyIn, type Units } from '../cutting/inches.ts';
import type { Job } from '../cutting/job.ts';
import { check } from './check.ts';
import { loadCsv } from './csv.ts';
import { id } from './fields.ts';
import { twinsOf, unitsOf } from './inch-keys.ts';
import { fileError, type Problem } from './input-error.ts';
import { jobSchemaFor } from './job.ts';
import type { Path } from './path.ts';

/** Ranges are judged by the job's own schema. */
const number = z.number().optional();

const metricRow = z.strictObject({
  id,
  kind: z.enum(['turn', 'face', 'drill', 'mill']).default('turn'),
  material: z.string(),
  hardnessHB: number,
  grade: z.string().optional(),
  catalogueSpeedMPerMin: number,
  noseRadiusMm: number,
  teeth: number,
  lifeMin: number,
  maxFeedMmPerRev: number,
  edgeCost: number,
  machineCostPerMin: number,
  toolChangeMin: number,
  timeFactor: number,
  diameterMm: number,
  innerDiameterMm: number,
  lengthMm: number,
  widthMm: number,
  depthMm: number,
  allowanceMm: number,
  finishDepthMm: number,
  maxRaUm: number,
  maxRpm: number,
  /** Any other column is refused, because it may be a misspelt limit. */
  remarks: z.string().optional(),
});

const INCH_COLUMNS = twinsOf(metricRow);
const rowSchema = metricRow.extend(
  Object.fromEntries([...INCH_COLUMNS.keys()].map((column) => [column, number])) as object,
);

type Row = z.output<typeof metricRow>;

/** The filled cells of these columns or their inch twins, each under the name that the table gives it. */
const cellsOf = (row: Row, ...columns: (keyof Row)[]): Record<string, unknown> =>
  Object.fromEntries(
    Object.entries(row).filter(([name]) => columns.some((column) => column === (INCH_COLUMNS.get(name) ?? name))),
  );

const ifAny = (cells: object) => (Object.keys(cells).length > 0 ? cells : undefined);

function jobFileOf(row: Row) {
  const { id, kind, material, hardnessHB, grade, teeth, maxRpm } = row;
  const speeds = Object.entries(cellsOf(row, 'catalogueSpeedMPerMin'));
  const catalogue = ifAny(
    Object.fromEntries(speeds.map(([name, cell]) => [name.replace('catalogueSpeed', 'speed'), cell])),
  );
  const cutter = teeth !== undefined || kind === 'mill' ? { teeth } : undefined;
  const tool = cellsOf(row, 'noseRadiusMm', 'lifeMin', 'maxFeedMmPerRev', 'edgeCost');
  const sizes = cellsOf(row, 'diameterMm', 'maxRaUm', ...SIZES);
  return {
    id,
    material,
    workpiece: { hardnessHB },
    economics: ifAny(cellsOf(row, 'machineCostPerMin', 'toolChangeMin', 'timeFactor')),
    tools: [{ number: 1, grade, catalogue, cutter, ...tool }],
    operations: [{ id, kind, tool: 1, maxRpm, ...sizes }],
  };
}

function columnAt(path: Path, units: Units): string {
  const key = String(path.at(-1));
  if (key === 'catalogue') return keyIn(units, 'catalogueSpeedMPerMin');
  return key === 'cutter' ? 'teeth' : key.replace(/^speed/, 'catalogueSpeed');
}

const ONLY_FOR = {
  innerDiameterMm: ['face'],
  lengthMm: ['turn', 'drill', 'mill'],
  widthMm: ['mill'],
  depthMm: ['turn', 'face', 'mill'],
  allowanceMm: ['turn', 'face'],
  finishDepthMm: ['turn', 'face'],
};
const SIZES = Object.keys(ONLY_FOR) as (keyof typeof ONLY_FOR)[];

export function loadJobTable(path: string): { line: number; job: Job }[] {
  const problems: Problem[] = [];
  const lineOfId = new Map<string, number>();
  const jobs = loadCsv(path, rowSchema).flatMap(({ line, row }) => {
    const before = problems.length;
    const refuse = (key: string, message: string) => problems.push({ line, key, message });
    if (lineOfId.has(row.id)) refuse('id', `is also on line ${lineOfId.get(row.id)}; give each job its own id`);
    else lineOfId.set(row.id, line);
    const [file, units] = [jobFileOf(row), unitsOf(row)];
    if (!row.grade && !file.tools[0]?.catalogue)
      refuse(columnAt(['catalogue'], units), 'is empty; give it, or a grade');
    const misplaced = cellsOf(row, ...SIZES.filter((column) => !ONLY_FOR[column].includes(row.kind)));
    for (const column of Object.keys(misplaced))
      refuse(column, `does not apply to the kind ${row.kind}; leave it empty`);
    if (problems.length > before) return [];
    const result = check(file, jobSchemaFor(units), {});
    if ('value' in result) return [{ line, job: result.value }];
    for (const fault of result.faults) refuse(columnAt(fault.path, units), fault.message);
    return [];
  });
  if (problems.length > 0) throw fileError(path, problems);
  return jobs;
}
