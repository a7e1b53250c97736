// The SQLite file. Every call here waits for the disk, so the daemon makes them on a worker thread.
import { closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import Sqlite from 'libsql';
import { InputError } from '../config/input-error.ts';
import { Damage } from './faults.ts';
import { MIGRATIONS } from './schema.ts';

const MAX_PAGES = 8192; // of 4 kB: 32 MB
const BUSY_TIMEOUT_MS = 3000;

/** Absolute, since libsql takes a name that starts with file: or http: for a URL. */
export const databasePath = (folder: string): string => resolve(folder, 'turnwise.db');

export class Database {
  readonly #sqlite: Sqlite.Database;
  readonly #statements = new Map<string, Sqlite.Statement<[unknown[]]>>();

  constructor(path: string) {
    this.#sqlite = new Sqlite(path);
    this.#sqlite.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
  }

  exec(sql: string): void {
    this.#sqlite.exec(sql);
  }

  run(sql: string, ...values: (string | number)[]): void {
    this.#using(sql, (statement) => statement.run(values));
  }

  all<Row>(sql: string, ...values: (string | number)[]): Row[] {
    return this.#using(sql, (statement) => statement.all(values) as Row[]);
  }

  /** All of `work` or none of it, and on the disk when this returns. */
  transaction<Result>(work: () => Result, mode: 'IMMEDIATE' | 'DEFERRED' = 'IMMEDIATE'): Result {
    this.exec(`BEGIN ${mode}`);
    try {
      const result = work();
      this.exec('COMMIT');
      return result;
    } catch (error) {
      // SQLite rolls back by itself on a full disk, where libsql's own wrapper would hide the cause behind a second error.
      if (this.#sqlite.inTransaction) this.exec('ROLLBACK');
      throw error;
    }
  }

  close(): void {
    this.#statements.clear();
    this.#sqlite.close();
  }

  /** libsql frees a statement only when it is garbage-collected, so each is prepared once, and again after an error. */
  #using<Result>(sql: string, use: (statement: Sqlite.Statement<[unknown[]]>) => Result): Result {
    const statement = this.#statements.get(sql) ?? this.#sqlite.prepare<[unknown[]]>(sql);
    this.#statements.delete(sql);
    const result = use(statement);
    this.#statements.set(sql, statement);
    return result;
  }
}

/** Made under another name first, so that a store with no tables is always a damaged one and never a new one. */
export function createDatabase(folder: string, fill: (database: Database) => void): void {
  const draft = join(resolve(folder), 'turnwise.new');
  for (const stale of [draft, `${draft}-journal`]) rmSync(stale, { force: true });
  const database = new Database(draft);
  try {
    migrate(database, MIGRATIONS);
    database.transaction(() => fill(database));
  } finally {
    database.close();
  }
  // An old journal would be played back into the new store. It goes last, since it may be the only sign of a lost one.
  rmSync(`${databasePath(folder)}-journal`, { force: true });
  renameSync(draft, databasePath(folder));
  syncFolder(folder);
}

export function syncFolder(folder: string): void {
  const handle = openSync(folder, 'r');
  try {
    fsyncSync(handle);
  } finally {
    closeSync(handle);
  }
}

export const hasDatabase = (folder: string): boolean => existsSync(databasePath(folder));

/** Opens a store that exists, and brings it up to this release's version. */
export function openDatabase(folder: string, migrations = MIGRATIONS): Database {
  const database = new Database(databasePath(folder));
  try {
    const version = versionOf(database);
    if (version < 1) throw new Damage('it is empty, or is not a Turnwise store');
    if (version > migrations.length) {
      throw new InputError(
        `The store in ${folder} has version ${version}, and this Turnwise knows only up to ${migrations.length}. ` +
          'Use the newer Turnwise that wrote it, or give --state another folder.',
      );
    }
    // A rollback journal, unlike a write-ahead log, leaves a store that can still be read when the disk is full.
    database.exec(`PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = FULL; PRAGMA max_page_count = ${MAX_PAGES}`);
    if (version < migrations.length) migrate(database, migrations);
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

export function checkIntegrity(database: Database): void {
  const [result] = database.all<{ quick_check: string }>('PRAGMA quick_check(1)');
  if (result?.quick_check !== 'ok') throw new Damage("it fails SQLite's integrity check");
}

const versionOf = (database: Database): number =>
  database.all<{ user_version: number }>('PRAGMA user_version')[0]?.user_version ?? 0;

function migrate(database: Database, migrations: readonly string[]): void {
  database.transaction(() => {
    for (const sql of migrations.slice(versionOf(database))) database.exec(sql);
    database.exec(`PRAGMA user_version = ${migrations.length}`);
  });
}
