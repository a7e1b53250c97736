// The part of a machine file that says what the machine can cut.
import { z } from 'zod';
import { positive } from './fields.ts';

const band = z
  .strictObject({ upToRpm: positive, torqueNm: positive.optional(), powerKw: positive.optional() })
  .refine((value) => value.torqueNm !== undefined || value.powerKw !== undefined, {
    message: 'a band has no limit; give it torqueNm, powerKw or both',
  });

export const forbiddenRpm = z
  .array(
    z.strictObject({ from: positive, to: positive }).refine(({ from, to }) => from < to, {
      path: ['to'],
      message: 'must be above from; swap or correct them',
    }),
  )
  .optional();

const steps = z
  .array(positive)
  .min(1)
  .transform((values) => values.toSorted((a, b) => a - b))
  .optional();

const STEP_UNITS = { stepsRpm: 'rpm', stepsMmPerRev: 'mm/rev' };

function checkSteps(
  values: number[] | undefined,
  min: number,
  max: number,
  key: keyof typeof STEP_UNITS,
  context: z.RefinementCtx,
) {
  const outside = values?.find((value) => value < min || value > max);
  if (outside === undefined) return;
  const unit = STEP_UNITS[key];
  const message = `has ${outside} ${unit}, which is outside the machine's ${min} to ${max} ${unit}; remove that step, or widen the range`;
  context.addIssue({ code: 'custom', path: [key], message });
}

const spindle = z
  .strictObject({
    minRpm: positive,
    efficiency: positive.max(1).default(1),
    peakLoadPercent: z.number().min(100).max(400).default(100),
    bands: z.array(band).min(1),
    forbiddenRpm,
    stepsRpm: steps,
    idlePowerKw: positive.optional(),
  })
  .superRefine(({ minRpm, bands, stepsRpm }, context) => {
    checkSteps(stepsRpm, minRpm, bands.at(-1)?.upToRpm ?? Infinity, 'stepsRpm', context);
    bands.forEach(({ upToRpm }, index) => {
      const below = bands[index - 1]?.upToRpm ?? minRpm;
      if (upToRpm > below) return;
      const message = `must be above ${below}; list the bands in rising order, starting above minRpm`;
      context.addIssue({ code: 'custom', path: ['bands', index, 'upToRpm'], message });
    });
  });

const feed = z
  .strictObject({
    minMmPerRev: positive,
    maxMmPerRev: positive,
    maxMmPerMin: positive.optional(),
    maxForceN: positive.optional(),
    stepsMmPerRev: steps,
  })
  .refine((value) => value.minMmPerRev <= value.maxMmPerRev, {
    path: ['maxMmPerRev'],
    message: 'is below minMmPerRev; swap or correct them',
  })
  .superRefine(({ minMmPerRev, maxMmPerRev, stepsMmPerRev }, context) => {
    checkSteps(stepsMmPerRev, minMmPerRev, maxMmPerRev, 'stepsMmPerRev', context);
  });

const grip = z.strictObject({
  staticKN: positive,
  lossKN: positive.default(10),
  lossAtRpm: positive.default(1500),
  friction: positive.max(1).default(0.15),
});

const chuck = z.strictObject({ maxRpm: positive.optional(), grip: grip.optional() });

export const capacityKeys = { spindle, feed, chuck: chuck.optional() };
