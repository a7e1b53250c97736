import { createRequire } from 'node:module';
import type Modbus from 'modbus-serial';

/** modbus-serial brings native code with it, so it is loaded only for a machine that speaks Modbus. */
export const loadCodec = (): typeof Modbus.default => createRequire(import.meta.url)('modbus-serial');
