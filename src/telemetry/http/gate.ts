// What every request must pass before it is routed.
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { rateLimit } from '../rate-limit.ts';
import { isSecret } from '../secret.ts';
import { type Access, splitHost, unbracketed } from './access.ts';
import { Refusal } from './refusal.ts';

const tooMany = (what: string, waitS: number) =>
  new Refusal(429, `Too many ${what}. Wait ${waitS} s.`, { 'retry-after': String(waitS) });

/** Another site can point its own name at this address. It cannot make a browser send an IP address as that name. */
function checkHost({ headers }: IncomingMessage, names: readonly string[]): void {
  const name = splitHost(headers.host ?? '')?.name;
  if (name === undefined) throw new Refusal(400, 'The Host header is missing or malformed.');
  if (isIP(unbracketed(name)) || names.includes(name)) return;
  throw new Refusal(
    403,
    'This server does not go by that name. Use its IP address, or add the name to TURNWISE_HTTP_HOSTS.',
  );
}

/** A link from another site may open the page, and nothing more. Programs send neither header. */
function checkSite({ method, url, headers }: IncomingMessage): void {
  const { origin, host = '', 'sec-fetch-site': site = 'none', 'sec-fetch-mode': mode } = headers;
  if (method === 'GET' && mode === 'navigate' && url?.split('?')[0] === '/') return;
  const ownOrigin = origin === undefined || origin.replace(/^https?:\/\//, '') === host.toLowerCase();
  if (!ownOrigin || (site !== 'none' && site !== 'same-origin'))
    throw new Refusal(403, 'Requests from other sites are refused. Use the page itself.');
}

interface Client {
  mayAsk(): boolean;
  mayGuess(): boolean;
  lockedUntilMs: number;
}

/** More than a shop has. Beyond this the oldest is forgotten. */
const MOST_CLIENTS = 1000;
const LOCK_S = 5;

/** Gives a check that throws a Refusal. */
export function gateFor({ password, names }: Access, now: () => number): (request: IncomingMessage) => void {
  const clients = new Map<string, Client>();

  function clientAt(address = ''): Client {
    // Twenty pages that open at once behind one address fit in the burst.
    const client = clients.get(address) ?? {
      mayAsk: rateLimit(50, 400, now),
      mayGuess: rateLimit(1 / LOCK_S, 10, now),
      lockedUntilMs: -Infinity,
    };
    if (clients.set(address, client).size > MOST_CLIENTS) clients.delete(clients.keys().next().value ?? '');
    return client;
  }

  function checkPassword({ headers }: IncomingMessage, client: Client): void {
    if (password === undefined) return;
    if (now() < client.lockedUntilMs) throw tooMany('wrong passwords', LOCK_S);
    const credential = Buffer.from(/^Basic (.*)$/i.exec(headers.authorization ?? '')?.[1] ?? '', 'base64').toString();
    if (isSecret(credential.slice(credential.indexOf(':') + 1), password)) return;
    if (headers.authorization !== undefined && !client.mayGuess()) client.lockedUntilMs = now() + 1000 * LOCK_S;
    throw new Refusal(401, "Give the daemon's HTTP password, with any user name.", {
      'www-authenticate': 'Basic realm="Turnwise", charset="UTF-8"',
    });
  }

  return (request) => {
    // These two come first, so that another site cannot use up the allowance of a browser that it has open.
    checkHost(request, names);
    checkSite(request);
    const client = clientAt(request.socket.remoteAddress);
    if (!client.mayAsk()) throw tooMany('requests', 1);
    checkPassword(request, client);
  };
}
