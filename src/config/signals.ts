// The `signals` and `outputs` of a Modbus device, as a machine file writes them.
import { z } from 'zod';
import { MM_PER_INCH } from '../cutting/units.ts';
import type { Command, SignalName } from '../drivers/driver.ts';
import { positive } from './fields.ts';

export const LENGTH_UNITS = { mm: 1, inch: MM_PER_INCH };
export const FEED_UNITS = { ...LENGTH_UNITS, 'mm/s': 60, 'inch/s': 60 * MM_PER_INCH };
export const SPEED_UNITS = { rpm: 1, 'rev/s': 60 };

/** What one of each unit is in the unit that the signal's name carries. */
export const UNITS = { ...FEED_UNITS, ...SPEED_UNITS };

const unit = <Units extends object>(units: Units) =>
  z.enum(Object.keys(units) as [keyof Units & string, ...(keyof Units & string)[]]).optional();

const place = z
  .strictObject({
    table: z.enum(['input', 'holding', 'coil', 'discrete']),
    address: z.int().min(0).max(0xffff),
    type: z.enum(['uint16', 'int16', 'uint32', 'int32', 'float32']),
    wordOrder: z.enum(['highFirst', 'lowFirst']),
    bit: z.int().min(0).max(31),
    bitCount: z.int().min(1).max(16),
  })
  .partial();

const scale = z.number().refine((value) => value !== 0, { message: 'cannot be 0; give what one count is worth' });
const quantity = place.extend({ scale: scale.optional(), offset: z.number().optional() });
const request = place.extend({ invert: z.boolean().optional() });
const flag = request.extend({ oneOf: z.array(z.int()).min(1).optional() });

/** A rotary switch: each position's percentage, and the code that stands for it. */
const codes = z.record(z.string().regex(/^\d+(\.\d+)?$/), z.int().min(0)).optional();
const percent = quantity.extend({ codes });
const override = percent.extend({ scale: positive.optional() });

/** `null` drops what the standard map has. */
export const signalsSchema = z.strictObject({
  heartbeat: place.nullish(),
  cycleRunning: flag.nullish(),
  feedMove: flag.nullish(),
  synchronised: flag.nullish(),
  feedHold: flag.nullish(),
  alarm: flag.nullish(),
  adaptiveEnabled: flag.nullish(),
  constantSurfaceSpeed: flag.nullish(),
  feedPerRev: flag.nullish(),
  spindleAtSpeed: flag.nullish(),
  newEdge: flag.nullish(),
  loadPercent: quantity.nullish(),
  rpm: quantity.extend({ unit: unit(SPEED_UNITS) }).nullish(),
  feedMmPerMin: quantity.extend({ unit: unit(FEED_UNITS) }).nullish(),
  xDiameterMm: quantity.extend({ unit: unit(LENGTH_UNITS), radius: z.boolean().optional() }).nullish(),
  zMm: quantity.extend({ unit: unit(LENGTH_UNITS) }).nullish(),
  toolNumber: quantity.nullish(),
  feedDialPercent: percent.nullish(),
  speedDialPercent: percent.nullish(),
  feedOverridePercent: percent.nullish(),
  speedOverridePercent: percent.nullish(),
  partCount: quantity.nullish(),
  zLoadPercent: quantity.extend({ absent: z.int().optional() }).nullish(),
} satisfies Record<SignalName, z.ZodType>);

export type OutputName = keyof Command | 'heartbeat';

export const outputsSchema = z.strictObject({
  heartbeat: place.nullish(),
  feedOverridePercent: override.nullish(),
  speedOverridePercent: override.nullish(),
  feedHold: request.nullish(),
  toolChange: request.nullish(),
} satisfies Record<OutputName, z.ZodType>);

/** Every key that some signal or output may have. */
export type Entry = z.output<typeof flag> &
  z.output<typeof percent> & { unit?: keyof typeof UNITS; radius?: boolean; absent?: number };
