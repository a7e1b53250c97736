import { createHash } from 'node:crypto';

/** Stores and recordings hold these, so the formula must never change. */
export const checksumOf = (data: string | Buffer): string =>
  createHash('sha256').update(data).digest('hex').slice(0, 16);
