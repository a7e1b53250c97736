// What can go wrong with the store, and what to do about it.

/** The store opens, but what it holds is not what was written. */
export class Damage extends Error {}

const codeOf = (error: unknown): string => String((error as { code?: unknown }).code ?? '');

export const isDamage = (error: unknown): boolean =>
  error instanceof Damage || /^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error));

export const isBusy = (error: unknown): boolean => codeOf(error).startsWith('SQLITE_BUSY');

export function faultMessage(folder: string, error: unknown): string {
  const store = `The store in ${folder}`;
  const detail = error instanceof Error ? error.message : String(error);
  if (isDamage(error)) {
    return (
      `${store} is damaged (${detail}) and has been left as it is. Wear is not being saved and may be underestimated. ` +
      'Stop the daemon and restore the folder from a copy, or move turnwise.db out of it and then measure or change every edge.'
    );
  }
  const unsaved = 'Wear is not being saved.';
  if (/^(SQLITE_FULL|ENOSPC|EDQUOT)/.test(codeOf(error))) {
    return `${store} cannot be written: the disk is full, or the store is at its size limit. ${unsaved} Free some space.`;
  }
  if (isBusy(error)) return `${store} is locked by another program. ${unsaved} Close that program.`;
  return `${store} cannot be used (${detail}). ${unsaved} Check the disk, and that this user may write to the folder.`;
}
