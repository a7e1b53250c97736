import { createHash, timingSafeEqual } from 'node:crypto';

const digest = (text: string | Buffer = '') => createHash('sha256').update(text).digest();

/** Digests have one length, so the time that this takes tells nothing of how near a guess was. */
export const isSecret = (given: string | Buffer | undefined, secret: string | undefined): boolean =>
  timingSafeEqual(digest(given), digest(secret));
