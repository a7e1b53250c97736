import { z } from 'zod';
import type { Units } from '../cutting/inches.ts';
import type { Job, Operation, Tool } from '../cutting/job.ts';
import { quoted } from './input-error.ts';
import { checkJob } from './job-checks.ts';
import { type JobFile, jobFileSchema, type Refuse, under, type WrittenOperation } from './job-file.ts';
import { completeTool } from './job-tool.ts';
import { loadWithUnits } from './load.ts';
import { findMaterial, materialIds } from './material.ts';

const corrected = (value: number | undefined, factors: number[]) =>
  value && factors.reduce((product, factor) => product * factor, value);

function completeOperation(written: WrittenOperation): Operation {
  const feedMmPerRev = written.handbook && corrected(written.handbook.feedMmPerRev, written.handbook.feedFactors);
  if (written.kind !== 'drill') return written.handbook ? { ...written, handbook: { feedMmPerRev } } : written;
  const speedMPerMin = written.handbook && corrected(written.handbook.speedMPerMin, written.handbook.speedFactors);
  return { ...written, depthMm: written.diameterMm / 2, handbook: { feedMmPerRev, speedMPerMin } };
}

/** No law here knows when a drill snaps, so one whose feed nothing bounds gets a cautious bound by its diameter. */
function withDrillFeed({ operations }: JobFile, tool: Tool): Tool {
  const unbounded = operations.filter(
    (each) => each.kind === 'drill' && each.tool === tool.number && !each.handbook?.feedMmPerRev,
  );
  if (tool.maxFeedMmPerRev !== undefined || unbounded.length === 0) return tool;
  const maxFeedMmPerRev = 0.035 * Math.min(...unbounded.map(({ diameterMm }) => diameterMm)) ** 0.75;
  return { ...tool, maxFeedMmPerRev, sources: [...(tool.sources ?? []), 'highest feed: assumed to be 0.035·D^0.75'] };
}

function completeJob(file: JobFile, refuse: Refuse): Job {
  const { material: name, workpiece, ...job } = file;
  const material = name === undefined ? undefined : findMaterial(name);
  const { hardnessHB, hardnessTable, strengthMPa, ...part } = workpiece;
  const { modulusGPa, densityKgPerM3 } = material?.physical ?? {};
  return {
    ...job,
    workpiece: { modulusGPa, densityKgPerM3, ...part },
    tools: file.tools.map((tool, index) =>
      withDrillFeed(file, completeTool(file, tool, material, under(refuse, 'tools', index))),
    ),
    operations: file.operations.map(completeOperation),
  };
}

/** Gives a Job whose tools have their laws filled in from the material. */
export const jobSchemaFor = (units: Units) =>
  jobFileSchema.transform((file, context): Job => {
    const refuse: Refuse = (path, message) => context.addIssue({ code: 'custom', path, message });
    if (file.material !== undefined && !findMaterial(file.material)) {
      refuse(['material'], `${quoted(file.material)} is not in the library; use one of ${materialIds().join(', ')}`);
      return z.NEVER;
    }
    const job = { ...completeJob(file, refuse), ...(units === 'inch' && { units }) };
    // A law that is missing because of an earlier fault would only add a misleading second one.
    if (context.issues.length === 0) checkJob(file, job, refuse);
    return job;
  });

export const jobSchema = jobSchemaFor('metric');

export const loadJob = (path: string): Job => loadWithUnits(path, jobSchemaFor).value;
