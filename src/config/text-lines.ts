// The lines of a file of any size, such as a log, a piece of the file at a time.
import { statSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { decoderFor, utf16Order } from './encoding.ts';
import { InputError } from './input-error.ts';
import { CODE_FENCE, PIECE_BYTES, piecesOf, unreadable, withPlainLineEnds } from './text-file.ts';

export interface Line {
  number: number;
  /** Trimmed of nothing but its line end, and never blank. */
  text: string;
}

/** Told how much of the file has been read, from 0 to 1. */
export type OnProgress = (share: number) => void;

const LONGEST_LINE = 1_000_000;
/** Enough to show a log's kind, its header, its decimal mark and its dates. */
const HEAD = { lines: 1000, characters: 2 * LONGEST_LINE };

/** The first piece, cut where it cannot split a letter, and without the zeros that a power cut leaves at the end. */
function wholeLetters(piece: Buffer): Buffer {
  const end = piece.length < PIECE_BYTES ? piece.findLastIndex((byte) => byte !== 0) : piece.lastIndexOf('\n');
  const text = end < 0 ? piece : piece.subarray(0, end + 1);
  return utf16Order(text) ? piece.subarray(0, text.length + (text.length % 2)) : text;
}

function sizeOf(path: string): number {
  try {
    const stats = statSync(path);
    if (stats.isFile() || stats.isDirectory()) return stats.size;
    throw new InputError(`${path}: is a pipe or a device, and a log is read more than once; save it to a file`);
  } catch (error) {
    throw unreadable(path, error);
  }
}

export function* linesOf(path: string, onProgress?: OnProgress): Generator<Line> {
  const size = sizeOf(path);
  let decode: ((piece: Buffer) => string) | undefined;
  let [number, position, rest] = [0, 0, ''];
  for (const piece of piecesOf(path)) {
    position += piece.length;
    decode ??= decoderFor(path, wholeLetters(piece));
    // A power cut leaves zeros, and the logger may have gone on after them.
    const fresh = piece.length === 0 ? '\n' : decode(piece).replaceAll('\0', '');
    const texts = withPlainLineEnds(rest + fresh).split('\n');
    rest = texts.pop() ?? '';
    for (const line of texts) {
      number++;
      // A log that was captured from a terminal has its colours.
      const text = line.includes('\x1b') ? stripVTControlCharacters(line) : line;
      if (text.trim() !== '' && !(text[0] === '`' && text.match(CODE_FENCE))) yield { number, text };
    }
    if (rest.length > LONGEST_LINE)
      throw new InputError(`${path}:${number + 1}: is over ${LONGEST_LINE} characters long; check that this is a log`);
    onProgress?.(Math.min(1, position / size));
  }
}

export function firstLines(path: string): Line[] {
  const lines: Line[] = [];
  let characters = 0;
  for (const line of linesOf(path)) {
    characters += line.text.length;
    if (lines.push(line) >= HEAD.lines || characters > HEAD.characters) break;
  }
  return lines;
}
