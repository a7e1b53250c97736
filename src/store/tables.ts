// Records to and from the tables. Whoever calls a function that writes holds a transaction.
import { checksumOf } from './checksum.ts';
import type { Database } from './database.ts';
import { Damage } from './faults.ts';
import { readRecent } from './recent.ts';
import {
  HISTORY_LENGTHS,
  type HistoryEntry,
  type HistoryType,
  type Letter,
  type Present,
  type ToolRequest,
  type WaitingRequest,
} from './records.ts';
import { type Changes, parsed, presentOf, type Rows } from './rows.ts';

type PresentRow = { kind: string; key: string; json: string; checksum: string };

/** SQLite notices a broken page, but not a changed digit, so each row has a checksum. */
export function readRows(database: Database): Rows {
  const rows = database.all<PresentRow>('SELECT kind, key, json, checksum FROM present');
  if (rows.some(({ kind, key, json, checksum }) => checksum !== checksumOf(`${kind}\n${key}\n${json}`))) {
    throw new Damage('a record does not match its checksum');
  }
  return new Map(rows.map(({ kind, key, json }) => [`${kind}\n${key}`, json]));
}

/** The database's rows, brought up to date from the folder's recent file. */
export function readPresent(database: Database, folder: string): Present {
  const rows = readRows(database);
  return presentOf(new Map([...rows, ...(readRecent(folder, rows)?.rows ?? [])]));
}

export function writeChanges(database: Database, { rows, letters }: Changes): void {
  for (const [name, json] of rows) {
    const [kind = '', key = ''] = name.split('\n');
    database.run(
      'INSERT INTO present VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET json = excluded.json, checksum = excluded.checksum',
      kind,
      key,
      json,
      checksumOf(`${name}\n${json}`),
    );
  }
  for (const [number, payload] of letters) {
    if (payload === null) database.run('DELETE FROM outbox WHERE number = ?', number);
    else database.run('INSERT OR REPLACE INTO outbox VALUES (?, ?)', number, payload);
  }
}

export function addHistory(database: Database, entry: HistoryEntry): void {
  const last = '(SELECT coalesce(max(number), 0) FROM history WHERE type = ?1)';
  database.run(`INSERT INTO history VALUES (?1, ${last} + 1, ?2)`, entry.type, JSON.stringify(entry));
  database.run(
    `DELETE FROM history WHERE type = ?1 AND number <= ${last} - ?2`,
    entry.type,
    HISTORY_LENGTHS[entry.type],
  );
}

/** The latest `count`, oldest first. */
export const readHistory = <Type extends HistoryType>(database: Database, type: Type, count: number) =>
  database
    .all<{ json: string }>('SELECT json FROM history WHERE type = ? ORDER BY number DESC LIMIT ?', type, count)
    .map(({ json }) => parsed<HistoryEntry<Type>>(json))
    .reverse();

export function readOutbox(database: Database): Letter[] {
  const letters = database.all<Letter>('SELECT number, json AS payload FROM outbox ORDER BY number');
  for (const { payload } of letters) parsed(payload);
  return letters;
}

export const addRequest = (database: Database, request: ToolRequest): void =>
  database.run('INSERT INTO requests (json) VALUES (?)', JSON.stringify(request));

export const removeRequest = (database: Database, id: number): void =>
  database.run('DELETE FROM requests WHERE id = ?', id);

export const readRequests = (database: Database): WaitingRequest[] =>
  database
    .all<{ id: number; json: string }>('SELECT id, json FROM requests ORDER BY id')
    .map(({ id, json }) => ({ id, request: parsed<ToolRequest>(json) }));
