// What the store holds.
import type { ControlEvent } from '../controller/report.ts';
import type { Edge } from '../wear-model/edge.ts';

/** An edge with its wear and limit, so that it can be listed without the job's wear curve. */
export interface StoredEdge {
  toolNumber: number;
  edge: Edge;
  wearMm: number;
  limitMm: number;
}

/** The state that is overwritten as it changes. */
export interface Present {
  edges: readonly StoredEdge[];
  /** JSON values. */
  learned: Readonly<Record<string, unknown>>;
}

/**
 * What is left when a store's wear is lost. `knownSinceLoss` then lists the tools whose edge has been measured or
 * changed since, and nobody knows the wear of any other.
 */
export const AFTER_LOSS: Present = { edges: [], learned: { knownSinceLoss: [] } };

export function isWearUnknown({ knownSinceLoss }: Present['learned'], toolNumber: number): boolean {
  return Array.isArray(knownSinceLoss) && !knownSinceLoss.includes(toolNumber);
}

export const NOTHING_STORED: Present = { edges: [], learned: {} };

/** No edge cuts with more flank wear than this, so a larger figure is in micrometres or thousandths of an inch. */
export const MAX_WEAR_MM = 3;

export type ToolRequest =
  { kind: 'reset'; toolNumber: number } | { kind: 'measure'; toolNumber: number; wearMm: number };

export interface WaitingRequest {
  id: number;
  request: ToolRequest;
}

export interface Measurement {
  type: 'measurement';
  toolNumber: number;
  wearMm: number;
  /** What Turnwise believed at the time. */
  estimatedWearMm: number | null;
}

export interface CommandRecord {
  type: 'command';
  name: string;
  transaction: string | number;
  via: string;
  arguments: Record<string, string | number>;
  /** Why it was refused. Null if it was carried out. */
  error: string | null;
}

/** How many commands are known by their transaction, so that one which comes again does not act again. */
export const COMMANDS_RECALLED = 1000;

/** All that the daemon has to tell. */
export type Happening = ControlEvent | Measurement | CommandRecord;

/** An event that the MQTT broker has not yet acknowledged. Letters are sent in the order of their numbers. */
export interface Letter {
  readonly number: number;
  readonly payload: string;
}

/** How many of each are kept. Together they come to about 13 MB. */
export const HISTORY_LENGTHS = {
  edgeChange: 5000,
  measurement: 5000,
  part: 20_000,
  alarm: 5000,
  alarmCleared: 5000,
  command: 5000,
} as const;

export type HistoryType = keyof typeof HISTORY_LENGTHS;

export type HistoryEntry<Type extends HistoryType = HistoryType> = { timestampMs: number } & Extract<
  Happening,
  { type: Type }
>;

export const isKept = (event: Happening): event is Extract<Happening, { type: HistoryType }> =>
  event.type in HISTORY_LENGTHS;

/** What is written in one transaction. A request is struck off together with the edge that shows its effect. */
export interface Batch extends Present {
  history: readonly HistoryEntry[];
  doneRequestIds: readonly number[];
  outbox?: { removed: readonly Letter[]; added: readonly Letter[] };
}
