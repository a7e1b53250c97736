// From the bytes of a request to an order, or to the reason why there is none.
import { quoted } from '../../config/input-error.ts';
import {
  COMMAND_NAMES,
  type CommandName,
  type CommandResponse,
  MAX_REQUEST_BYTES,
  type Order,
  REQUESTS,
  type RefusalCode,
  transactionSchema,
} from './requests.ts';

const LONGEST_FAULT = 300;

export const refusal = (
  transaction: CommandResponse['transaction'],
  code: RefusalCode,
  error: string,
): CommandResponse => ({ transaction, status: 'error', code, error });

function jsonOf(payload: string | Buffer): unknown {
  try {
    return JSON.parse(payload.toString());
  } catch {
    return undefined;
  }
}

export function readRequest(
  name: string,
  payload: string | Buffer,
  enabled: readonly CommandName[],
): Order | CommandResponse {
  if (Buffer.byteLength(payload) > MAX_REQUEST_BYTES) {
    return refusal(null, 'tooLarge', `A request may have at most ${MAX_REQUEST_BYTES} bytes.`);
  }
  const body = jsonOf(payload);
  const transaction = transactionSchema.safeParse(Object(body).transaction).data ?? null;
  const command = COMMAND_NAMES.find((known) => known === name);
  if (!command) {
    return refusal(transaction, 'invalid', `${quoted(name)} is no command. Use one of ${COMMAND_NAMES.join(', ')}.`);
  }
  if (!enabled.includes(command)) {
    return refusal(
      transaction,
      'disabled',
      `${command} is off. To allow it, start Turnwise with --commands ${command}.`,
    );
  }
  const schema = REQUESTS[command];
  const { data, error } = schema.safeParse(body);
  if (data) return { name: command, ...data } as Order;
  const faults = error.issues.map(({ path, message }) => [...path, message].join(': ')).join('; ');
  const fault = body === undefined ? 'The request is not JSON' : faults.slice(0, LONGEST_FAULT);
  return refusal(transaction, 'invalid', `${fault}. Send an object with ${Object.keys(schema.shape).join(', ')}.`);
}
