// What a gateway sees of the lathe, and sends to it, when no protocol stands between them.
import { type Capabilities, type Command, NEUTRAL, type Sample, type SignalName } from '../src/drivers/driver.ts';
import type { Lathe } from './lathe.ts';

/** `without` are signals that this machine does not report. */
export function sampleOf(lathe: Lathe, without: readonly SignalName[] = []): Sample {
  const sample: Sample = lathe.read();
  for (const name of without) delete sample[name];
  return sample;
}

export const capabilitiesOf = (sample: Sample, watchdog: boolean): Capabilities => ({
  signals: new Set(Object.keys(sample) as SignalName[]),
  outputs: new Set(Object.keys(NEUTRAL) as (keyof Command)[]),
  watchdog,
  overrideStepPercent: { feed: 0.1, speed: 0.1 },
});

const inTenths = (percent: number) => Math.round(percent * 10) / 10;

/** As the standard map's registers hold it. */
export const asRegistered = (command: Command): Command => ({
  feedOverridePercent: inTenths(command.feedOverridePercent),
  speedOverridePercent: inTenths(command.speedOverridePercent),
  feedHold: command.feedHold,
  toolChange: command.toolChange,
});
