// Spindle bands, forbidden speeds and a law's feed ranges cut the settings into boxes, each with its own lines.
import type { Cut, Setting } from './cut.ts';
import { fittedRangesOf, type Laws, type Range } from './law-forms.ts';
import { forbiddenRanges, partingRpm } from './limits/chatter.ts';
import { clamp, rpmFor } from './units.ts';

/** A value at which some limit changes its line. The value itself belongs to the span below. */
interface Divide {
  at: number;
  /** What an optimum that stops here is limited by. There is no name where the limits go on without a step. */
  name?: string;
}

export interface Span {
  min: number;
  max: number;
  minName?: string;
  maxName?: string;
}

/** A box of settings within which every limit is one straight line, or under a polynomial law one gentle curve. */
export interface Region {
  rpm: Span;
  feed: Span;
}

const JUST_ABOVE = 1 + 1e-7;

/** Far beyond any machine, in rpm and in mm/rev. */
const WHOLE: Span = { min: 1e-6, max: 1e8 };

function spansOf(divides: Divide[]): Span[] {
  const spans: Span[] = [];
  let span = WHOLE;
  if (divides.length > 1) divides.sort((a, b) => a.at - b.at);
  for (const { at, name } of divides) {
    if (at < span.min || !(at < WHOLE.max)) continue;
    spans.push({ min: span.min, minName: span.minName, max: at, maxName: name });
    span = { min: at * JUST_ABOVE, minName: name, max: WHOLE.max };
  }
  spans.push(span);
  return spans;
}

/** A polynomial may have more than one optimum, so its range is searched in parts. */
const partsOf = ([min, max]: Range, count: number): number[] =>
  Array.from({ length: count - 1 }, (_, index) => min * (max / min) ** ((index + 1) / count));

/** The daemon asks several times in every step, and a tool's laws never change. */
const knownFeedSpans = new WeakMap<Laws, readonly Span[]>();

export function feedSpansOf({ tool: { laws } }: Cut): readonly Span[] {
  const known = knownFeedSpans.get(laws);
  if (known) return known;
  const divides: Divide[] = [];
  for (const law of Object.values(laws)) {
    if (!Array.isArray(law)) continue;
    for (const { upToFeedMmPerRev } of law)
      if (upToFeedMmPerRev) divides.push({ at: upToFeedMmPerRev, name: 'feedRange' });
  }
  const fitted = fittedRangesOf(laws);
  if (fitted) for (const at of partsOf(fitted.feedMmPerRev, 2)) divides.push({ at });
  const spans = spansOf(divides);
  knownFeedSpans.set(laws, spans);
  return spans;
}

function rpmSpansOf(cut: Cut): Span[] {
  const { bands } = cut.machine.spindle;
  const divides: Divide[] = bands.slice(0, -1).map(({ upToRpm }) => ({ at: upToRpm, name: 'spindleBand' }));
  for (const range of forbiddenRanges(cut)) divides.push({ at: partingRpm(range) });
  const { force } = cut.tool.laws;
  const speeds = force && 'speedFactors' in force ? (force.speedFactors ?? []).map(([speed]) => speed) : [];
  const fitted = fittedRangesOf(cut.tool.laws);
  if (fitted) speeds.push(...partsOf(fitted.speedMPerMin, 4));
  for (const speed of speeds) divides.push({ at: rpmFor(speed, cut.diameterMm) });
  return spansOf(divides);
}

function crossed(rpmSpans: readonly Span[], feedSpans: readonly Span[]): Region[] {
  const regions: Region[] = [];
  for (const rpm of rpmSpans) for (const feed of feedSpans) regions.push({ rpm, feed });
  return regions;
}

export const regionsOf = (cut: Cut): Region[] => crossed(rpmSpansOf(cut), feedSpansOf(cut));

export const isGeared = ({ machine }: Cut): boolean => Boolean(machine.spindle.stepsRpm ?? machine.feed.stepsMmPerRev);

/** What a machine can really be set to. On a geared one, each step is a span of no width. */
export function settableRegionsOf(cut: Cut): Region[] {
  const spans = (steps?: number[]) => steps?.map((step) => ({ min: step, max: step }));
  const { spindle, feed } = cut.machine;
  return crossed(spans(spindle.stepsRpm) ?? rpmSpansOf(cut), spans(feed.stepsMmPerRev) ?? feedSpansOf(cut));
}

/** The middle of the part of a span that lies in a range, or the span's nearest end. */
export function middleWithin({ min, max }: Span, range?: Range): number {
  const middle = Math.sqrt(range ? Math.max(min, range[0]) * Math.min(max, range[1]) : min * max);
  return clamp(middle || 0, min, max);
}

/** The spindle speeds that give a range of cutting speeds. */
export const rpmRangeFor = (speeds: Range, diameterMm: number): Range => [
  rpmFor(speeds[0], diameterMm),
  rpmFor(speeds[1], diameterMm),
];

/** A setting in a region at which to take the laws. */
export function settingIn(cut: Cut, region: Region): Setting {
  const fitted = fittedRangesOf(cut.tool.laws);
  return {
    rpm: middleWithin(region.rpm, fitted && rpmRangeFor(fitted.speedMPerMin, cut.diameterMm)),
    feedMmPerRev: middleWithin(region.feed, fitted?.feedMmPerRev),
  };
}
