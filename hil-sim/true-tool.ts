// The real cutting process. It is written apart from src/cutting on purpose: a mistake there must not cancel out here.
import { z } from 'zod';
import { InputError } from '../src/config/input-error.ts';
import type { Job } from '../src/cutting/job.ts';
import type { TruthSpec } from './scenario-schema.ts';

const zero = z.number().default(0);
const range = z.object({
  c: z.number(),
  life: zero,
  depth: zero,
  feed: zero,
  speed: zero,
  diameter: zero,
  perWearMm: zero,
  atWearMm: zero,
  upToFeedMmPerRev: z.number().default(Infinity),
});
const law = z.union([z.array(range), range.transform((only) => [only])]).optional();
const lawsSchema = z.object({ speed: law, force: law, torque: law, thrust: law, roughness: law });

type Range = z.output<typeof range>;

export interface Chip {
  diameterMm: number;
  depthMm: number;
  feedMmPerRev: number;
  speedMPerMin: number;
  hardness: number;
}

const rangeFor = (ranges: Range[] | undefined, chip: Chip) =>
  ranges?.find(({ upToFeedMmPerRev }) => chip.feedMmPerRev <= upToFeedMmPerRev) ?? ranges?.at(-1);

/** Powers are much of the simulator's work, and each moment raises the same few numbers several times. */
class Base {
  #value = 1;
  #ln = 0;

  /** The logarithm of value^exponent. */
  lnRaised(value: number, exponent: number): number {
    if (exponent === 0) return 0;
    if (value !== this.#value) {
      this.#value = value;
      this.#ln = Math.log(value);
    }
    return exponent * this.#ln;
  }
}

/** Power laws blow up towards a standstill, where real forces do not. */
const SLOWEST_M_PER_MIN = 5;
/** Assumed: the feed force as a share of the tangential force, and its rise for each mm of flank wear. */
const FEED_FORCE_SHARE = 0.35;
const FEED_FORCE_PER_WEAR_MM = 2.5;

/** Assumed: the fragment jams for part of a revolution, and then the stump only rubs. */
const BREAKAGE = { spike: 1.8, spikeRevolutions: 0.3, after: 0.1 };

/** One tool and its present edge. */
export class TrueTool {
  usedShare = 0;
  /** The spindle's count of revolutions when the edge broke. */
  brokeAtRevolutions: number | undefined;
  readonly spec: Job['tools'][number];
  readonly #laws: z.output<typeof lawsSchema>;
  readonly #truth: TruthSpec;
  readonly #depth = new Base();
  readonly #feed = new Base();
  readonly #speed = new Base();
  readonly #diameter = new Base();

  constructor(spec: Job['tools'][number], truth: TruthSpec) {
    const laws = lawsSchema.safeParse(spec.laws);
    if (!laws.success || !(laws.data.force ?? laws.data.torque)) {
      throw new InputError(
        `The simulator needs power laws for tool ${spec.number}. Give it \`laws.force\` with a \`c\`.`,
      );
    }
    this.spec = spec;
    this.#laws = laws.data;
    this.#truth = truth;
  }

  get isDrill(): boolean {
    return this.#laws.torque !== undefined;
  }

  get wearMm(): number {
    const { start, limit, shape } = this.spec.wearMm;
    const upToLimit = Math.min(this.usedShare, 1);
    let share = 0;
    for (let power = shape.length; power > 0; power--) share = (share + (shape[power - 1] ?? 0)) * upToLimit;
    const beyondMm = this.usedShare > 1 ? (this.usedShare - 1) * this.wearMmPerLife : 0;
    return start + (limit - start) * share + beyondMm;
  }

  /** The slope of the wear curve at the edge's present age. */
  get wearMmPerLife(): number {
    const { start, limit, shape } = this.spec.wearMm;
    const u = Math.min(this.usedShare, 1);
    let slope = 0;
    for (let power = shape.length; power > 0; power--) slope = slope * u + power * (shape[power - 1] ?? 0);
    return (limit - start) * slope;
  }

  #value(ranges: Range[] | undefined, chip: Chip): number {
    const k = rangeFor(ranges, chip);
    if (!k) return 0;
    const wear = (1 + k.perWearMm * this.wearMm) / (1 + k.perWearMm * k.atWearMm);
    const speed = Math.max(chip.speedMPerMin, SLOWEST_M_PER_MIN);
    return k.c * wear * Math.exp(this.#lnSection(k, chip) + this.#speed.lnRaised(speed, k.speed));
  }

  /** ln(depth^x · feed^y · diameter^q) */
  #lnSection(k: Range, chip: Chip): number {
    return (
      this.#depth.lnRaised(chip.depthMm, k.depth) +
      this.#feed.lnRaised(chip.feedMmPerRev, k.feed) +
      this.#diameter.lnRaised(chip.diameterMm, k.diameter)
    );
  }

  #forceFactor(chip: Chip): number {
    const { forceFactor, forceFeedExponentShift } = this.#truth;
    return chip.hardness * forceFactor * Math.exp(this.#feed.lnRaised(chip.feedMmPerRev, forceFeedExponentShift));
  }

  torqueNm(chip: Chip): number {
    const plain = this.isDrill
      ? this.#value(this.#laws.torque, chip)
      : (this.#value(this.#laws.force, chip) * chip.diameterMm) / 2000;
    return plain * this.#forceFactor(chip);
  }

  feedForceN(chip: Chip): number {
    const plain = this.isDrill
      ? this.#value(this.#laws.thrust, chip)
      : this.#value(this.#laws.force, chip) * FEED_FORCE_SHARE * (1 + FEED_FORCE_PER_WEAR_MM * this.wearMm);
    return plain * this.#forceFactor(chip);
  }

  /** What a broken edge does to the forces. */
  breakageFactor(revolutions: number): number {
    if (this.brokeAtRevolutions === undefined) return 1;
    return revolutions - this.brokeAtRevolutions < BREAKAGE.spikeRevolutions ? BREAKAGE.spike : BREAKAGE.after;
  }

  raUm(chip: Chip): number {
    return this.#value(this.#laws.roughness, chip) * this.#truth.roughnessFactor;
  }

  /** The share of the edge that a minute of this cut uses: 1/T. */
  lifeUsedPerMin(chip: Chip): number {
    const k = rangeFor(this.#laws.speed, chip);
    if (!k) return 0;
    const lnOverOneMinuteSpeed = Math.log((chip.speedMPerMin * chip.hardness) / k.c) - this.#lnSection(k, chip);
    return Math.exp(-lnOverOneMinuteSpeed / k.life) / this.#truth.lifeFactor;
  }

  wearRateMmPerMin(chip: Chip): number {
    return this.lifeUsedPerMin(chip) * this.wearMmPerLife;
  }

  /** The steady rate that ends the edge at its planned life. */
  get plannedRateMmPerMin(): number {
    return (this.spec.wearMm.limit - this.spec.wearMm.start) / (this.spec.lifeMin ?? Infinity);
  }
}
