// Between the controller's state and the store.
import { z } from 'zod';
import type { ControlState, Memory } from '../../controller/state.ts';
import { withMeasuredWear, withNewEdge } from '../../controller/tools.ts';
import type { KnownTool } from '../../controller/wear.ts';
import type { Job, Tool } from '../../cutting/job.ts';
import { wears } from '../../cutting/law-forms.ts';
import { checksumOf } from '../../store/checksum.ts';
import type { Present, Store, StoredEdge } from '../../store/index.ts';
import { type CommandRecord, isWearUnknown } from '../../store/records.ts';
import { type Edge, usedShareAt } from '../../wear-model/edge.ts';
import { priorFor, type WearPrior } from '../../wear-model/prior.ts';
import type { Course } from './course.ts';
import { assumedEdge, settleLostWear } from './lost-wear.ts';
import type { Turn } from './orders.ts';

// A learned value that does not fit its schema is learned again. Wear is not among them: the store checks that.
const lossesSchema = z.object({
  idle: z.array(z.object({ rpm: z.number().positive(), torqueNm: z.number().min(0) })),
  inertiaKgM2: z.number().positive().optional(),
});
const mapsSchema = z.object({
  job: z.string(),
  maps: z.array(
    z.object({
      operation: z.string(),
      acrossMm: z.number(),
      binMm: z.number().positive(),
      firstBin: z.int(),
      ratios: z.array(z.number()),
      fullDepthRatio: z.number(),
      parts: z.int(),
    }),
  ),
});
const toolSchema = z.object({
  laws: z.string(),
  job: z.string(),
  prior: z.custom<Partial<WearPrior>>((value) => typeof value === 'object' && value !== null),
  lastPart: z.object({ minutes: z.number(), share: z.number(), wearMm: z.number() }).optional(),
});

const fingerprints = new WeakMap<object, string>();

/** What was learned against one set of constants says nothing about another. */
function fingerprint(owner: Job | Tool): string {
  const known = fingerprints.get(owner);
  if (known) return known;
  const constants =
    'laws' in owner ? [owner.laws, owner.wearMm] : [owner.id, owner.operations, owner.tools.map(fingerprint)];
  const print = checksumOf(JSON.stringify(constants));
  fingerprints.set(owner, print);
  return print;
}

/** A share of life means something else under another wear curve. The flank wear is what stays the same. */
const onCurveOf = (tool: Tool, { edge, wearMm }: StoredEdge): Edge => ({
  ...edge,
  usedShare: edge.usedShare > 0 ? usedShareAt(tool.wearMm, wearMm) : 0,
  belief: undefined,
});

export function recall({ edges, learned }: Present, job: Job | undefined): Partial<Memory> {
  const losses = lossesSchema.safeParse(learned.spindleLosses).data;
  const maps = mapsSchema.safeParse(learned.loadMaps).data;
  const tools = job?.tools.map((tool): [number, KnownTool] => {
    const stored = edges.find(({ toolNumber }) => toolNumber === tool.number);
    if (wears(tool.laws) && isWearUnknown(learned, tool.number))
      return [tool.number, { edge: assumedEdge(tool, stored) }];
    const known = toolSchema.safeParse(learned[`tool${tool.number}`]).data;
    if (known?.laws !== fingerprint(tool)) return [tool.number, { edge: stored && onCurveOf(tool, stored) }];
    const lastPart = known.job === fingerprint(job) ? known.lastPart : undefined;
    return [tool.number, { edge: stored?.edge, prior: { ...priorFor(tool), ...known.prior }, lastPart }];
  });
  return {
    tools: new Map(tools),
    losses: losses && { idle: losses.idle, inertiaKgM2: losses.inertiaKgM2 },
    maps: job && maps?.job === fingerprint(job) ? maps.maps : undefined,
    partSerial: z.int().safeParse(learned.partSerial).data,
  };
}

function presentOf(state: ControlState, job: Job | undefined) {
  const learned: Record<string, unknown> = { spindleLosses: state.watch.learner.losses, partSerial: state.part.serial };
  if (!job) return { edges: [], learned };
  learned.loadMaps = { job: fingerprint(job), maps: state.maps };
  const edges = [...state.tools].map(([toolNumber, { tool, edge, estimate, prior, lastPart }]) => {
    learned[`tool${toolNumber}`] = { laws: fingerprint(tool), job: fingerprint(job), prior, lastPart };
    return { toolNumber, edge, wearMm: estimate.wearMm, limitMm: tool.wearMm.limit };
  });
  return { edges, learned };
}

/** Applies what `turnwise tools` has asked for, and saves the result with all that has happened in this step. */
export function remember(store: Store, course: Course, turn: Turn, command: CommandRecord | undefined): void {
  const requests = store.takeRequests((toolNumber) => turn.state.tools.has(toolNumber));
  for (const request of requests) {
    turn.state =
      request.kind === 'reset'
        ? withNewEdge(turn.state, request.toolNumber, turn.events)
        : withMeasuredWear(turn.state, request.toolNumber, request.wearMm);
  }
  const knownSinceLoss = settleLostWear(store, turn, requests);
  const { edges, learned } = presentOf(turn.state, course.setup.job);
  learned.choice = course.choice;
  if (knownSinceLoss) learned.knownSinceLoss = knownSinceLoss;
  const happenings = [...turn.events, ...turn.measurements, ...(command ? [command] : [])];
  store.save({ edges, learned }, happenings);
}
