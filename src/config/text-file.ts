// The one place where a user's file becomes text.
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { decoderFor, notText, UNREAD, UNREAD_LETTERS } from './encoding.ts';
import { fileError, InputError } from './input-error.ts';

const BYTES_PER_MB = 1024 * 1024;
export const PIECE_BYTES = 64 * 1024;
/** How long a named pipe may be without a writer, and how often it is asked. */
const PIPE = { waitMs: 1000, everyMs: 10 };

/** A CR at the very end is left, since its LF may come with the next piece. */
export const withPlainLineEnds = (text: string): string => text.replace(/\r{1,2}\n|\r(?!\r?$)/g, '\n');

/** Such lines come along with an example that is copied from a manual. */
export const CODE_FENCE = /^```\w* *$/gm;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file; check its name and folder',
  ENOTDIR: 'there is no such file; check its name and folder',
  EISDIR: 'is a folder; name a file in it',
  EACCES: 'this user may not read it; check its permissions',
};

export function unreadable(path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new InputError(`${path}: ${CAUSES[code] ?? `cannot be read (${message})`}`);
}

/** Undefined if a pipe's writer has nothing to give yet. */
function readPiece(file: number): Buffer | undefined {
  const piece = Buffer.allocUnsafe(PIECE_BYTES);
  try {
    return piece.subarray(0, readSync(file, piece));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return undefined;
    throw error;
  }
}

/** A file's bytes, and last an empty piece. */
export function* piecesOf(path: string): Generator<Buffer> {
  let file: number | undefined;
  try {
    // Opened in the usual way, a named pipe with no writer would block for ever.
    file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    let awaitsWriter = fstatSync(file).isFIFO();
    for (let waitedMs = 0; ; ) {
      const piece = readPiece(file);
      awaitsWriter &&= piece?.length === 0;
      if (piece && !awaitsWriter) {
        yield piece;
        if (piece.length === 0) return;
      } else if (awaitsWriter && waitedMs >= PIPE.waitMs) {
        throw new InputError(`${path}: is a pipe that nothing is written to; name a file`);
      } else {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PIPE.everyMs);
        waitedMs += PIPE.everyMs;
      }
    }
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** A file's text with \n line ends, whichever way it was saved. The caller must refuse any UNREAD that it would use. */
export function readMarkedText(path: string, limitMb = 16): string {
  const pieces: Buffer[] = [];
  let total = 0;
  // Counted as it comes, because a pipe has no size to ask for.
  for (const piece of piecesOf(path)) {
    total += piece.length;
    if (total > limitMb * BYTES_PER_MB)
      throw new InputError(`${path}: is over the limit of ${limitMb} MB; check that it is the right file, or split it`);
    pieces.push(Buffer.from(piece));
  }
  const bytes = Buffer.concat(pieces);
  const decode = decoderFor(path, bytes);
  const text = decode(bytes) + decode(Buffer.alloc(0));
  if (text.includes('\0')) throw notText(path);
  // A fence's line stays, to keep the count.
  return withPlainLineEnds(text).replaceAll('\r', '\n').replace(CODE_FENCE, '');
}

/** For a file in which every letter counts. */
export function readTextFile(path: string, limitMb?: number): string {
  const text = readMarkedText(path, limitMb);
  const at = text.indexOf(UNREAD);
  if (at >= 0) throw fileError(path, [{ line: text.slice(0, at).split('\n').length, message: UNREAD_LETTERS }]);
  return text;
}
