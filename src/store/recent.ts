// The recent file: how the present differs from the database. A transaction costs the disk about ten blocks, and
// this costs one. It has two slots that are written in turn, so a write that is cut short leaves the one before it.
import { closeSync, existsSync, fdatasyncSync, openSync, readFileSync, renameSync, writeSync } from 'node:fs';
import { resolve } from 'node:path';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { checksumOf } from './checksum.ts';
import { syncFolder } from './database.ts';
import { Damage } from './faults.ts';
import type { Changes, Rows } from './rows.ts';

const SLOT_BYTES = 4096;
const CHECKSUM_BYTES = 16;
const EMPTY_SLOT = Buffer.alloc(SLOT_BYTES);

/** A slot holds a checksum of the rest, this as a line of JSON, and then the deflated values. */
interface Heading {
  sequence: number;
  /** The database's rows that the changes were made to. Over any others they mean nothing. */
  base: string;
  keys: string[];
}

type Values = [rows: string[], letters: [number, string | null][]];

export const recentPath = (folder: string): string => resolve(folder, 'turnwise.recent');

const baseOf = (rows: Rows) => checksumOf([...rows].sort().join('\n'));

/** Most of a changed row is as it was, and so deflates to almost nothing against its old text. */
const against = (rows: Rows, keys: string[]) => ({
  dictionary: Buffer.from(JSON.stringify(keys.map((key) => rows.get(key)))),
});

function decoded(slot: Buffer): (Heading & { packed: Buffer }) | undefined {
  const body = slot.subarray(CHECKSUM_BYTES);
  if (slot.toString('latin1', 0, CHECKSUM_BYTES) !== checksumOf(body)) return undefined;
  const end = body.indexOf('\n');
  return { ...(JSON.parse(body.toString('utf8', 0, end)) as Heading), packed: body.subarray(end + 1) };
}

function newestSlot(folder: string): ReturnType<typeof decoded> {
  if (!existsSync(recentPath(folder))) return undefined;
  const bytes = readFileSync(recentPath(folder));
  const slots = [bytes.subarray(0, SLOT_BYTES), bytes.subarray(SLOT_BYTES)];
  const [newest] = slots.flatMap((slot) => decoded(slot) ?? []).sort((a, b) => b.sequence - a.sequence);
  if (newest || slots.some((slot) => slot.equals(EMPTY_SLOT))) return newest;
  throw new Damage('turnwise.recent cannot be read');
}

/** What has changed since the database held these rows, if anything has. */
export function readRecent(folder: string, rows: Rows): Changes | undefined {
  const slot = newestSlot(folder);
  if (slot?.base !== baseOf(rows)) return undefined;
  const [texts, letters] = JSON.parse(inflateRawSync(slot.packed, against(rows, slot.keys)).toString()) as Values;
  return { rows: new Map(slot.keys.map((key, index) => [key, texts[index] ?? ''])), letters: new Map(letters) };
}

/** Its blocks are all written now, so that later writes need no room on the disk and change no metadata. */
export function createRecent(folder: string): void {
  const draft = `${recentPath(folder)}.new`;
  writeSynced(draft, 'w', [EMPTY_SLOT, EMPTY_SLOT], 0);
  renameSync(draft, recentPath(folder));
  syncFolder(folder);
}

function writeSynced(path: string, flags: string, slots: Buffer[], firstSlot: number): void {
  const handle = openSync(path, flags);
  try {
    for (const [index, slot] of slots.entries()) {
      if (writeSync(handle, slot, 0, SLOT_BYTES, (firstSlot + index) * SLOT_BYTES) < SLOT_BYTES)
        throw new Error('a write was cut short');
    }
    fdatasyncSync(handle);
  } finally {
    closeSync(handle);
  }
}

export class RecentWriter {
  readonly #path: string;
  #sequence: number;

  constructor(folder: string) {
    this.#path = recentPath(folder);
    this.#sequence = newestSlot(folder)?.sequence ?? 0;
  }

  /** True when the changes to `rows` are on the disk, and false if they do not fit. */
  write(rows: Rows, changes: Changes): boolean {
    const heading: Heading = { sequence: this.#sequence + 1, base: baseOf(rows), keys: [...changes.rows.keys()] };
    const values: Values = [[...changes.rows.values()], [...changes.letters]];
    const packed = deflateRawSync(JSON.stringify(values), against(rows, heading.keys));
    const body = Buffer.concat([Buffer.from(`${JSON.stringify(heading)}\n`), packed]);
    if (CHECKSUM_BYTES + body.length > SLOT_BYTES) return false;
    const slot = Buffer.alloc(SLOT_BYTES);
    body.copy(slot, CHECKSUM_BYTES);
    slot.write(checksumOf(slot.subarray(CHECKSUM_BYTES)), 'latin1');
    writeSynced(this.#path, 'r+', [slot], heading.sequence % 2);
    this.#sequence = heading.sequence;
    return true;
  }
}
