// What must outlive a power cut, as the daemon sees it. Nothing here waits for the disk on the control thread.
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../config/input-error.ts';
import type { Outcome } from './keeper.ts';
import {
  AFTER_LOSS,
  type CommandRecord,
  type Happening,
  isKept,
  type Letter,
  type Present,
  type ToolRequest,
  type WaitingRequest,
} from './records.ts';
import { StoreThread } from './thread.ts';
import { Unsaved } from './unsaved.ts';

export type { Present, StoredEdge, ToolRequest } from './records.ts';

/** Leaves a quarter of a second for the write, if wear is to be on the disk within one. */
export const WRITE_PERIOD_MS = 750;
/** A write that takes longer is a fault, and a stop does not wait for it. */
const STUCK_AFTER_MS = 5000;

export interface StoreOptions {
  /** Called when a fault begins or changes, which may be before `openStore` resolves, and with undefined when it ends. */
  onFault(message: string | undefined): void;
  /** Milliseconds since 1970, to date the history. */
  now?: () => number;
}

export interface Store {
  /** As found at start-up, with all that has been saved since. */
  readonly stored: Present;
  /** The latest commands of earlier runs, oldest first. */
  readonly pastCommands: readonly CommandRecord[];
  /** Starts with the events that earlier runs could not deliver. Each write makes the disk match this set. */
  readonly outbox: Set<Letter>;
  /**
   * For every step, with the state after the step and its events. They are written together within a second, or at
   * once after an event or a request. Tools and keys that are left out keep their values. The values are held,
   * not copied, so they must not be changed afterwards.
   */
  save(present: Present, events?: readonly Happening[]): void;
  /**
   * What `turnwise tools` has asked for, oldest first, including anything from before start-up. The next `save` must
   * show its effect, and for a reset carry the `edgeChange` that retires the old edge. Until that is on the disk, a
   * request comes again after a restart. Those for tools that `knowsTool` denies wait for a job that has the tool.
   */
  takeRequests(knowsTool?: (toolNumber: number) => boolean): ToolRequest[];
  /** Writes now. True once everything saved so far is on the disk, false on a fault. */
  flush(): Promise<boolean>;
  close(): Promise<void>;
}

/** Throws InputError if another daemon has the folder, a newer release wrote it, or it cannot be made. */
export async function openStore(folder: string, { onFault, now = Date.now }: StoreOptions): Promise<Store> {
  const thread = new StoreThread(folder);
  const opened = await thread.opened;
  if (opened.refusal) {
    await thread.close();
    throw new InputError(opened.refusal);
  }

  const unsaved = new Unsaved(opened.outbox);
  let waiting: WaitingRequest[] = [];
  /** Requests that were handed out and are still in the store. */
  let taken = new Set<number>();
  let takenSinceSave: number[] = [];
  let fault: string | undefined;

  function note(outcome: Outcome): void {
    if (outcome.requests) {
      waiting = outcome.requests;
      taken = new Set(waiting.map(({ id }) => id).filter((id) => taken.has(id)));
    }
    if (outcome.fault === fault) return;
    fault = outcome.fault;
    onFault(fault);
  }

  async function write(): Promise<boolean> {
    const batch = unsaved.batch();
    const slow = `The store in ${folder} has not finished a write in ${STUCK_AFTER_MS / 1000} s. Wear is not being saved. Check the disk.`;
    const stuck = setTimeout(() => note({ fault: slow }), STUCK_AFTER_MS).unref();
    const outcome = await thread.write(batch);
    clearTimeout(stuck);
    if (outcome.requests) unsaved.written(batch);
    note(outcome);
    return !outcome.fault;
  }

  // One write is under way and at most one waits behind it, however slow the disk is.
  let latest = Promise.resolve(true);
  let isQueued = false;
  let closed: Promise<void> | undefined;
  function flush(): Promise<boolean> {
    if (isQueued || closed) return latest;
    isQueued = true;
    latest = latest.then(() => {
      isQueued = false;
      return write();
    });
    return latest;
  }

  note(opened);
  const timer = setInterval(flush, WRITE_PERIOD_MS).unref();

  async function close(): Promise<void> {
    clearInterval(timer);
    const tooLate = sleep(STUCK_AFTER_MS, 'stuck', { ref: false });
    if ((await Promise.race([flush(), tooLate])) === 'stuck') thread.abandon();
    else await thread.close();
  }

  return {
    get stored() {
      return unsaved.over(opened.present ?? AFTER_LOSS);
    },
    pastCommands: opened.commands ?? [],
    outbox: unsaved.outbox,
    save(present, events = []) {
      unsaved.setPresent(present);
      for (const event of events) if (isKept(event)) unsaved.add({ timestampMs: Math.round(now()), ...event });
      if (takenSinceSave.length === 0 && events.length === 0) return;
      for (const id of takenSinceSave) unsaved.markDone(id);
      takenSinceSave = [];
      setImmediate(flush);
    },
    takeRequests(knowsTool = () => true) {
      const ready = waiting.filter(({ id, request }) => !taken.has(id) && knowsTool(request.toolNumber));
      for (const { id } of ready) {
        taken.add(id);
        takenSinceSave.push(id);
      }
      return ready.map(({ request }) => request);
    },
    flush,
    close: () => (closed ??= close()),
  };
}
