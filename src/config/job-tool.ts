// Completes a tool: a law that the job file states wins, then the tool's catalogue data and geometry, then the material.
import {
  CATALOGUE_LIFE_MIN,
  catalogueSpeed,
  geometricRoughness,
  handbookMilling,
  type Kienzle,
  kienzleDrilling,
  kienzleMilling,
  kienzleTurning,
  steelRoughness,
} from '../cutting/derived-laws.ts';
import type { Tool } from '../cutting/job.ts';
import { isPolynomial, type Laws, polynomialsOf, type Ranged } from '../cutting/law-forms.ts';
import { lookUp } from '../cutting/table.ts';
import { CUTTER_ROWS, type JobFile, type Process, type Refuse, toolProcess, type WrittenTool } from './job-file.ts';
import type { WrittenLaws } from './job-laws.ts';
import { type Grade, type Material, namesGrade } from './material.ts';

const USUAL_WEAR_LIMIT_MM = 0.3;
const SQUARE_LEAD_DEG = 90;

interface Context {
  written: WrittenTool;
  process: Process;
  workpiece: JobFile['workpiece'];
  material: Material | undefined;
  grade: Grade | undefined;
  refuse: Refuse;
  /** Notes where a constant came from, and passes the constant on. */
  cite<Value>(value: Value, source: string): Value;
}

const times = <Form extends { c: number }>(law: Ranged<Form>, factor: number): Ranged<Form> =>
  Array.isArray(law) ? law.map((range) => ({ ...range, c: range.c * factor })) : { ...law, c: law.c * factor };

function findGrade(written: WrittenTool, process: Process, material: Material | undefined, refuse: Refuse) {
  if (written.grade === undefined) return undefined;
  const grades = Object.entries(material?.grades ?? {}).filter(([, grade]) => grade.process === process);
  const found = grades.find(([name, grade]) => namesGrade(written.grade ?? '', name, grade));
  if (found) return found[1];
  const known = grades.length > 0 ? `use ${grades.map(([name]) => name).join(', ')}, or ` : '';
  const cause = material ? `is no ${process} grade of this material` : 'needs a material at the top of the job';
  refuse(['grade'], `${cause}; ${known}remove it and give catalogue.speedMPerMin`);
  return undefined;
}

/** The factor on a speed that was given for work of `baseHB`. */
function hardnessFactor({ workpiece, refuse, cite }: Context, baseHB: number | undefined, key: string): number {
  const { hardnessHB, hardnessTable } = workpiece;
  if (hardnessHB === undefined) return 1;
  if (hardnessTable) {
    const rows = hardnessTable.map((row) => [row.hardnessHB, row.speedFactor] as const);
    return lookUp(rows, hardnessHB).value;
  }
  if (baseHB) return cite(baseHB / hardnessHB, `hardness: assumed, speed times ${baseHB} HB / ${hardnessHB} HB`);
  const remedy = key === 'catalogue' ? 'catalogue.hardnessHB or workpiece.hardnessTable' : 'workpiece.hardnessTable';
  refuse([key], `does not say what hardness it is for, so workpiece.hardnessHB cannot correct it; give ${remedy}`);
  return 1;
}

/** The work's strength as a ratio to that for which the grade's laws hold. */
const strengthRatio = ({ workpiece, grade }: Context): number | undefined =>
  workpiece.strengthMPa && grade?.strengthMPa ? workpiece.strengthMPa / grade.strengthMPa : undefined;

function speedLaw(context: Context): Laws['speed'] {
  const { written, material, grade, cite } = context;
  const { catalogue, laws } = written;
  if (laws.speed ?? laws.wearRate) return laws.speed;
  if (catalogue) {
    const { speedMPerMin, feedMmPerRev, depthMm, hardnessHB } = catalogue;
    const feedMm = feedMmPerRev && feedMmPerRev / (written.cutter?.teeth ?? 1);
    const law = catalogueSpeed({ speedMPerMin, feedMm, depthMm });
    const others = (feedMm ?? depthMm) ? 'feed and depth exponents assumed' : 'assumed to hold at any feed and depth';
    cite(
      law,
      `speed: the catalogue's, taken as for ${CATALOGUE_LIFE_MIN} min; life exponent from Dormer Pramet's factors; ${others}`,
    );
    return times(law, hardnessFactor(context, hardnessHB ?? material?.catalogueBase?.hardnessHB, 'catalogue'));
  }
  if (!grade?.laws.speed) return undefined;
  const strength = strengthRatio(context);
  const factor = strength ? 1 / strength : hardnessFactor(context, grade.hardnessHB, 'grade');
  return cite(times(grade.laws.speed, factor), `speed: ${grade.source}`);
}

function fromKienzle({ written, process, cite }: Context, kienzle: Kienzle): Laws {
  if (process === 'drilling')
    return cite(kienzleDrilling(kienzle), 'torque and thrust: assumed from Kienzle for a 118° point');
  if (process === 'milling') return { force: cite(kienzleMilling(kienzle), 'force: Kienzle at an assumed mean chip') };
  const leadAngleDeg = written.insert?.leadAngleDeg ?? cite(SQUARE_LEAD_DEG, 'lead angle: assumed 90°');
  return { force: kienzleTurning(kienzle, leadAngleDeg) };
}

function asForceLaws(context: Context, { force, torque, thrust }: WrittenLaws): Laws {
  if (force && 'mc' in force) {
    const laws = fromKienzle(context, force);
    return { force: laws.force, torque: torque ?? laws.torque, thrust: thrust ?? laws.thrust };
  }
  if (force && 'cKgf' in force) return { force: handbookMilling(force, context.written.rakeDeg ?? 0) };
  return { force, torque, thrust };
}

function libraryForceLaws(context: Context): Laws {
  const { written, process, material, grade, cite } = context;
  if (grade && (grade.laws.force ?? grade.laws.torque)) {
    const laws = cite(asForceLaws(context, grade.laws), `force: ${grade.source}`);
    if (!laws.force || isPolynomial(laws.force)) return laws;
    return { force: times(laws.force, (strengthRatio(context) ?? 1) ** 0.75) };
  }
  if (!material) return {};
  const row = process === 'milling' && written.cutter && material.milling?.[CUTTER_ROWS[written.cutter.type]];
  if (row) return cite(asForceLaws(context, { force: row }), `force: ${material.milling?.source}`);
  return fromKienzle(context, cite(material.kienzle, `kc1.1 and mc: ${material.kienzle.source}`));
}

function forceLaws(context: Context): Laws {
  const own = asForceLaws(context, context.written.laws);
  if (context.process !== 'drilling') return own.force ? own : libraryForceLaws(context);
  const library = own.torque && own.thrust ? {} : libraryForceLaws(context);
  return { torque: own.torque ?? library.torque, thrust: own.thrust ?? library.thrust };
}

function roughnessLaw({ written, process, material, cite }: Context): Laws['roughness'] {
  const { laws, noseRadiusMm, rakeDeg } = written;
  if (laws.roughness || process !== 'turning') return laws.roughness;
  if (noseRadiusMm && rakeDeg !== undefined && material?.iso === 'P') {
    return cite(steelRoughness(noseRadiusMm, rakeDeg), "roughness: the formula for steel in Ivchenko's guide (2004)");
  }
  if (noseRadiusMm)
    return cite(geometricRoughness(noseRadiusMm), 'roughness: geometry alone; a real surface is rougher');
  return material?.finish && cite(material.finish.laws.roughness, `roughness: ${material.finish.source}`);
}

function wearCurve({ written, grade, refuse, cite }: Context, laws: Laws): Tool['wearMm'] {
  const fitted = polynomialsOf(laws).map(({ ranges }) => ranges.wearMm);
  const coating = grade?.wearLimitMm && cite(grade.wearLimitMm, `wear limit: ${grade.source}`);
  const {
    start = Math.max(0, ...fitted.map(([min]) => min)),
    limit = Math.min(coating ?? USUAL_WEAR_LIMIT_MM, ...fitted.map(([, max]) => max)),
    shape,
  } = written.wearMm;
  if (coating && limit > coating) {
    refuse(['wearMm', 'limit'], `is above ${coating} mm, where this grade's coating fails; lower it or leave it out`);
  }
  return { start, limit, shape };
}

export function completeTool(
  file: JobFile,
  written: WrittenTool,
  material: Material | undefined,
  refuse: Refuse,
): Tool {
  const sources: string[] = [];
  const process = toolProcess(file, written);
  const context: Context = {
    written,
    process,
    workpiece: file.workpiece,
    material,
    grade: findGrade(written, process, material, refuse),
    refuse,
    cite(value, source) {
      sources.push(source);
      return value;
    },
  };
  const { grade, catalogue, noseRadiusMm, rakeDeg, speedFactor = 1, laws: own, ...tool } = written;
  const speed = speedLaw(context);
  const all: Laws = {
    speed: speed && times(speed, speedFactor),
    wearRate: own.wearRate,
    ...forceLaws(context),
    roughness: roughnessLaw(context),
    temperature: own.temperature,
  };
  const laws: Laws = Object.fromEntries(Object.entries(all).filter(([, law]) => law));
  if (catalogue) tool.lifeMin ??= CATALOGUE_LIFE_MIN;
  if (catalogue && noseRadiusMm) {
    tool.maxFeedMmPerRev ??= context.cite(noseRadiusMm / 2, 'highest feed: assumed to be half the nose radius');
  }
  return { ...tool, wearMm: wearCurve(context, laws), laws, sources };
}
