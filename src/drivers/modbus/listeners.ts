// How a master's requests reach the gateway. modbus-serial's servers check no CRC and wait 30 ms a frame.
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { type ByteStream, type Endpoint, type Handle, MAX_UNSENT_BYTES } from '../line.ts';
import { FrameScanner, hasGoodCrc, requestLength, type Wire, withCrc } from './rtu-frames.ts';

type Answer = (request: Buffer) => Buffer;

/** Transaction, protocol, length and unit. */
const HEADER_BYTES = 7;

/** A master that loses power leaves its connection open, so the one that has been idle longest makes room. */
const MAX_MASTERS = 8;

/** Cuts a stream into Modbus TCP frames. Gives undefined once it is not Modbus TCP: there is no finding the place again. */
export function tcpFrames(): (chunk: Buffer) => Buffer[] | undefined {
  let bytes: Buffer = Buffer.alloc(0);
  return (chunk) => {
    bytes = Buffer.concat([bytes, chunk]);
    const frames: Buffer[] = [];
    while (bytes.length >= HEADER_BYTES) {
      const length = HEADER_BYTES - 1 + bytes.readUInt16BE(4);
      if (bytes.readUInt16BE(2) !== 0 || length <= HEADER_BYTES || length > 260) return undefined;
      if (bytes.length < length) break;
      frames.push(bytes.subarray(0, length));
      bytes = bytes.subarray(length);
    }
    return frames;
  };
}

/** Any unit number is answered, since the address already names the gateway. */
export function tcpListener({ host, port }: { host: string; port: number }, answer: Answer): Endpoint<Handle> {
  const masters = new Set<Socket>();
  function serve(socket: Socket): void {
    const [idlest] = masters;
    if (idlest && masters.size >= MAX_MASTERS && masters.delete(idlest)) idlest.destroy();
    masters.add(socket);
    socket.on('close', () => masters.delete(socket)).on('error', () => socket.destroy());
    const framesOf = tcpFrames();
    socket.on('data', (chunk) => {
      const frames = framesOf(chunk);
      if (!frames || socket.writableLength > MAX_UNSENT_BYTES) return void socket.destroy();
      if (masters.delete(socket)) masters.add(socket);
      for (const frame of frames) {
        const reply = Buffer.concat([frame.subarray(0, HEADER_BYTES), answer(frame.subarray(HEADER_BYTES))]);
        reply.writeUInt16BE(reply.length - HEADER_BYTES + 1, 4);
        socket.write(reply);
      }
    });
  }
  return {
    name: `${host}:${port}`,
    remedy:
      "In the server role, host must be one of the gateway's own addresses, and port free (above 1023 without root).",
    async open(events) {
      const server = createServer({ noDelay: true }, serve);
      await once(server.listen(port, host), 'listening');
      server.on('error', (error) => events.lost(error.message));
      return {
        end() {
          for (const socket of masters) socket.destroy();
          return new Promise((resolve) => server.close(() => resolve()));
        },
      };
    },
  };
}

/** Speaks only when its own unit is asked, and only after the silence that parts two frames. */
export function rtuListener(line: Endpoint<ByteStream>, wire: Wire, unitId: number, answer: Answer): Endpoint<Handle> {
  return {
    ...line,
    async open({ lost }, signal) {
      const scanner = new FrameScanner(requestLength);
      let stream: ByteStream | undefined;
      let timer: NodeJS.Timeout | undefined;
      let send: (() => void) | undefined;
      function data(bytes: Buffer): void {
        const frames = scanner.push(bytes);
        // A function that is not served has no known length; alone on the line, its CRC marks its end.
        if (hasGoodCrc(scanner.rest) && scanner.rest[0] === unitId && !requestLength(scanner.rest)) {
          if ((scanner.rest[1] ?? 0) < 0x80) frames.push(scanner.rest);
          scanner.clear();
        }
        for (const frame of frames) {
          // A master that has gone on to its next request no longer waits for the last one's reply.
          clearTimeout(timer);
          send = undefined;
          if (frame[0] !== unitId) continue;
          const reply = withCrc(Buffer.concat([frame.subarray(0, 1), answer(frame.subarray(1, -2))]));
          send = () => {
            send = undefined;
            stream?.send(reply);
          };
          timer = setTimeout(send, Math.ceil(wire.gapMs));
        }
      }
      const opened = await line.open({ data, lost }, signal);
      stream = opened;
      return {
        end(discard) {
          clearTimeout(timer);
          if (!discard) send?.();
          return opened.end(discard);
        },
      };
    },
  };
}
