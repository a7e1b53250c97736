import { z } from 'zod';
import { connectionSchema, type Device } from '../config/connection.ts';
import { InputError } from '../config/input-error.ts';
import type { Machine } from '../cutting/machine.ts';
import { combine, sourceOf } from './combine.ts';
import type { Driver, Share } from './driver.ts';
import { KINDS } from './kinds.ts';
import { withRealValues } from './real-values.ts';

function openDevice(device: Device, share: Share): Driver {
  for (const { open } of KINDS) {
    const driver = open(device, share);
    if (driver) return driver;
  }
  throw new RangeError(`No kind of device is named ${device.driver}`);
}

/**
 * A machine's connection as one driver. Nothing is opened until the first read or write.
 * The connection may be as a file writes it, with its defaults left out.
 */
export function openDriver(
  machine: Pick<Machine, 'id' | 'spindle'> & { connection?: z.input<typeof connectionSchema> },
): Driver {
  if (!machine.connection) {
    throw new InputError(
      `Machine ${machine.id} has no connection. Add one to its file, such as\n` +
        '  connection: { driver: modbus-tcp, host: 192.168.0.10, port: 502 }',
    );
  }
  const parsed = connectionSchema.safeParse(machine.connection);
  if (!parsed.success) throw new InputError(`Machine ${machine.id}, connection: ${z.prettifyError(parsed.error)}`);
  const shared = new Map<string, unknown>();
  const share: Share = <Thing>(key: string, make: () => Thing) => {
    if (!shared.has(key)) shared.set(key, make());
    return shared.get(key) as Thing;
  };
  const devices = [parsed.data].flat();
  const drivers = devices.map((device) => openDevice(device, share));
  return withRealValues(combine(drivers), (signal) => devices[sourceOf(drivers, signal)]?.reports, machine.spindle);
}
