import { z } from 'zod';
import { KINDS } from '../drivers/kinds.ts';

type DeviceSchema = (typeof KINDS)[number]['schemas'][number];

const schemas = KINDS.flatMap<DeviceSchema>((kind) => kind.schemas);
const device = z.discriminatedUnion('driver', schemas as [DeviceSchema, ...DeviceSchema[]]);

export type Device = z.output<typeof device>;

/** Undefined for a device that is neither on a serial line nor at a network address. */
const lineOf = ({ path, host, port }: { driver: string; path?: string; host?: string; port?: number }) =>
  path ?? (host && `${host}:${port}`);

/** Only Modbus clients can share a line, and then they must agree about it. */
function checkSharing(devices: Device[], context: z.RefinementCtx): void {
  const settings = ['driver', 'role', 'baudRate', 'parity', 'stopBits'];
  devices.forEach((later, index) => {
    const first = devices.slice(0, index).find((earlier) => lineOf(earlier) === lineOf(later));
    if (!first || !lineOf(later)) return;
    const differs = settings.find((key) => Reflect.get(first, key) !== Reflect.get(later, key));
    const remedy = differs ? `give both the same ${differs}` : 'only Modbus clients can share one';
    if (!differs && Reflect.get(later, 'role') === 'client') return;
    context.addIssue({
      code: 'custom',
      path: [index],
      message: `shares ${lineOf(later)} with an earlier device; ${remedy}`,
    });
  });
}

/** One device, or a list of them that together are the machine. */
export const connectionSchema = z.union([device, z.array(device).min(1).superRefine(checkSharing)]);
