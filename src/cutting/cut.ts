import { type Job, type Operation, type Tool, toolOf } from './job.ts';
import type { Machine } from './machine.ts';

/** What the optimiser chooses. */
export interface Setting {
  rpm: number;
  feedMmPerRev: number;
}

/** How the real cut differs from the planned one, each as a ratio to the plan. All are 1 offline. */
export interface Found {
  /** The force now. Only the spindle is run up to it, because only the spindle has a short-time rating. */
  forceRatio: number;
  /** The force that may come without warning, at least 1. Every other limit on force holds against this one. */
  worstForceRatio: number;
  depthRatio: number;
  hardnessRatio: number;
}

export const AS_PLANNED: Found = { forceRatio: 1, worstForceRatio: 1, depthRatio: 1, hardnessRatio: 1 };

/** One moment of one operation: all that the laws and limits need, but for the setting. */
export interface Cut {
  machine: Machine;
  job: Job;
  tool: Tool;
  operation: Operation;
  diameterMm: number;
  depthMm: number;
  wearMm: number;
  /** The setting is held from a new edge to a worn one, so a wear-rate law gives its life over all that wear. */
  heldForLife?: boolean;
  /** The life that the setting must give. Without it, tool life is no limit. */
  lifeMin: number | undefined;
  /** The share of the spindle's band that the cut may take. */
  spindleShare: number;
  found: Found;
}

/** `{ ...cut, ...changes }` in one shape, which keeps the laws fast in a control step. */
export function changedCut(cut: Cut, changes: Partial<Cut>): Cut {
  const { machine, job, tool, operation, diameterMm, depthMm, wearMm, heldForLife, lifeMin, spindleShare, found } = cut;
  const copy: Cut = {
    machine,
    job,
    tool,
    operation,
    diameterMm,
    depthMm,
    wearMm,
    heldForLife,
    lifeMin,
    spindleShare,
    found,
  };
  return Object.assign(copy, changes);
}

/** The cut as the job states it, with the edge at its wear limit. */
export function plannedCut(machine: Machine, job: Job, operation: Operation): Cut {
  const tool = toolOf(job, operation);
  return {
    machine,
    job,
    tool,
    operation,
    diameterMm: operation.diameterMm,
    depthMm: operation.depthMm,
    wearMm: tool.wearMm.limit,
    lifeMin: tool.lifeMin,
    spindleShare: 1,
    found: AS_PLANNED,
  };
}
