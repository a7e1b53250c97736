// From a file to a judged law, for each kind of fit.
import { check } from '../../config/check.ts';
import { InputError, quoted } from '../../config/input-error.ts';
import { lawsSchema } from '../../config/job-laws.ts';
import { readNumber } from '../../config/number-text.ts';
import { type Judged, judged } from '../../wear-model/fit/judge.ts';
import { FitError, INPUTS, type Input, type Model, type Trial } from '../../wear-model/fit/model.ts';
import {
  type Assumed,
  fitPowerLaw,
  fitSpeedLaw,
  POWER_LAW_KEYS,
  SPEED_LAW_KEYS,
} from '../../wear-model/fit/power-law.ts';
import { fitWearRate } from '../../wear-model/fit/wear-rate.ts';
import { spanOf } from '../../wear-model/vectors.ts';
import { type ColumnName, readRows, trialsOf, wearRatesOf } from './trials.ts';
import { warningsFor } from './warnings.ts';

interface Kind {
  /** Its key under `laws` in a job file. */
  lawName: string;
  measured: ColumnName;
  needed: ColumnName[];
  optional: ColumnName[];
  /** The input behind each exponent. */
  exponents: Readonly<Record<string, Input>>;
  fit(trials: readonly Trial[], assumed: Assumed): Model;
}

const ALL_INPUTS = Object.values(INPUTS);

const powerLaw = (lawName: string, measured: ColumnName): Kind => ({
  lawName,
  measured,
  needed: [measured],
  optional: ALL_INPUTS,
  exponents: POWER_LAW_KEYS,
  fit: fitPowerLaw,
});

export const KINDS = {
  force: powerLaw('force', 'forceN'),
  life: {
    lawName: 'speed',
    measured: 'lifeMin',
    needed: ['lifeMin', INPUTS.speed],
    optional: [INPUTS.feed, INPUTS.depth],
    exponents: SPEED_LAW_KEYS,
    fit: fitSpeedLaw,
  },
  roughness: powerLaw('roughness', 'raUm'),
  'wear-rate': {
    lawName: 'wearRate',
    measured: 'wearRateMmPerMin',
    needed: ALL_INPUTS,
    optional: ['wearRateMmPerMin', 'timeMin'],
    exponents: {},
    fit: fitWearRate,
  },
} satisfies Record<string, Kind>;

export type KindName = keyof typeof KINDS;

export interface Fit extends Judged {
  lawName: string;
  /** The lowest and highest value of each input in the data. */
  ranges: Partial<Record<Input, readonly [number, number]>>;
}

/** Options of the form NAME=VALUE. */
function pairsOf(option: string, texts: readonly string[], names: readonly string[]): [string, string][] {
  if (texts.length > 0 && names.length === 0) throw new InputError(`${option} does not apply to this fit; remove it.`);
  const seen = new Set<string>();
  return texts.map((text) => {
    const [, name = '', value = ''] = /^\s*([^=]*?)\s*=\s*(.+?)\s*$/.exec(text) ?? [];
    if (!names.includes(name))
      throw new InputError(
        `${option} ${quoted(text)}: write NAME=VALUE, with one of these names: ${names.join(', ')}.`,
      );
    if (seen.has(name)) throw new InputError(`${option} gives ${name} twice; keep one.`);
    seen.add(name);
    return [name, value];
  });
}

/** Why a job file would refuse this law; nothing if it loads. */
function faultsOf(lawName: string, law: object): string {
  const result = check({ [lawName]: law }, lawsSchema, { mark: '.' });
  const faults = 'value' in result ? [] : result.faults;
  return faults.map(({ path, message }) => `${String(path.at(-1))} ${message}`).join('; ');
}

function assumedFrom({ lawName, exponents }: Kind, texts: readonly string[]): Assumed {
  const pairs = pairsOf('--assume', texts, Object.keys(exponents)).map(([name, text]) => {
    const value = readNumber(text);
    if (typeof value !== 'number') throw new InputError(`--assume ${name}: ${quoted(text)} is not a number like 0.75.`);
    const faults = faultsOf(lawName, { c: 1, ...('life' in exponents && { life: -0.25 }), [name]: value });
    if (faults) throw new InputError(`--assume: ${faults}.`);
    return [name, value];
  });
  return Object.fromEntries(pairs);
}

export function fitFile(name: KindName, path: string, { column = [] as string[], assume = [] as string[] } = {}) {
  const kind: Kind = KINDS[name];
  const { lawName, measured, needed, optional, exponents } = kind;
  const assumed = assumedFrom(kind, assume);
  const headings = Object.fromEntries(pairsOf('--column', column, [...needed, ...optional]));
  const neededToAssume = Object.keys(assumed).flatMap((key) => exponents[key] ?? []);
  const stillOptional = optional.filter((input) => !neededToAssume.some((other) => other === input));
  const unused: string[] = [];
  const rows = readRows(path, [...new Set([...needed, ...neededToAssume])], stillOptional, headings, (warning) =>
    unused.push(warning),
  );
  const trials = name === 'wear-rate' ? wearRatesOf(path, rows) : trialsOf(rows, measured);
  const inputs = ALL_INPUTS.filter((input) => rows[0]?.[input] !== undefined);
  if (inputs.length === 0) {
    throw new InputError(
      `${path}: has none of the columns ${ALL_INPUTS.join(', ')}; add them, or map them with --column`,
    );
  }
  let result: Judged;
  try {
    result = judged(trials, (some) => kind.fit(some, assumed));
  } catch (error) {
    throw error instanceof FitError ? new InputError(`${path}: ${error.message}`) : error;
  }
  if (faultsOf(lawName, result.law)) {
    throw new InputError(
      `${path}: gives a law that no job file accepts, ${JSON.stringify(result.law)}. Life must fall faster than speed ` +
        'rises, and no exponent may pass 5. Check the columns, test over wider ranges, or hold an exponent with --assume.',
    );
  }
  const ranges = Object.fromEntries(inputs.map((input) => [input, spanOf(trials.map((trial) => trial[input] ?? 0))]));
  const fit: Fit = { lawName, ...result, ranges };
  return { fit: { ...fit, warnings: [...unused, ...warningsFor(fit, exponents)] }, trials, measured };
}
