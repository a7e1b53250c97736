// serialport opens and sets up the port, but the reading is done here: its own stream spins a core on a port that
// has hung up, and waits for the thread pool, which a slow disk can fill.
import { readSync, writeSync } from 'node:fs';
import { type ByteStream, type Endpoint, type LineEvents, MAX_UNSENT_BYTES } from './line.ts';

export interface SerialSettings {
  path: string;
  baudRate: number;
  parity: 'none' | 'even' | 'odd';
  stopBits: 1 | 2;
}

/** Native code, so it is loaded only for a machine that has a serial line. */
let library: Promise<typeof import('serialport')> | undefined;

const mustWait = (error: unknown) => ['EAGAIN', 'EINTR'].includes((error as NodeJS.ErrnoException).code ?? '');

async function open({ path, baudRate, parity, stopBits }: SerialSettings, events: LineEvents): Promise<ByteStream> {
  library ??= import('serialport');
  const { SerialPort } = await library;
  const port = await SerialPort.binding.open({ path, baudRate, parity, stopBits }).catch((error: Error) => {
    throw new Error(error.message.replace(/^Error:? /, ''));
  });
  if (!('poller' in port) || port.fd === null) {
    await port.close();
    throw new Error('serial ports need Linux or macOS');
  }
  const { fd, poller } = port;
  const gone = () => events.lost('the port was unplugged or has hung up');
  const chunk = Buffer.alloc(4096);
  let unsent: Buffer = Buffer.alloc(0);
  let retry: NodeJS.Timeout | undefined;
  let ended = false;

  function receive(failure: Error | null): void {
    if (ended) return;
    let count: number | undefined;
    try {
      count = failure ? 0 : readSync(fd, chunk);
    } catch (error) {
      if (!mustWait(error)) count = 0;
    }
    if (count === 0) {
      gone();
      return;
    }
    poller.once('readable', receive);
    if (count) events.data(Buffer.from(chunk.subarray(0, count)));
  }

  function transmit(): void {
    retry = undefined;
    try {
      unsent = unsent.subarray(writeSync(fd, unsent));
    } catch (error) {
      if (!mustWait(error)) gone();
    }
    if (unsent.length > MAX_UNSENT_BYTES) events.lost('the port takes no data');
    if (unsent.length > 0 && !ended) retry = setTimeout(transmit, 5);
  }

  poller.once('readable', receive);
  return {
    send(bytes) {
      if (ended) return;
      unsent = Buffer.concat([unsent, bytes]);
      if (!retry) transmit();
    },
    async end(discard) {
      ended = true;
      clearTimeout(retry);
      // Both fail on a port that has gone, and then there is nothing left to do.
      if (discard) await port.flush().catch(() => {});
      await port.close().catch(() => {});
    },
  };
}

export const serialEndpoint = (settings: SerialSettings): Endpoint<ByteStream> => ({
  name: settings.path,
  remedy: 'Check that the adapter is plugged in, that no other program has it, and that this user may open it.',
  // The first opening loads the library. A port that is not there fails at once.
  openMs: 1000,
  open: (events) => open(settings, events),
});
