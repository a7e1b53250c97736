// Where messages go and how they are written.
import { InputError } from '../config/input-error.ts';

/** MQTT allows a topic 65,535 bytes. This leaves room for the levels before and after the id. */
const MOST_ID_BYTES = 64_000;

/** Keeps a name to one topic level by percent-encoding whatever MQTT reads as a separator or wildcard, or forbids. */
export const topicLevel = (name: string): string =>
  name.replace(/\p{Cs}/gu, '\ufffd').replace(/[/+#%\p{Cc}\p{Noncharacter_Code_Point}]/gu, encodeURIComponent);

export function topicsOf(prefix: string, machineId: string) {
  if (Buffer.byteLength(topicLevel(machineId)) > MOST_ID_BYTES)
    throw new InputError("The machine's id is too long for an MQTT topic. Shorten it in the machine file.");
  const root = `${prefix}/${topicLevel(machineId)}`;
  return {
    root,
    status: `${root}/status`,
    telemetry: `${root}/telemetry`,
    events: `${root}/events`,
    tool: (toolNumber: number) => `${root}/tools/${toolNumber}`,
    request: (name: string) => `${root}/request/${name}`,
    response: (name: string) => `${root}/response/${name}`,
  };
}

export type Topics = ReturnType<typeof topicsOf>;

/** Hundredths are finer than any meter; small values such as wear and feed need a tenth of a micrometre. */
const rounded = (value: number): number => Number(value.toFixed(Math.abs(value) < 10 ? 4 : 2));

/** JSON with its numbers rounded. One that is not finite becomes null. */
export const payloadOf = (message: object): string =>
  JSON.stringify(message, (_, value: unknown) => (typeof value === 'number' ? rounded(value) : value));
