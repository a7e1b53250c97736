import type { z } from 'zod';
import { grblDevices } from '../config/grbl.ts';
import { haasDevices } from '../config/haas.ts';
import { modbusDevices } from '../config/modbus.ts';
import type { Reports } from '../config/reports.ts';
import type { Driver, Share } from './driver.ts';
import { GrblDriver } from './grbl/device.ts';
import { HaasDriver } from './haas/device.ts';
import { openModbus } from './modbus/device.ts';

/** What a machine file may say of a device: a schema for each value of `driver`. */
type Schemas = readonly (z.ZodType<{ driver: string; reports: Reports }> & {
  shape: { driver: z.ZodLiteral<string> };
})[];

/** The driver gives its values as the device reports them, and does nothing on a write if it has no outputs. */
const kind = <Own extends Schemas>(schemas: Own, open: (device: z.output<Own[number]>, share: Share) => Driver) => ({
  schemas,
  /** Undefined for a device of another kind. */
  open: (device: { driver: string }, share: Share): Driver | undefined =>
    schemas.some(({ shape }) => shape.driver.values.has(device.driver))
      ? open(device as z.output<Own[number]>, share)
      : undefined,
});

/** Every kind of device. Reading a machine file loads them all, so each loads its libraries only when it is opened. */
export const KINDS = [
  kind(modbusDevices, openModbus),
  kind(grblDevices, (device) => new GrblDriver(device)),
  kind(haasDevices, (device) => new HaasDriver(device)),
] as const;
