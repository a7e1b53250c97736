import { scaleOf, type Units } from '../cutting/inches.ts';

const LIMIT_WORDS: Record<string, string> = {
  torque: 'spindle torque',
  power: 'spindle power',
  roughness: 'surface finish',
  thrust: 'drill thrust',
  chuckGripRpm: 'chuck grip at speed',
  chuckRpm: 'chuck speed limit',
  jobRpm: 'job speed limit',
  minRpm: 'lowest rpm',
  maxRpm: 'top rpm',
  minFeed: 'lowest feed',
  maxFeed: 'top feed',
  toolFeed: 'tool feed limit',
  toothFeed: 'feed per tooth',
  minSpeed: 'lowest speed',
  maxSpeed: 'top speed',
  tableFeed: 'tabulated feed',
  tableSpeed: 'tabulated speed',
  lawMinSpeed: "law's lowest speed",
  lawMaxSpeed: "law's top speed",
  lawMinFeed: "law's lowest feed",
  lawMaxFeed: "law's top feed",
  feedRange: "law's feed range",
};

/** A limit's name as the shop says it. */
export const inWords = (name: string): string =>
  LIMIT_WORDS[name] ?? name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

export const listed = (items: readonly string[]): string =>
  items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : (items[0] ?? '');

/** To so many significant digits, but never rounding a whole number or using an exponent. */
export function figure(value: number | null | undefined, digits = 4): string {
  if (value === undefined || value === null) return '-';
  if (value === 0) return '0';
  const decimals = digits - 1 - Math.floor(Math.log10(Math.abs(Number(value.toPrecision(digits)))));
  return value.toFixed(Math.min(Math.max(decimals, 0), 8));
}

/** Without trailing zeros, for a value that the user wrote. */
export const plain = (value: number): string => String(Number(figure(value)));

export const percent = (value: number | undefined): string =>
  value === undefined ? '-' : `${(Math.abs(value) < 0.05 ? 0 : value).toFixed(1)}%`;

/** A metric value with its unit, as the reader's units have it. */
export function amount(units: Units, value: number, metricSymbol: string, format: (value: number) => string): string {
  const { symbol, of } = scaleOf(units, metricSymbol);
  return `${format(of(value))} ${symbol}`;
}

export const threeDigits = (value: number): string => figure(value, 3);

/** To a micrometre, or to a tenth of a thousandth of an inch. */
export const wearFigure = (units: Units, wearMm: number): string =>
  scaleOf(units, 'mm')
    .of(wearMm)
    .toFixed(units === 'inch' ? 4 : 3);
