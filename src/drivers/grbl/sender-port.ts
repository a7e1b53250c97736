// Where the G-code sender connects, since Turnwise has the control's own port.
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import type { GrblDevice } from '../../config/grbl.ts';
import { type ByteStream, type Endpoint, Line, MAX_UNSENT_BYTES } from '../line.ts';
import { serialEndpoint } from '../serial-endpoint.ts';

/** Any web page can make a browser post lines of its choosing to a port, and Grbl would run them. */
const HTTP_REQUEST = /^(GET|POST|HEAD|OPTIONS) \//;

/** Takes one sender at a time: two would get each other's acknowledgements. */
function listeningEndpoint({ host, port }: { host: string; port: number }): Endpoint<ByteStream> {
  return {
    name: `${host}:${port}`,
    remedy: 'Check that no other program listens there, or change sender.port in the machine file.',
    async open(events) {
      let sender: Socket | undefined;
      const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: 1000 }, (socket) => {
        socket.on('error', () => socket.destroy());
        if (sender?.readyState === 'open') {
          socket.destroy();
          return;
        }
        sender?.destroy();
        sender = socket;
        socket.once('data', (first) => {
          if (HTTP_REQUEST.test(first.toString('latin1'))) socket.destroy();
          else socket.on('data', events.data).emit('data', first);
        });
      });
      await once(server.listen(port, host), 'listening');
      server.on('error', (error) => events.lost(error.message));
      return {
        send(bytes) {
          if (sender && sender.writableLength > MAX_UNSENT_BYTES) sender.destroy();
          if (sender?.writable) sender.write(bytes);
        },
        end() {
          sender?.destroy();
          return new Promise((resolve) => server.close(() => resolve()));
        },
      };
    },
  };
}

export const senderPort = (settings: NonNullable<GrblDevice['sender']>, data: (bytes: Buffer) => void): Line =>
  new Line('path' in settings ? serialEndpoint(settings) : listeningEndpoint(settings), { data });
