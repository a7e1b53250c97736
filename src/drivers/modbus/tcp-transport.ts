import type { LinkError } from '../driver.ts';
import { Line } from '../line.ts';
import { tcpEndpoint } from '../tcp-endpoint.ts';
import { afterSilence } from '../waiter.ts';
import type { Transport } from './bus.ts';
import { loadCodec } from './library.ts';

/** modbus-serial has no time-out that ends a connection, and settles nothing when one is lost: both are done here. */
export function tcpTransport(address: { host: string; port: number }): Transport {
  const Codec = loadCodec();
  const endpoint = tcpEndpoint(address);
  let fail: ((error: LinkError) => void) | undefined;
  const line = new Line(
    {
      ...endpoint,
      async open(events, signal) {
        const stream = await endpoint.open(events, signal);
        const codec = new Codec();
        await codec.linkTCP(stream.socket, { port: address.port });
        return { end: stream.end, codec };
      },
    },
    { lost: () => fail?.(line.error) },
  );
  return {
    name: line.name,
    canRead: () => true,
    async ask({ unitId, timeoutMs }, request) {
      const { codec } = await line.open(timeoutMs);
      // Dropping the connection keeps a write that timed out from arriving later.
      const cancel = afterSilence(timeoutMs, () => line.drop(`no reply from unit ${unitId} in ${timeoutMs} ms`));
      try {
        return await new Promise((resolve, reject) => {
          fail = reject;
          request(codec).then(resolve, reject);
        });
      } finally {
        fail = undefined;
        cancel();
      }
    },
    close: () => line.close(),
  };
}
