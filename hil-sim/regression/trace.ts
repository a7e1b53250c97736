const MOST_SPANS = 800;

/** Readings are lists in this order, not records: they are taken at every step of the physics. */
const CHANNELS = ['loadPercent', 'feedOverridePercent', 'speedOverridePercent', 'rpm', 'depthMm', 'wearMm'] as const;

export type Channel = (typeof CHANNELS)[number];

/** The least and the most of each channel in one span of time. */
interface Span {
  low: number[];
  high: number[];
}

export interface Trace {
  spanMs: number;
  spans: Span[];
}

/** One channel's least or most, span by span. */
export const edgeOf = ({ spans }: Trace, channel: Channel, side: keyof Span): number[] =>
  spans.map((span) => span[side][CHANNELS.indexOf(channel)] as number);

function widen({ low, high }: Span, readings: readonly number[]): void {
  for (let index = 0; index < readings.length; index++) {
    const reading = readings[index] as number;
    if (reading < (low[index] as number)) low[index] = reading;
    if (reading > (high[index] as number)) high[index] = reading;
  }
}

/** Keeps a run of any length in a bounded number of spans, and loses no peak. Readings come at least once a span. */
export function record(trace: Trace, atMs: number, readings: readonly number[]): void {
  if (atMs >= trace.spanMs * MOST_SPANS) {
    trace.spanMs *= 2;
    trace.spans = trace.spans.filter((span, index, all) => {
      const into = index % 2 === 1 && all[index - 1];
      if (into) for (const edge of [span.low, span.high]) widen(into, edge);
      return !into;
    });
  }
  const span = trace.spans[Math.floor(atMs / trace.spanMs)];
  if (span) widen(span, readings);
  else trace.spans.push({ low: [...readings], high: [...readings] });
}
