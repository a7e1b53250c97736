// Works out how a file's bytes spell its text.
import { isUtf8 } from 'node:buffer';
import { codePageOf } from './code-page.ts';
import { InputError } from './input-error.ts';

const SAVE_AS_UTF8 = 'save the file as UTF-8';

/**
 * Stands for a letter that could not be read. In a comment or an unused column it does no harm, so it is refused only
 * where it would be used. Unicode keeps this code point for a program's own use.
 */
export const UNREAD = '\ufdd0';
export const UNREAD_LETTERS = `has letters that are not clearly UTF-8, Windows-1251 or Windows-1252; ${SAVE_AS_UTF8}`;

const NOT_TEXT: [start: string, message: string][] = [
  ['PK\x03\x04', 'is a workbook or a zip archive, not text; save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'is an Office document, not text; save the sheet as CSV'],
  ['\x1f\x8b', 'is compressed; unpack it with gunzip'],
  ['{\\rtf', 'is rich text; save it as plain text'],
  ['\xff\xfe\0\0', `is UTF-32; ${SAVE_AS_UTF8}`],
  ['\0\0\xfe\xff', `is UTF-32; ${SAVE_AS_UTF8}`],
];

export const notText = (path: string): InputError =>
  new InputError(`${path}: is binary or damaged, not text; check that it is the right file`);

/** Turns a file into text, piece after piece. `sample` is the file or its first lines, and `path` is for messages. */
export function decoderFor(path: string, sample: Buffer): (piece: Buffer) => string {
  const start = sample.toString('latin1', 0, 8);
  const [, kind] = NOT_TEXT.find(([mark]) => start.startsWith(mark)) ?? [];
  if (kind) throw new InputError(`${path}: ${kind}`);

  const utf16 = utf16Order(sample);
  const plain = utf16 ? new TextDecoder(utf16).decode(sample) : sample.toString('latin1');
  // biome-ignore lint/suspicious/noControlCharactersInRegex: text has none of these, and binary data is full of them
  if (/[\x01-\x08]/.test(plain) || (utf16 && sample.length % 2 === 1)) throw notText(path);

  const { name, unread } = utf16 ? { name: utf16, unread: undefined } : byteEncoding(sample);
  const decoder = new TextDecoder(name);
  return (piece) => {
    // Unless it is streaming, Node.js 20 reads Windows-1252 as Latin-1, which has no € and no dashes.
    const text = decoder.decode(piece, { stream: piece.length > 0 });
    // Files that were joined have a byte-order mark each, and DOS programs end a file with Ctrl-Z.
    // biome-ignore lint/suspicious/noControlCharactersInRegex: that is Ctrl-Z
    return (unread ? text.replace(unread, UNREAD) : text).replace(/[\ufeff\x1a]/g, '');
  };
}

export function utf16Order(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark: the high byte of every digit, space and Latin letter is zero.
  const sample = bytes.subarray(0, 4096);
  const zeros = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < sample.length / 16) return undefined;
  if (odd > 10 * even) return 'utf-16le';
  return even > 10 * odd ? 'utf-16be' : undefined;
}

/** `unread` matches what is not to be believed in the decoded text. */
function byteEncoding(bytes: Buffer): { name: string; unread?: RegExp } {
  if (isUtf8(bytes)) return { name: 'utf-8' };
  const asUtf8 = bytes.toString('utf8');
  const count = (pattern: RegExp) => asUtf8.length - asUtf8.replace(pattern, '').length;
  // UTF-8 with a line pasted in from elsewhere, or another encoding that happens to look much like it.
  if (asUtf8.startsWith('\ufeff') || count(/[\x80-\ufffc]+/g) > count(/\ufffd+/g))
    return { name: 'utf-8', unread: /\ufffd/g };
  const unread = /[^\p{ASCII}]/gu;
  if (isShiftJis(bytes)) return { name: 'shift_jis', unread };
  const page = codePageOf(bytes);
  return page ? { name: page } : { name: 'utf-8', unread };
}

/**
 * The second byte of its letters may be a | or a \, which must not be taken for one. The first is mostly where Windows
 * has its quotes and dashes, and those seldom come every other byte.
 */
const isShiftJis = (bytes: Buffer): boolean =>
  /([\x81-\x9f][\x40-\xfc]){2}/.test(bytes.toString('latin1')) &&
  !new TextDecoder('shift_jis').decode(bytes).includes('\ufffd');
