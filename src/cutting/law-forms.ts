// The shapes that a tool's laws take. `feed` is the exponent of feed per revolution, or per tooth in milling.

interface Powers {
  c: number;
  depth: number;
  feed: number;
  diameter?: number;
  width?: number;
  teeth?: number;
  /** In a list of feed ranges, the highest feed for which these constants hold. The last range has none. */
  upToFeedMmPerRev?: number;
}

/** v = c · T^life · t^depth · s^feed · D^diameter · B^width · z^teeth */
export interface SpeedLaw extends Powers {
  life: number;
}

/** c · t^depth · s^feed · v^speed · D^diameter · B^width · z^teeth · (1 + perWearMm·h)/(1 + perWearMm·atWearMm) */
export interface PowerLaw extends Powers {
  speed: number;
  perWearMm: number;
  atWearMm: number;
  /** A further factor by cutting speed, in rising order of speed. It is held beyond the ends. */
  speedFactors?: Table;
}

export type Table = readonly (readonly [number, number])[];

/** One law, or one for each feed range in rising order. */
export type Ranged<Form> = Form | Form[];

export type Range = readonly [min: number, max: number];

/** ln(value) = Σ c · x_speed^speed · x_depth^depth · x_feed^feed · x_wear^wear, each x coded from -1 to 1. */
export interface PolynomialLaw {
  ranges: { speedMPerMin: Range; depthMm: Range; feedMmPerRev: Range; wearMm: Range };
  terms: { c: number; speed: number; depth: number; feed: number; wear: number }[];
}

export interface Laws {
  speed?: Ranged<SpeedLaw>;
  /** dh/dτ in mm/min, in place of `speed`. */
  wearRate?: PolynomialLaw;
  force?: Ranged<PowerLaw> | PolynomialLaw;
  roughness?: Ranged<PowerLaw>;
  temperature?: Ranged<PowerLaw>;
  /** A drill's, in N·m and N. */
  torque?: Ranged<PowerLaw>;
  thrust?: Ranged<PowerLaw>;
}

export const isPolynomial = (law: object | undefined): law is PolynomialLaw => law !== undefined && 'terms' in law;

export const feedRangesOf = <Form>(law: Ranged<Form>): Form[] => (Array.isArray(law) ? law : [law]);

export function polynomialsOf({ wearRate, force }: Laws): PolynomialLaw[] {
  const polynomials = wearRate ? [wearRate] : [];
  if (isPolynomial(force)) polynomials.push(force);
  return polynomials;
}

/** The ranges of the tool's first polynomial. Without one, every limit is a straight line. */
export const fittedRangesOf = ({ wearRate, force }: Laws): PolynomialLaw['ranges'] | undefined =>
  (wearRate ?? (isPolynomial(force) ? force : undefined))?.ranges;

export const wears = (laws: Laws): boolean => Boolean(laws.speed ?? laws.wearRate);

export const hasForce = (laws: Laws): boolean => Boolean(laws.force ?? laws.torque);
