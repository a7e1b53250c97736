import { once } from 'node:events';
import { connect } from 'node:net';
import { until } from '../support/cli.ts';
import { host, servedDevice } from './support.ts';

export const grblDevice = (t, speaker, keys) => servedDevice(t, 'grbl-tcp', speaker, keys);

/** A G-code sender. `write` sends bytes to the pass-through port, and `hear` takes what comes from it. */
export function senderOn(write) {
  let heard = '';
  let wake = () => {};
  const lines = (pattern) =>
    heard
      .split('\r\n')
      .slice(0, -1)
      .filter((line) => pattern.test(line));
  return {
    lines,
    write,
    hear(bytes) {
      heard += bytes.toString('latin1');
      wake();
    },
    /** Sends `before`, and gives the answer to a `?`. */
    async status(before = []) {
      const count = lines(/^</).length;
      write(Buffer.of(...before, 0x3f));
      return until(() => lines(/^</)[count]);
    },
    /** Keeps up to 128 unacknowledged bytes in Grbl's buffer, and gives the acknowledgements. */
    async stream(program) {
      const acknowledged = () => lines(/^(ok|error:\d+)$/);
      const waitFor = async (done) => {
        while (!done()) {
          await new Promise((resolve) => {
            wake = resolve;
          });
        }
      };
      for (const [index, line] of program.entries()) {
        await waitFor(() => program.slice(acknowledged().length, index + 1).join('').length <= 128);
        write(Buffer.from(line));
      }
      await waitFor(() => acknowledged().length >= program.length);
      return acknowledged();
    },
  };
}

export async function connectSender(t, driver, port) {
  await driver.read();
  const socket = connect({ host, port, noDelay: true }).on('error', () => {});
  t.after(() => socket.destroy());
  await once(socket, 'connect');
  const sender = senderOn((bytes) => socket.write(bytes));
  socket.on('data', sender.hear);
  return { ...sender, socket };
}

/** Every seventh line is one that Grbl refuses. */
export const program = (count) =>
  Array.from({ length: count }, (_, index) => (index % 7 === 6 ? `${index}\n` : `G1 Z-${index}.5 F200\n`));

export const acknowledgements = (lines) => lines.map((line) => (line.startsWith('G') ? 'ok' : 'error:1'));

/** `heard` is all that the control was sent. While `mute` is set, nothing comes back. */
export function tapped(control) {
  const wire = {
    heard: '',
    mute: false,
    speaker(send) {
      const hear = control((reply) => wire.mute || send(reply));
      return (bytes) => {
        wire.heard += bytes.toString('latin1');
        hear(bytes);
      };
    },
  };
  return wire;
}
