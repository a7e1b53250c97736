// What the daemon tells the shop. Nothing here makes a step wait: sending happens on a later turn of the event loop.
import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Logger } from 'pino';
import { InputError } from '../config/input-error.ts';
import type { MqttSettings } from '../config/mqtt.ts';
import type { ToolReport } from '../controller/report.ts';
import type { Letter } from '../store/records.ts';
import { brokerAddress } from './broker-address.ts';
import type { CommandDesk } from './commands/desk.ts';
import type { Broker } from './connection.ts';
import { certificatesOf, loginOf } from './credentials.ts';
import type { ShopEvent, Status } from './messages.ts';
import { Outbox } from './outbox.ts';
import { payloadOf, topicLevel, topicsOf } from './topics.ts';

/** About 5 MB of summaries at worst. */
const MAX_WAITING_EVENTS = 10_000;
const TOOLS_PERIOD_MS = 1000;

export interface TelemetryOptions {
  /** `embedded`, `off`, or a broker's URL. */
  target: string;
  machineId: string;
  settings: MqttSettings;
  desk: CommandDesk;
  /** The store's. Without it, events wait in memory only. */
  outbox?: Set<Letter>;
  log: Logger;
  /** Milliseconds since 1970. It stamps the messages and paces the telemetry. */
  now?: () => number;
  env?: NodeJS.ProcessEnv;
}

export interface Telemetry {
  /** Where to subscribe, without any secret. Undefined when telemetry is off. */
  url: string | undefined;
  /** For every step. The status must not be changed afterwards. `tools` is called only now and then, and at a stop. */
  report(status: Status, tools: () => ToolReport[]): void;
  event(event: ShopEvent): void;
  close(): Promise<void>;
}

/** Resolves without waiting for an outside broker, which may come and go. */
export async function startTelemetry(options: TelemetryOptions): Promise<Telemetry> {
  const { target, machineId, settings, desk, log, now = Date.now } = options;
  if (target === 'off') return { url: undefined, report() {}, event() {}, async close() {} };

  // This may refuse the id, so it comes before anything is opened.
  const topics = topicsOf(settings.prefix, machineId);
  // The MQTT libraries are loaded only where they are used, to keep a small gateway's memory free.
  const { BrokerLink } = await import('./broker-link.ts');
  const sparkplugModule = settings.sparkplug && (await import('./sparkplug.ts'));
  const broker = target === 'embedded' ? await embeddedBroker(options) : outsideBroker(options);

  const stamped = (message: object) => ({ timestampMs: Math.round(now()), machineId, ...message });
  const eventPayload = (event: ShopEvent) => payloadOf({ id: randomUUID(), ...stamped(event) });
  const outbox = new Outbox(options.outbox ?? new Set(), MAX_WAITING_EVENTS, (count) => {
    if (count === 2) log.warn(`${MAX_WAITING_EVENTS} events wait for the MQTT broker; the oldest are being lost`);
    return eventPayload({ type: 'eventsLost', count });
  });
  const link = new BrokerLink(broker, topics, outbox, desk, log);
  const { group = '', node = topicLevel(machineId) } = settings.sparkplug ?? {};
  const sparkplug = sparkplugModule && new sparkplugModule.SparkplugNode(broker, group, node, log, now);

  let latestTools = (): ToolReport[] => [];
  const sentTools = new Map<number, string>();
  function sendTools(): void {
    for (const tool of latestTools()) {
      const content = payloadOf(tool);
      if (content === sentTools.get(tool.toolNumber)) continue;
      sentTools.set(tool.toolNumber, content);
      link.sendRetained(topics.tool(tool.toolNumber), payloadOf(stamped(tool)));
    }
  }

  async function close(): Promise<void> {
    // Lets the last telemetry and responses go first.
    await nextTurn();
    sendTools();
    await Promise.all([link.close(), sparkplug?.close()]);
    const count = outbox.size;
    const fate = options.outbox ? 'They go out after the next start' : 'They are lost; add --state DIR to keep them';
    if (count > 0)
      log.warn({ count }, `Stopping with ${count} events that the MQTT broker has not confirmed. ${fate}.`);
    await broker.close?.();
  }

  const telemetryIsDue = pacer(1000 / settings.telemetryPerS);
  const toolsAreDue = pacer(TOOLS_PERIOD_MS);
  let closed: Promise<void> | undefined;
  return {
    url: broker.shown,
    report(status, tools) {
      if (closed) return;
      const timestampMs = Math.round(now());
      latestTools = tools;
      if (toolsAreDue(timestampMs)) setImmediate(sendTools);
      if (!telemetryIsDue(timestampMs)) return;
      setImmediate(() => {
        const payload = payloadOf({ timestampMs, machineId, ...status });
        link.sendTelemetry(payload);
        sparkplug?.sendTelemetry(payload);
      });
    },
    event(event) {
      if (closed) return;
      outbox.add(eventPayload(event));
      setImmediate(() => link.sendWaiting());
    },
    close: () => (closed ??= close()),
  };
}

type OpenBroker = Broker & { close?(): Promise<void> };

async function embeddedBroker({ settings, log, env = process.env }: TelemetryOptions): Promise<OpenBroker> {
  const { startEmbeddedBroker } = await import('./embedded-broker.ts');
  const { url, ownLogin, close } = await startEmbeddedBroker(settings, loginOf({}, settings, env), log);
  return { url, shown: url, protocolVersion: 4, secrets: ownLogin, close };
}

function outsideBroker({ target, settings, env = process.env }: TelemetryOptions): OpenBroker {
  const { url, shown, isSecure, ...inUrl } = brokerAddress(target);
  if (settings.tls && !isSecure) {
    throw new InputError(`The machine file has mqtt.tls, and ${shown} is not encrypted. Use mqtts:// or wss://.`);
  }
  const secrets = { ...loginOf(inUrl, settings, env), ...(settings.tls && certificatesOf(settings.tls)) };
  return { url, shown, protocolVersion: settings.version === 5 ? 5 : 4, secrets };
}

/** True once a period, without drift. After a gap, or when the clock is set either way, it starts afresh. */
function pacer(periodMs: number): (nowMs: number) => boolean {
  let lastMs = Number.NEGATIVE_INFINITY;
  return (nowMs) => {
    const sinceMs = nowMs - lastMs;
    if (sinceMs >= 0 && sinceMs < periodMs) return false;
    lastMs = sinceMs >= 0 && sinceMs < 2 * periodMs ? lastMs + periodMs : nowMs;
    return true;
  };
}
