// The plausibility monitor: whether a sample may be used at all. It knows nothing of cutting.
import { type Machine, topRpm } from '../cutting/machine.ts';
import type { Sample, SignalName } from '../drivers/driver.ts';
import { lagged } from './filters.ts';

export interface Trust {
  /** The measured time between samples. */
  pollMs: number;
  sample: Sample | undefined;
  /** The sample is the one before it over again, heartbeat and all, and so says nothing of the time between. */
  repeated: boolean;
  /** The heartbeat's value before its present one, and whether there has been a third. */
  earlierHeartbeat: number | undefined;
  counts: boolean;

  /** Since the last sample that was known to be fresh. */
  ageMs: number;
  hadSample: boolean;
  /** Why the last sample could not be believed, and for how much longer none is. */
  fault: { detail: string; forMs: number } | undefined;
}

export const newTrust = (periodMs: number): Trust => ({
  pollMs: periodMs,
  sample: undefined,
  repeated: false,
  earlierHeartbeat: undefined,
  counts: false,

  ageMs: Infinity,
  hadSample: false,
  fault: undefined,
});

/** Data older than this is stale. The next step then ends a boost: within 250 ms, or three polls on a slow link. */
export const staleAfterMs = (trust: Trust): number => Math.max(150, 2 * trust.pollMs);

/** A signal that was wild a moment ago is not believed just because it is back in range. */
const DISTRUST_MS = 300;

function outOfRange(sample: Sample, machine: Machine): string | undefined {
  const mostLoad = Math.max(300, 2 * machine.spindle.peakLoadPercent);
  const check = (name: SignalName, low: number, high: number) => {
    const value = sample[name];
    if (typeof value !== 'number' || (value >= low && value <= high)) return undefined;
    return `${name} reads ${Number(value.toPrecision(5))}, outside ${low} to ${high}`;
  };
  return (
    check('loadPercent', -mostLoad, mostLoad) ??
    check('rpm', 0, 1.25 * topRpm(machine.spindle)) ??
    check('feedMmPerMin', 0, 120_000) ??
    check('xDiameterMm', -10_000, 10_000) ??
    check('zMm', -30_000, 30_000) ??
    check('feedDialPercent', 0, 400) ??
    check('speedDialPercent', 0, 400) ??
    check('feedOverridePercent', 1, 400) ??
    check('speedOverridePercent', 1, 400)
  );
}

/** The value that stands in for each of these on a machine without it would be a guess on a machine with it. */
const RELIED_ON: readonly SignalName[] = [
  'loadPercent',
  'rpm',
  'feedMmPerMin',
  'zMm',
  'feedDialPercent',
  'speedDialPercent',
  'synchronised',
  'feedHold',
  'alarm',
  'adaptiveEnabled',
];

function missing(sample: Sample, promised: ReadonlySet<SignalName> | undefined): string | undefined {
  const name = RELIED_ON.find((signal) => sample[signal] === undefined && promised?.has(signal));
  return name && `${name} is missing`;
}

const isSame = (sample: Sample, other: Sample = {}): boolean =>
  (Object.keys(sample) as SignalName[]).every((name) => sample[name] === other[name]);

const motionOf = ({ loadPercent = 0, zMm = 0, xDiameterMm = 0 }: Sample = {}) => loadPercent + zMm + xDiameterMm;

/** `sample` is undefined when the read failed. `promised` are the signals that every sample must have. */
export function judge(
  trust: Trust,
  sample: Sample | undefined,
  elapsedMs: number,
  machine: Machine,
  promised?: ReadonlySet<SignalName>,
): Trust {
  // A clock that ran backwards or leapt leaves the age of everything unknown.
  const continuous = elapsedMs >= 0 && elapsedMs <= staleAfterMs(trust);
  const ageMs = continuous ? trust.ageMs + elapsedMs : Infinity;
  const standing = trust.fault && trust.fault.forMs > elapsedMs;
  const fault =
    standing && trust.fault ? { ...trust.fault, forMs: trust.fault.forMs - Math.max(elapsedMs, 0) } : undefined;
  if (!sample) return { ...trust, ageMs, hadSample: false, fault };

  const heartbeat = trust.sample?.heartbeat;
  const changed = heartbeat !== undefined && sample.heartbeat !== heartbeat;
  const repeated = heartbeat !== undefined && !changed && isSame(sample, trust.sample);
  // A heartbeat that only toggles can keep time with the polls and seem to stand, so there any change shows life.
  const toggles =
    !trust.counts && trust.earlierHeartbeat !== undefined && trust.earlierHeartbeat + (heartbeat ?? 0) === 1;

  const beating = sample.heartbeat === undefined || changed || (toggles && motionOf(sample) !== motionOf(trust.sample));
  // A first sample after a silence may have waited in a buffer: it takes a second to show life.
  const fresh = beating && (ageMs <= staleAfterMs(trust) || (trust.hadSample && continuous));
  const detail = outOfRange(sample, machine) ?? missing(sample, promised);
  // One hiccup must not pass for a slow link, so the estimate can only creep up.
  const measured = trust.hadSample && elapsedMs > 0;
  return {
    pollMs: measured ? lagged(trust.pollMs, Math.min(elapsedMs, 2 * trust.pollMs), 1, 8) : trust.pollMs,
    sample,
    repeated,
    earlierHeartbeat: changed ? heartbeat : trust.earlierHeartbeat,
    counts: trust.counts || (sample.heartbeat ?? 0) > 1,
    ageMs: fresh ? 0 : ageMs,
    hadSample: true,
    fault: detail ? { detail, forMs: DISTRUST_MS } : fault,
  };
}

export const isStale = (trust: Trust): boolean => trust.ageMs > staleAfterMs(trust);
