// Who the daemon is to a broker, and how it knows the broker. No message here repeats a secret.
import { X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { InputError } from '../config/input-error.ts';
import type { MqttSettings } from '../config/mqtt.ts';
import { readTextFile } from '../config/text-file.ts';

export interface Login {
  username?: string;
  password?: string;
}

export interface Certificates {
  ca?: string;
  cert?: string;
  key?: string;
}

/** The URL comes first, then the environment, then the machine file. */
export function loginOf(inUrl: Login, settings: MqttSettings, env: NodeJS.ProcessEnv): Login {
  const { passwordFile } = settings;
  const username = inUrl.username ?? (env.TURNWISE_MQTT_USERNAME || settings.username);
  const password = inUrl.password ?? (env.TURNWISE_MQTT_PASSWORD || (passwordFile && passwordIn(passwordFile)));
  if (password !== undefined && username === undefined) {
    throw new InputError(
      'There is an MQTT password and no user name. Set mqtt.username in the machine file, or TURNWISE_MQTT_USERNAME.',
    );
  }
  return { username, password };
}

function passwordIn(path: string): string {
  const password = readTextFile(path, 1).replace(/\n\s*$/, '');
  if (!password || password.includes('\n')) {
    throw new InputError(`${path}: mqtt.passwordFile must hold the password alone, on one line.`);
  }
  return password;
}

/** Read and tried now, so that a wrong file stops the start and is not met at every reconnection. */
export function certificatesOf({ caFile, certFile, keyFile }: NonNullable<MqttSettings['tls']>): Certificates {
  const [ca, cert, key] = [caFile, certFile, keyFile].map((path) => path && readTextFile(path, 1));
  try {
    if (ca !== undefined) new X509Certificate(ca);
  } catch {
    throw new InputError(`${caFile}: mqtt.tls.caFile must hold a certificate in PEM form.`);
  }
  try {
    if (cert === '' || key === '') throw new Error('one is empty');
    createSecureContext({ cert, key });
  } catch (error) {
    throw new InputError(
      `${certFile} and ${keyFile} are not a certificate and its key (${(error as Error).message}). ` +
        'Give mqtt.tls.certFile and keyFile in PEM form, the key without a passphrase.',
    );
  }
  return { ca, cert, key };
}
