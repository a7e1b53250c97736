// The daemon's side of the state folder, as its worker thread runs it.
import { existsSync, mkdirSync } from 'node:fs';
import { InputError } from '../config/input-error.ts';
import { checkIntegrity, createDatabase, type Database, databasePath, hasDatabase, openDatabase } from './database.ts';
import { faultMessage, isDamage } from './faults.ts';
import { Ledger } from './ledger.ts';
import { lockFolder } from './lock.ts';
import { createRecent, recentPath } from './recent.ts';
import {
  AFTER_LOSS,
  type Batch,
  COMMANDS_RECALLED,
  type CommandRecord,
  type Letter,
  NOTHING_STORED,
  type Present,
  type WaitingRequest,
} from './records.ts';
import { presentOf, rowsOf } from './rows.ts';
import { readHistory, readPresent, readRequests, readRows, writeChanges } from './tables.ts';

export interface Outcome {
  fault?: string;
  /** Those that wait in the store. Absent if the call failed, in which case nothing was written. */
  requests?: WaitingRequest[];
}

export interface Opened extends Outcome {
  /** Absent if there is or was a store, and its wear could not be read. */
  present?: Present;
  outbox?: Letter[];
  commands?: CommandRecord[];
  /** The daemon must not start. */
  refusal?: string;
}

export class Keeper {
  readonly #folder: string;
  #unlock: (() => void) | undefined;
  #database: Database | undefined;
  #ledger: Ledger | undefined;
  /** A fault after which nothing is written until the daemon is started again. */
  #lastingFault: string | undefined;

  constructor(folder: string) {
    this.#folder = folder;
  }

  open(): Opened {
    let present: Present | undefined;
    try {
      const database = this.#attach();
      // Read before the check, because wear from the sound part of a damaged store is better than none.
      present = presentOf(readRows(database));
      // The rows alone stand if it is the recent file that is damaged.
      present = readPresent(database, this.#folder);
      checkIntegrity(database);
      this.#ledger = new Ledger(this.#folder, database);
      const commands = readHistory(database, 'command', COMMANDS_RECALLED);
      return { present, requests: readRequests(database), outbox: this.#ledger.outbox(), commands };
    } catch (error) {
      if (error instanceof InputError) return { refusal: error.message };
      const fault = faultMessage(this.#folder, error);
      // The daemon goes on with edges that it has assumed, and those must never replace wear that it failed to read.
      if (isDamage(error)) this.#lastingFault = fault;
      else if (hasDatabase(this.#folder)) this.#lastingFault = `${fault} Then start the daemon again.`;
      if (!hasDatabase(this.#folder) && !this.#hadStore()) present = NOTHING_STORED;
      return { present, fault: this.#lastingFault ?? fault };
    }
  }

  write(batch: Batch): Outcome {
    const retryFault = this.#database || this.#lastingFault ? undefined : this.#retryOpen();
    const [database, ledger] = [this.#database, this.#ledger];
    if (this.#lastingFault || !database || !ledger) return { fault: this.#lastingFault ?? retryFault };
    try {
      // Before the write, since a failure after it would have the batch written twice.
      const requests = readRequests(database).filter(({ id }) => !batch.doneRequestIds.includes(id));
      const skipped = ledger.write(batch).join(', ');
      const fault = skipped
        ? `The learned ${skipped} is not a finite number, so the store keeps the last good value.`
        : undefined;
      return { fault, requests };
    } catch (error) {
      const fault = faultMessage(this.#folder, error);
      if (isDamage(error)) this.#lastingFault = fault;
      return { fault };
    }
  }

  close(): void {
    try {
      if (!this.#lastingFault) this.#ledger?.settle();
    } catch {
      // Nothing is lost: the recent file still has the changes.
    }
    this.#database?.close();
    this.#unlock?.();
  }

  /** A full disk must not keep wear from being read. Without the file, every write goes to the database. */
  #createRecent(): void {
    try {
      createRecent(this.#folder);
    } catch {}
  }

  /** A database that has been moved away or deleted leaves these behind. */
  #hadStore(): boolean {
    return [recentPath(this.#folder), `${databasePath(this.#folder)}-journal`].some((path) => existsSync(path));
  }

  /** For a store that could not be created. One that has turned up since holds wear that the daemon has not read. */
  #retryOpen(): string | undefined {
    if (hasDatabase(this.#folder)) {
      this.#lastingFault = `The store in ${this.#folder} was not there at the start. Wear is not being saved. Start the daemon again.`;
      return this.#lastingFault;
    }
    const { fault, refusal } = this.open();
    return fault ?? refusal;
  }

  #attach(): Database {
    makeFolder(this.#folder);
    this.#unlock ??= lockFolder(this.#folder);
    const isNew = !hasDatabase(this.#folder);
    if (isNew) {
      const { rows } = rowsOf(this.#hadStore() ? AFTER_LOSS : NOTHING_STORED);
      createDatabase(this.#folder, (database) => writeChanges(database, { rows, letters: new Map() }));
    }
    if (isNew || !existsSync(recentPath(this.#folder))) this.#createRecent();
    this.#database = openDatabase(this.#folder);
    return this.#database;
  }
}

/** A wrong path is the user's to correct before the daemon starts. A failing disk is an alarm. */
function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (!['EEXIST', 'ENOTDIR', 'ENOENT', 'EACCES', 'EPERM'].includes(code)) throw error;
    const cause = code === 'EEXIST' || code === 'ENOTDIR' ? 'a file is in the way' : 'this user may not create it';
    throw new InputError(
      `Cannot make the state folder ${folder}: ${cause}. Give --state a folder that this user may write to.`,
    );
  }
}
