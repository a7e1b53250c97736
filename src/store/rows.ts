// The present as the text that is stored.
import { NEW_EDGE } from '../wear-model/edge.ts';
import { Damage } from './faults.ts';
import type { Present, StoredEdge } from './records.ts';

/** JSON, by a row's kind and key with a newline between them. */
export type Rows = ReadonlyMap<string, string>;

export interface Changes {
  rows: Rows;
  /** By a letter's number: its payload, or null if it has left the outbox. */
  letters: ReadonlyMap<number, string | null>;
}

export function parsed<Value>(json: string): Value {
  try {
    return JSON.parse(json);
  } catch {
    throw new Damage('a record cannot be read');
  }
}

export function presentOf(rows: Rows): Present {
  const ofKind = <Value>(kind: string) =>
    [...rows]
      .filter(([name]) => name.startsWith(`${kind}\n`))
      .map(([name, json]): [string, Value] => [name.slice(kind.length + 1), parsed(json)]);
  return {
    edges: ofKind<StoredEdge>('edge')
      // A field that Edge has gained since this was stored starts as on a new edge.
      .map(([, stored]) => ({ ...stored, edge: { ...NEW_EDGE, ...stored.edge } }))
      .sort((a, b) => a.toolNumber - b.toolNumber),
    learned: Object.fromEntries(ofKind('learned')),
  };
}

/** Undefined for a value with a NaN in it, which JSON would turn into null. */
function textOf(value: unknown): string | undefined {
  let storable = true;
  const json = JSON.stringify(value, (_, part: unknown) => {
    if (typeof part === 'number' && !Number.isFinite(part)) storable = false;
    return part;
  });
  return storable ? json : undefined;
}

/** `skipped` has the keys of learned values that had to be left out. They must not keep wear from being saved. */
export function rowsOf({ edges, learned }: Present): { rows: Rows; skipped: string[] } {
  const rows = new Map<string, string>();
  for (const stored of edges) {
    const json = textOf(stored);
    if (!json) throw new Error(`tool ${stored.toolNumber}'s wear is not a finite number`);
    rows.set(`edge\n${stored.toolNumber}`, json);
  }
  const skipped: string[] = [];
  for (const [key, value] of Object.entries(learned)) {
    const json = textOf(value);
    if (json) rows.set(`learned\n${key}`, json);
    else if (value !== undefined) skipped.push(key);
  }
  return { rows, skipped };
}
