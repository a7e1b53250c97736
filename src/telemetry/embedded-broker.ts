// A broker inside the daemon, for a gateway that has no other.
import { randomUUID } from 'node:crypto';
import { createServer, isIPv6, type Server, type Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Aedes, type Client } from 'aedes';
import type { Logger } from 'pino';
import { InputError } from '../config/input-error.ts';
import type { MqttSettings } from '../config/mqtt.ts';
import type { Login } from './credentials.ts';
import { listen } from './listen.ts';
import { PacketClipper } from './packet-clipper.ts';
import { rateLimit } from './rate-limit.ts';
import { isSecret } from './secret.ts';

const MAX_CONNECTIONS = 100;
/** A subscriber that stops reading holds up all the others, so it is dropped once its socket has been full this long. */
const DRAIN_TIMEOUT_MS = 1000;
const CONNECT_TIMEOUT_MS = 5000;
// The broker shares a thread with the control loop, so a client that would keep it busy is dropped.
const LARGEST_PACKET_BYTES = 256 * 1024;
const MESSAGES_PER_S = 100;
const MESSAGE_BURST = 1000;
/** What a wildcard address is reached at. */
const LOOPBACK_OF: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

export interface EmbeddedBroker {
  url: string;
  /** For the daemon's own connections, which no rate limits. */
  ownLogin: Login;
  close(): Promise<void>;
}

type Settings = Pick<MqttSettings, 'embeddedHost' | 'embeddedPort' | 'tls'>;

const matches = (login: Login, username: string | undefined, password: Buffer | undefined) =>
  isSecret(password, login.password) && username === login.username;

/** With a password in `login`, every other client must give it. */
export async function startEmbeddedBroker(settings: Settings, login: Login, log: Logger): Promise<EmbeddedBroker> {
  checkExposure(settings, login);
  const ownLogin = { username: 'turnwise', password: randomUUID() };
  const limits = new WeakMap<Client, () => boolean>();
  const mayLog = rateLimit(0.1, 10);
  const refused = (why: string) => mayLog() && log.warn(`The embedded MQTT broker has dropped a client: ${why}.`);

  const broker = await Aedes.createBroker({
    drainTimeout: DRAIN_TIMEOUT_MS,
    connectTimeout: CONNECT_TIMEOUT_MS,
    // A kept session would collect events in memory for a subscriber that may never come back.
    preConnect: (_client, packet, done) => {
      packet.clean = true;
      done(null, true);
    },
    authenticate(client, username, password, done) {
      if (matches(ownLogin, username, password)) return done(null, true);
      limits.set(client, rateLimit(MESSAGES_PER_S, MESSAGE_BURST));
      if (login.password === undefined || matches(login, username, password)) return done(null, true);
      done(Object.assign(new Error('its user name or password is wrong'), { returnCode: 4 }), false);
    },
    authorizePublish(client, { topic }, done) {
      if (topic.startsWith('$SYS/')) return done(new Error('it published under $SYS'));
      const isAllowed = (client && limits.get(client)?.()) ?? true;
      done(isAllowed ? null : new Error(`it sent more than ${MESSAGES_PER_S} messages a second`));
    },
  });
  broker.on('clientError', (_client, error) => {
    // One that the network has ended has simply left.
    if (!('syscall' in error)) refused(error.message);
  });

  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
    broker.handle(socket);
    const clipper = new PacketClipper(LARGEST_PACKET_BYTES);
    socket.on('data', (chunk) => {
      clipper.clip(chunk);
      if (clipper.hasClipped) socket.destroy(new Error(`it sent a packet of over ${LARGEST_PACKET_BYTES} bytes`));
    });
  });
  server.maxConnections = MAX_CONNECTIONS;
  const port = await listenSomewhere(server, settings, log).catch((error) => {
    broker.close();
    throw error;
  });
  server.on('error', (error) => log.warn(`The embedded MQTT broker could not take a connection: ${error.message}`));

  const host = LOOPBACK_OF[settings.embeddedHost] ?? settings.embeddedHost;
  return {
    url: `mqtt://${isIPv6(host) ? `[${host}]` : host}:${port}`,
    ownLogin,
    async close() {
      // aedes acknowledges a message one turn of the event loop before it writes it to the subscribers.
      await nextTurn();
      broker.close();
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

function checkExposure({ embeddedHost, tls }: Settings, { password }: Login): void {
  if (embeddedHost === '::1' || embeddedHost.startsWith('127.')) return;
  if (password === undefined) {
    throw new InputError(
      `mqtt.embeddedHost ${embeddedHost} is not a loopback address, so the embedded broker needs a password. Set ` +
        'mqtt.username and mqtt.passwordFile (or TURNWISE_MQTT_USERNAME and TURNWISE_MQTT_PASSWORD), or use 127.0.0.1.',
    );
  }
  if (tls) {
    throw new InputError(
      'The embedded broker has no TLS, and the machine file asks for it. Give --mqtt a broker of your own, or remove ' +
        'mqtt.tls or mqtt.embeddedHost.',
    );
  }
}

async function listenSomewhere(server: Server, { embeddedHost, embeddedPort }: Settings, log: Logger): Promise<number> {
  try {
    return await listen(server, embeddedHost, embeddedPort);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const free = await listen(server, embeddedHost, 0).catch(() => {
      throw new InputError(
        `Cannot listen on ${embeddedHost} (${code}). Set mqtt.embeddedHost to an address of this computer.`,
      );
    });
    log.warn(
      `Port ${embeddedPort} is ${code === 'EADDRINUSE' ? 'taken' : `not available (${code})`}, so the ` +
        `embedded MQTT broker is on port ${free}. If a broker runs there, use it with --mqtt mqtt://127.0.0.1:` +
        `${embeddedPort}; otherwise set mqtt.embeddedPort in the machine file.`,
    );
    return free;
  }
}
