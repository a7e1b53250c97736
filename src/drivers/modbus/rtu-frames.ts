// Finds RTU frames by their length and CRC. Adapters and converters move the silences that should part them.
import crc16 from 'modbus-serial/utils/crc16.js';

const CRC_BYTES = 2;
const MAX_FRAME_BYTES = 256;

export function withCrc(bytes: Buffer): Buffer {
  const frame = Buffer.concat([bytes], bytes.length + CRC_BYTES);
  frame.writeUInt16LE(crc16(bytes), bytes.length);
  return frame;
}

export const hasGoodCrc = (frame: Buffer): boolean =>
  frame.length >= 4 && frame.readUInt16LE(frame.length - CRC_BYTES) === crc16(frame.subarray(0, -CRC_BYTES));

/** The length of the frame that `bytes` would begin; undefined if they begin none, or are too few to tell. */
type FrameLength = (bytes: Buffer) => number | undefined;

export const isRead = (code = 0): boolean => code >= 1 && code <= 4;

export const replyLength: FrameLength = ([, code = 0, byteCount]) => {
  if (isRead(code)) return byteCount && 5 + byteCount;
  if (code > 0x80) return 5;
  return [5, 6, 15, 16].includes(code) ? 8 : undefined;
};

export const requestLength: FrameLength = (bytes) => {
  const [, code = 0, , , , , byteCount] = bytes;
  if (code === 15 || code === 16) return byteCount && 9 + byteCount;
  return code >= 1 && code <= 6 ? 8 : undefined;
};

export class FrameScanner {
  readonly #lengthOf: FrameLength;
  #bytes: Buffer = Buffer.alloc(0);
  #restBytes = 0;

  constructor(lengthOf: FrameLength) {
    this.#lengthOf = lengthOf;
  }

  /** What has come since the last frame: junk, or the start of the next. */
  get rest(): Buffer {
    return this.#bytes.subarray(this.#bytes.length - this.#restBytes);
  }

  clear(): void {
    this.#bytes = Buffer.alloc(0);
    this.#restBytes = 0;
  }

  /**
   * The frames that these bytes complete. Junk before a frame is passed over. Data can look like a short frame, as
   * -1 and then 0 do, so the start of a longer one that is still arriving is kept.
   */
  push(chunk: Buffer): Buffer[] {
    const bytes = Buffer.concat([this.#bytes, chunk]);
    const frames: Buffer[] = [];
    let used = this.#bytes.length - this.#restBytes;
    let unfinished = Infinity;
    for (let start = 0; start < bytes.length; start++) {
      const end = start + (this.#lengthOf(bytes.subarray(start, start + 7)) || Infinity);
      if (end > bytes.length && end < Infinity) unfinished = Math.min(unfinished, start);
      // A frame that ended in an earlier chunk has been tried.
      if (end > bytes.length || end <= this.#bytes.length || !hasGoodCrc(bytes.subarray(start, end))) continue;
      frames.push(bytes.subarray(start, end));
      used = end;
      start = end - 1;
    }
    this.#bytes = bytes.subarray(Math.max(Math.min(used, unfinished), bytes.length - MAX_FRAME_BYTES));
    this.#restBytes = Math.min(bytes.length - used, this.#bytes.length);
    return frames;
  }
}

export interface Wire {
  /** For one byte, with its start, parity and stop bits. */
  byteMs: number;
  /** The silence that parts two frames. */
  gapMs: number;
}

/** Without its parity and stop bits, a line is taken to have the standard's 11 bits to a byte. */
export function wireOf(line: { baudRate: number; parity?: string; stopBits?: number }): Wire {
  const byteMs = (1000 * (9 + (line.parity === 'none' ? 0 : 1) + (line.stopBits ?? 1))) / line.baudRate;
  return { byteMs, gapMs: Math.max(3.5 * byteMs, 1.75) };
}
