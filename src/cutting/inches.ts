// The one rule for inch shops: a key that ends in a metric unit has a twin that ends in the inch one.
// Everything inside Turnwise is metric. Files are converted as they are loaded, and results as they are shown.
import { KG_PER_POUND, KW_PER_HP, M_PER_FOOT, MM_PER_INCH, N_PER_LBF } from './units.ts';

export const UNIT_SYSTEMS = ['metric', 'inch'] as const;

export type Units = (typeof UNIT_SYSTEMS)[number];

export interface UnitPair {
  /** How a key ends. */
  ending: Record<Units, string>;
  symbol: Record<Units, string>;
  /** metric = factor · (inch - zero) */
  factor: number;
  zero: number;
}

const pair = (metric: [string, string], inch: [string, string], factor: number, zero = 0): UnitPair => ({
  ending: { metric: metric[0], inch: inch[0] },
  symbol: { metric: metric[1], inch: inch[1] },
  factor,
  zero,
});

const NM_PER_LB_FT = N_PER_LBF * M_PER_FOOT;
const MPA_PER_KSI = (1000 * N_PER_LBF) / MM_PER_INCH ** 2;
const CM3_PER_IN3 = (MM_PER_INCH / 10) ** 3;

/** The first ending that fits a key counts, so a longer one stands before its own tail. */
const PAIRS = [
  pair(['perWearMm', '1/mm'], ['perWearIn', '1/in'], 1 / MM_PER_INCH),
  pair(['MmPerMm', 'mm/mm'], ['InPerIn', 'in/in'], 1),
  pair(['Mm', 'mm'], ['In', 'in'], MM_PER_INCH),
  pair(['MmPerRev', 'mm/rev'], ['InPerRev', 'in/rev'], MM_PER_INCH),
  pair(['MmPerTooth', 'mm/tooth'], ['InPerTooth', 'in/tooth'], MM_PER_INCH),
  pair(['MmPerMin', 'mm/min'], ['InPerMin', 'in/min'], MM_PER_INCH),
  pair(['MPerMin', 'm/min'], ['FtPerMin', 'sfm'], M_PER_FOOT),
  pair(['Um', 'µm'], ['Uin', 'µin'], MM_PER_INCH / 1000),
  pair(['Kw', 'kW'], ['Hp', 'hp'], KW_PER_HP),
  pair(['Nm', 'N·m'], ['LbFt', 'lb·ft'], NM_PER_LB_FT),
  pair(['NmPer1000Rpm', 'N·m/1000 rpm'], ['LbFtPer1000Rpm', 'lb·ft/1000 rpm'], NM_PER_LB_FT),
  pair(['KN', 'kN'], ['Lbf', 'lbf'], N_PER_LBF / 1000),
  pair(['N', 'N'], ['Lbf', 'lbf'], N_PER_LBF),
  pair(['MPa', 'MPa'], ['Ksi', 'ksi'], MPA_PER_KSI),
  pair(['GPa', 'GPa'], ['Ksi', 'ksi'], MPA_PER_KSI / 1000),
  pair(['NPerMm2', 'N/mm²'], ['Ksi', 'ksi'], MPA_PER_KSI),
  pair(['KgPerM3', 'kg/m³'], ['LbPerIn3', 'lb/in³'], (1e6 * KG_PER_POUND) / CM3_PER_IN3),
  pair(['KgM2', 'kg·m²'], ['LbFt2', 'lb·ft²'], KG_PER_POUND * M_PER_FOOT ** 2),
  pair(['TemperatureC', '°C'], ['TemperatureF', '°F'], 5 / 9, 32),
  pair(['Cm3PerHour', 'cm³/h'], ['In3PerMin', 'in³/min'], 60 * CM3_PER_IN3),
  pair(['Cm3PerCost', 'cm³'], ['In3PerCost', 'in³'], CM3_PER_IN3),
  pair(['JPerMm3', 'J/mm³'], ['HpMinPerIn3', 'hp·min/in³'], (60 * KW_PER_HP) / CM3_PER_IN3),
  pair(['KWhPerKg', 'kWh/kg'], ['KWhPerLb', 'kWh/lb'], 1 / KG_PER_POUND),
];

export const pairOfKey = (key: string, units: Units = 'metric'): UnitPair | undefined =>
  PAIRS.find(({ ending }) => key.endsWith(ending[units]));

/** A metric key's name in the given units. A key with no dimension, or the same one in both, keeps its name. */
export function keyIn(units: Units | undefined, key: string): string {
  const ending = units === 'inch' && pairOfKey(key)?.ending;
  return ending ? key.slice(0, -ending.metric.length) + ending.inch : key;
}

/** Without the noise of binary fractions, so that 0.1 in is the very number that 2.54 mm is. */
const tidy = (value: number): number => Number(value.toPrecision(12));

export const toMetric = ({ factor, zero }: UnitPair, value: number): number => tidy(factor * (value - zero));

export const toInch = ({ factor, zero }: UnitPair, value: number): number => tidy(value / factor + zero);

/** How to show values that are held in one metric unit. */
export interface Scale {
  symbol: string;
  of(metricValue: number): number;
}

const pairOfSymbol = (metricSymbol: string) => PAIRS.find(({ symbol }) => symbol.metric === metricSymbol);

/** A unit that both systems share, such as rpm, stays as it is. */
export function scaleOf(units: Units | undefined, metricSymbol: string): Scale {
  const found = units === 'inch' && pairOfSymbol(metricSymbol);
  return found
    ? { symbol: found.symbol.inch, of: (value) => toInch(found, value) }
    : { symbol: metricSymbol, of: (value) => value };
}

/** What one of the inch unit is in the metric one. */
export const metricPerInch = (metricSymbol: string): number => pairOfSymbol(metricSymbol)?.factor ?? 1;

/** The units of most; metric if there are as many of each. */
export const commonest = (all: readonly (Units | undefined)[]): Units =>
  2 * all.filter((units) => units === 'inch').length > all.length ? 'inch' : 'metric';
