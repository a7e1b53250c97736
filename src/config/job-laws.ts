// How a job file or a material file writes a law.
import { z } from 'zod';
import { UNIT_SYSTEMS } from '../cutting/inches.ts';
import { positive } from './fields.ts';
import { kienzleOfUnitPower, metricLaw } from './inch-laws.ts';

const exponent = z.number().min(-5).max(5);
const units = z.enum(UNIT_SYSTEMS).optional();
const powers = {
  units,
  c: positive,
  depth: exponent.default(0),
  feed: exponent.default(0),
  diameter: exponent.optional(),
  width: exponent.optional(),
  teeth: exponent.optional(),
  upToFeedMmPerRev: positive.optional(),
};

const speedLaw = z.strictObject({
  ...powers,
  life: z.number().refine((life) => life > -1 && life < 0, {
    message: 'must lie between -1 and 0; exponents carry their sign, so write v·T^0.2 = c as life: -0.2',
  }),
});

const powerLaw = z.strictObject({
  ...powers,
  speed: exponent.default(0),
  perWearMm: z.number().min(0).default(0),
  atWearMm: z.number().min(0).default(0),
});

function ranged<Schema extends z.ZodType<{ upToFeedMmPerRev?: number }>>(form: Schema) {
  const open = 'the last feed range has no end; remove this key, and cap the feed with maxFeedMmPerRev on the tool';
  const one = form.refine((law) => law.upToFeedMmPerRev === undefined, { path: ['upToFeedMmPerRev'], message: open });
  const list = z
    .array(form)
    .min(1)
    .superRefine((laws, context) => {
      laws.forEach(({ upToFeedMmPerRev: upTo }, index) => {
        const below = laws[index - 1]?.upToFeedMmPerRev ?? 0;
        const last = index === laws.length - 1;
        if (last ? upTo === undefined : upTo !== undefined && upTo > below) return;
        const message = last
          ? open
          : `must be given and be above ${below} mm/rev; list the feed ranges in rising order`;
        context.addIssue({ code: 'custom', path: [index, 'upToFeedMmPerRev'], message });
      });
    });
  return z.union([one, list]);
}

const range = z.tuple([positive, positive]).refine(([min, max]) => min < max, {
  message: 'must be [lowest, highest]; swap or correct them',
});
const degree = z.int().min(0).max(9).default(0);
const polynomial = z.strictObject({
  units,
  ranges: z.strictObject({ speedMPerMin: range, depthMm: range, feedMmPerRev: range, wearMm: range }),
  terms: z.array(z.strictObject({ c: z.number(), speed: degree, depth: degree, feed: degree, wear: degree })).min(1),
});

export const kienzleKeys = { kc11NPerMm2: positive, mc: z.number().min(0).lt(1) };
const kienzle = z.strictObject(kienzleKeys);
export const millingRow = z.strictObject({ cKgf: positive, depth: exponent, feed: exponent, diameter: exponent });

const unitPower = z.strictObject({ unitPowerJPerMm3: positive });

const rangedPowerLaw = ranged(powerLaw);
const NO_FAHRENHEIT = 'must be metric, since a power law in °F is none in °C; fit it again in °C, mm and m/min';
const temperatureLaw = powerLaw.extend({ units: z.literal('metric', { error: NO_FAHRENHEIT }).optional() });

export const lawsSchema = z.strictObject({
  speed: ranged(speedLaw).transform(metricLaw('m/min')).optional(),
  wearRate: polynomial.transform(metricLaw('mm/min')).optional(),
  force: z
    .union([rangedPowerLaw, kienzle, millingRow, polynomial, unitPower])
    .transform((law) => ('unitPowerJPerMm3' in law ? kienzleOfUnitPower(law) : metricLaw('N')(law)))
    .optional(),
  roughness: rangedPowerLaw.transform(metricLaw('µm')).optional(),
  temperature: ranged(temperatureLaw).optional(),
  torque: rangedPowerLaw.transform(metricLaw('N·m')).optional(),
  thrust: rangedPowerLaw.transform(metricLaw('N')).optional(),
});

export type WrittenLaws = z.output<typeof lawsSchema>;
