// Chooses where a batch goes: to the recent file if it can, and otherwise to the database, with all that went there.
import { randomUUID } from 'node:crypto';
import { type Database, hasDatabase } from './database.ts';
import { RecentWriter, readRecent } from './recent.ts';
import type { Batch, Letter } from './records.ts';
import { type Changes, type Rows, rowsOf } from './rows.ts';
import { addHistory, readOutbox, readRows, removeRequest, writeChanges } from './tables.ts';

/** Five minutes of cutting. The database alone is never further behind than that. */
const MOST_RECENT_WRITES = 400;
/** Differs after each transaction, so that old changes cannot fit rows that have come back to what they were. */
const GENERATION = 'store\ngeneration';

const NO_CHANGES: Changes = { rows: new Map(), letters: new Map() };

export class Ledger {
  readonly #folder: string;
  readonly #database: Database;
  readonly #writer: RecentWriter;
  /** As the database has them. */
  #rows: Rows;
  #recent: Changes;
  #recentWrites = 0;

  constructor(folder: string, database: Database) {
    this.#folder = folder;
    this.#database = database;
    this.#rows = readRows(database);
    this.#recent = readRecent(folder, this.#rows) ?? NO_CHANGES;
    this.#writer = new RecentWriter(folder);
  }

  /** Oldest first. */
  outbox(): Letter[] {
    const stored = readOutbox(this.#database).map(({ number, payload }) => [number, payload] as const);
    return [...new Map([...stored, ...this.#recent.letters])]
      .flatMap(([number, payload]) => (payload === null ? [] : { number, payload }))
      .sort((a, b) => a.number - b.number);
  }

  /** All of the batch is on the disk when this returns, but for the learned values whose keys it gives. */
  write(batch: Batch): string[] {
    const { rows, skipped } = rowsOf(batch);
    const recent = this.#recent;
    const changed = [...rows].filter(([name, json]) => json !== (recent.rows.get(name) ?? this.#rows.get(name)));
    const letters = [
      ...(batch.outbox?.removed ?? []).map(({ number }) => [number, null] as const),
      ...(batch.outbox?.added ?? []).map(({ number, payload }) => [number, payload] as const),
    ];
    const changes = { rows: new Map([...recent.rows, ...changed]), letters: new Map([...recent.letters, ...letters]) };
    if (batch.history.length + batch.doneRequestIds.length > 0) this.#commit(changes, batch);
    else if (changed.length + letters.length > 0 && !this.#writeRecent(changes)) this.#commit(changes);
    return skipped;
  }

  /** Leaves the database whole by itself. */
  settle(): void {
    if (this.#recent !== NO_CHANGES) this.#commit(this.#recent);
  }

  /** Whatever keeps it from the recent file, the database then takes the changes or names the fault. */
  #writeRecent(changes: Changes): boolean {
    if (++this.#recentWrites > MOST_RECENT_WRITES || !hasDatabase(this.#folder)) return false;
    try {
      if (!this.#writer.write(this.#rows, changes)) return false;
    } catch {
      return false;
    }
    this.#recent = changes;
    return true;
  }

  #commit({ rows, letters }: Changes, batch?: Batch): void {
    const database = this.#database;
    // A transaction that fails may still have landed, and then only another can follow it.
    this.#recentWrites = MOST_RECENT_WRITES;
    const written = new Map(rows).set(GENERATION, JSON.stringify(randomUUID()));
    database.transaction(() => {
      writeChanges(database, { rows: written, letters });
      for (const entry of batch?.history ?? []) addHistory(database, entry);
      for (const id of batch?.doneRequestIds ?? []) removeRequest(database, id);
    });
    this.#rows = new Map([...this.#rows, ...written]);
    [this.#recent, this.#recentWrites] = [NO_CHANGES, 0];
  }
}
