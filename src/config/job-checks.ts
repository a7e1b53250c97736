// Refuses a job that makes no sense, and above all one that states a limit which nothing could judge.
import { isSinglePoint, type Job, type Operation, type Tool } from '../cutting/job.ts';
import { hasForce, polynomialsOf, wears } from '../cutting/law-forms.ts';
import { LIFE_POINTS, wearMmPerLife } from '../cutting/wear-curve.ts';
import {
  type JobFile,
  type Process,
  processOf,
  type Refuse,
  toolProcess,
  under,
  type WrittenTool,
} from './job-file.ts';

const SHAPE_SUM_TOLERANCE = 1e-3;
const GIVE_FORCE = 'give the tool laws.force, or the job a material';

const outsideFit = (minMm: number, maxMm: number) =>
  `is outside the polynomial's ${minMm} to ${maxMm} mm; keep inside that, or fit a wider range`;

function checkUnique(values: (string | number)[], list: string, key: string, refuse: Refuse): void {
  const seen = new Set<string | number>();
  values.forEach((value, index) => {
    if (seen.has(value)) refuse([list, index, key], `${value} is used twice; give each of the ${list} its own ${key}`);
    seen.add(value);
  });
}

function checkWear({ wearMm, laws }: Tool, refuse: Refuse): void {
  const { start, limit, shape } = wearMm;
  const sum = shape.reduce((total, a) => total + a, 0);
  if (start >= limit) refuse(['start'], `must be below the limit of ${limit} mm; lower it, or raise the limit`);
  else if (Math.abs(sum - 1) > SHAPE_SUM_TOLERANCE) {
    refuse(['shape'], `sums to ${Number(sum.toPrecision(4))}, not 1; divide each number by that sum`);
  } else if (LIFE_POINTS.some(({ usedShare }) => wearMmPerLife(wearMm, usedShare) <= 0)) {
    refuse(['shape'], 'makes wear stand still or fall during the life; give a curve that rises throughout, or [1]');
  } else if (laws.wearRate && shape.length > 1) {
    refuse(['shape'], 'is already decided by laws.wearRate; remove one of them');
  }
  for (const { ranges } of polynomialsOf(laws)) {
    const [min, max] = ranges.wearMm;
    const message = outsideFit(min, max);
    if (start < min) refuse(['start'], message);
    if (limit > max) refuse(['limit'], message);
  }
}

function checkProcess(written: WrittenTool, process: Process, refuse: Refuse): void {
  const { force } = written.laws;
  const belongings: [string[], unknown, Process[]][] = [
    [['insert'], written.insert, ['turning']],
    [['shank'], written.shank, ['turning']],
    [['noseRadiusMm'], written.noseRadiusMm, ['turning']],
    [['taper'], written.taper, ['drilling']],
    [['cutter'], written.cutter, ['milling']],
    [['laws', 'torque'], written.laws.torque, ['drilling']],
    [['laws', 'thrust'], written.laws.thrust, ['drilling']],
    [['laws', 'wearRate'], written.laws.wearRate, ['turning']],
    [['laws', 'force', 'terms'], force && 'terms' in force, ['turning']],
    [['laws', 'force', 'cKgf'], force && 'cKgf' in force, ['milling']],
    [['laws', 'force', 'c'], force && ('c' in force || Array.isArray(force)), ['turning', 'milling']],
  ];
  for (const [path, given, processes] of belongings) {
    if (!given || processes.includes(process)) continue;
    const instead = process === 'drilling' && path[1] === 'force' ? 'give laws.torque and laws.thrust' : 'remove it';
    refuse(path, `is for ${processes.join(' or ')}, but this tool is used for ${process}; ${instead}`);
  }
  if (process === 'milling' && !written.cutter) refuse([], 'is used for milling; add cutter: { teeth: ... }');
  for (const [name, law] of Object.entries(written.laws)) {
    if (process === 'milling' || ![law].flat().some((range) => range && ('width' in range || 'teeth' in range)))
      continue;
    refuse(['laws', name], 'has a width or teeth exponent, which only milling has; remove it');
  }
}

/** A constant in feet that is read as metres would cut three times too fast, so where that may be, a law must say. */
function checkLawUnits({ laws }: WrittenTool, job: Job, refuse: Refuse): void {
  for (const [name, law] of Object.entries(laws)) {
    const ranges = [law ?? []].flat();
    const inDoubt = job.units === 'inch' || ranges.some((range) => 'units' in range);
    ranges.forEach((range, index) => {
      if (!inDoubt || 'units' in range || !('c' in range || 'terms' in range)) return;
      const remedy = name === 'temperature' ? 'units: metric' : 'units: inch, or units: metric';
      const place = Array.isArray(law) ? [name, index] : [name];
      refuse(['laws', ...place], `does not say which units its constants are for; add ${remedy}`);
    });
  }
}

function checkTool(written: WrittenTool, tool: Tool, job: Job, refuse: Refuse): void {
  const { laws, taper, minSpeedMPerMin = 0, maxSpeedMPerMin = Infinity } = tool;
  const needs = (key: keyof Tool, law: unknown, remedy: string) => {
    if (tool[key] !== undefined && !law) refuse([key], `sets a limit that no law can judge; ${remedy}, or remove it`);
  };
  needs('lifeMin', wears(laws), 'give the tool laws.speed, catalogue.speedMPerMin or a grade that has a speed law');
  needs('insert', hasForce(laws), GIVE_FORCE);
  needs('shank', hasForce(laws), GIVE_FORCE);
  needs('taper', laws.torque && laws.thrust, 'give the tool laws.torque and laws.thrust, or the job a material');
  needs('maxTemperatureC', laws.temperature, 'give the tool laws.temperature');
  if ([written.laws.speed, written.laws.wearRate, written.catalogue].filter(Boolean).length > 1) {
    refuse(['laws'], 'tool life is given more than once; keep one of laws.speed, laws.wearRate and catalogue');
  }
  if (written.speedFactor && !laws.speed)
    refuse(['speedFactor'], 'has no speed law to correct; give one, or remove it');
  if (minSpeedMPerMin > maxSpeedMPerMin) refuse(['maxSpeedMPerMin'], 'is below minSpeedMPerMin; swap or correct them');
  if (taper && taper.smallDiameterMm >= taper.largeDiameterMm) {
    refuse(['taper', 'smallDiameterMm'], 'must be below largeDiameterMm; swap or correct them');
  }
  if (job.schedule === 'optimal' && !(wears(laws) && tool.edgeCost !== undefined)) {
    refuse([], 'cannot follow schedule: optimal; give it edgeCost and a law for its life, or use stabilised');
  }
  checkWear(tool, under(refuse, 'wearMm'));
}

function checkSizes(operation: Operation, refuse: Refuse): void {
  const { diameterMm, depthMm } = operation;
  if (operation.kind === 'face' && operation.innerDiameterMm >= diameterMm) {
    refuse(['innerDiameterMm'], `must be below diameterMm, ${diameterMm} mm; swap or correct them`);
  }
  if (operation.kind === 'mill' && depthMm > diameterMm) {
    refuse(['depthMm'], "is the radial depth, and is more than the cutter's diameter; the axial one is widthMm");
  }
  if (!isSinglePoint(operation)) return;
  const { allowanceMm, finishDepthMm } = operation;
  if (operation.kind === 'turn' && (allowanceMm ?? depthMm) >= diameterMm / 2) {
    refuse(
      [allowanceMm ? 'allowanceMm' : 'depthMm'],
      'leaves nothing of the part; give it on the radius, not the diameter',
    );
  }
  if (allowanceMm && allowanceMm < depthMm) {
    refuse(['allowanceMm'], 'is less than depthMm, the deepest pass; raise it, or lower depthMm');
  }
  if (finishDepthMm && (!allowanceMm || finishDepthMm >= allowanceMm || finishDepthMm > depthMm)) {
    refuse(['finishDepthMm'], 'is one pass of an allowance; give a larger allowanceMm, and a depthMm at least as deep');
  }
}

function checkOperation(operation: Operation, tool: Tool, job: Job, refuse: Refuse): void {
  const { speedMPerMin, rpm, feedMmPerRev, feedMmPerMin } = operation.programmed ?? {};
  if (speedMPerMin && rpm)
    refuse(['programmed', 'rpm'], 'is given beside speedMPerMin; keep rpm for G97, or speedMPerMin for G96');
  if (feedMmPerRev && feedMmPerMin) {
    refuse(
      ['programmed', 'feedMmPerMin'],
      'is given beside feedMmPerRev; keep feedMmPerMin for G94, or feedMmPerRev for G95',
    );
  }
  if (operation.maxRaUm && !tool.laws.roughness) {
    const other = isSinglePoint(operation) ? ' or noseRadiusMm' : '';
    refuse(
      ['maxRaUm'],
      `sets a limit that no law can judge; give tool ${tool.number} laws.roughness${other}, or remove it`,
    );
  }
  const depths = { depthMm: operation.depthMm, finishDepthMm: isSinglePoint(operation) && operation.finishDepthMm };
  for (const [min, max] of polynomialsOf(tool.laws).map(({ ranges }) => ranges.depthMm)) {
    for (const [key, depthMm] of Object.entries(depths)) {
      if (!depthMm || (depthMm >= min && depthMm <= max)) continue;
      refuse([key], outsideFit(min, max));
    }
  }
  if (!isSinglePoint(operation)) return;
  if (operation.maxToolDeflectionMm && !tool.shank) {
    refuse(
      ['maxToolDeflectionMm'],
      `cannot be judged without the shank; give tool ${tool.number} a shank, or remove it`,
    );
  }
  if (!operation.toleranceMm) return;
  const missing = (['holding', 'lengthMm', 'modulusGPa'] as const).filter((key) => !job.workpiece?.[key]);
  const remedy = missing.length > 0 ? `give workpiece its ${missing.join(' and ')}` : !tool.laws.force && GIVE_FORCE;
  if (remedy) refuse(['toleranceMm'], `limits the part's deflection, which cannot be judged yet; ${remedy}`);
}

function checkHardness({ hardnessHB, hardnessTable }: JobFile['workpiece'], refuse: Refuse): void {
  if (!hardnessTable) return;
  const rows = hardnessTable.map((row) => row.hardnessHB);
  if (rows.some((row, index) => row <= (rows[index - 1] ?? 0))) {
    refuse(['hardnessTable'], 'is out of order; list it from soft to hard');
  } else if (!hardnessHB || hardnessHB < Math.min(...rows) || hardnessHB > Math.max(...rows)) {
    refuse(['hardnessHB'], 'must be given and lie within hardnessTable; correct it, or extend the table');
  }
}

export function checkJob(file: JobFile, job: Job, refuse: Refuse): void {
  const numbers = job.tools.map(({ number }) => number);
  checkUnique(numbers, 'tools', 'number', refuse);
  checkUnique(
    job.operations.map(({ id }) => id),
    'operations',
    'id',
    refuse,
  );
  checkHardness(file.workpiece, under(refuse, 'workpiece'));
  if (job.schedule === 'optimal' && !job.economics) {
    refuse(['schedule'], 'optimal weighs cost against time; add economics, or use stabilised');
  }
  file.tools.forEach((written, index) => {
    checkProcess(written, toolProcess(file, written), under(refuse, 'tools', index));
    checkLawUnits(written, job, under(refuse, 'tools', index));
    checkTool(written, job.tools[index] as Tool, job, under(refuse, 'tools', index));
  });
  job.operations.forEach((operation, index) => {
    const here = under(refuse, 'operations', index);
    const at = numbers.indexOf(operation.tool);
    const [written, tool] = [file.tools[at], job.tools[at]];
    checkSizes(operation, here);
    if (!written || !tool)
      here(['tool'], `there is no tool ${operation.tool}; use ${numbers.join(', ')}, or add it to tools`);
    else if (toolProcess(file, written) !== processOf(operation.kind)) {
      here(
        ['tool'],
        `tool ${tool.number} is already used for ${toolProcess(file, written)}; list another tool for this`,
      );
    } else checkOperation(operation, tool, job, here);
  });
  file.operations.forEach(({ handbook }, index) => {
    const unused = (key: string) =>
      refuse(['operations', index, 'handbook', key], 'has no value to correct; give the value too');
    if (handbook?.feedFactors.length && !handbook.feedMmPerRev) unused('feedFactors');
    if (handbook && 'speedFactors' in handbook && handbook.speedFactors.length && !handbook.speedMPerMin)
      unused('speedFactors');
  });
}
