import { once } from 'node:events';
import { Socket } from 'node:net';
import { type ByteStream, type Endpoint, MAX_UNSENT_BYTES } from './line.ts';
import { afterSilence } from './waiter.ts';

/** The kernel's own tries come ever further apart, so a new socket finds a machine's return sooner. */
const CONNECT_MS = 1000;

/** Node.js leaves the message empty when every address of a name has failed. */
const causeOf = (error: NodeJS.ErrnoException) => error.message || error.code || 'the connection failed';

export function tcpEndpoint({ host, port }: { host: string; port: number }): Endpoint<ByteStream & { socket: Socket }> {
  return {
    name: `${host}:${port}`,
    remedy: `Check that the device is on, its cable, and host and port in the machine file.${host === '127.0.0.1' ? ' For the simulator, start `turnwise sim`.' : ''}`,
    async open(events, signal) {
      const socket = new Socket().setNoDelay().setKeepAlive(true, 1000);
      socket.on('data', events.data);
      socket.on('error', (error) => events.lost(causeOf(error)));
      socket.on('end', () => events.lost('the other end closed the connection'));
      const cancel = afterSilence(CONNECT_MS, () => events.lost(`no connection in ${CONNECT_MS} ms`));
      try {
        await once(socket.connect(port, host), 'connect', { signal });
      } catch (error) {
        socket.destroy();
        throw error;
      } finally {
        cancel();
      }
      return {
        socket,
        send(bytes) {
          if (socket.writableLength > MAX_UNSENT_BYTES) events.lost('the other end takes no data');
          else socket.write(bytes);
        },
        end(discard) {
          // A reset empties the kernel's queue; after a plain close it would go on sending for minutes.
          if (discard && socket.readyState === 'open') socket.resetAndDestroy();
          else socket.destroy();
        },
      };
    },
  };
}
