// Feed, position and rpm against each other, which takes a feed move.
import { checkPath, NEW_PATH_CHECK } from '../controller/path-check.ts';
import { feedFactor } from '../controller/reading.ts';
import type { ControlledMachine } from '../controller/settings.ts';
import type { SignalName } from '../drivers/driver.ts';
import { isNearOne, median, rounded } from './figures.ts';
import type { Finding } from './finding.ts';
import { staleMsOf } from './link.ts';
import { atSteadySpeed, type Poll } from './recording.ts';
import { instruction, type MappingOf, misread, rereadingFor } from './remedy.ts';

type Axis = 'xDiameterMm' | 'zMm';

/** How far an axis moved, over how far the feed says that it did. */
interface Travel {
  axis: Axis;
  ratio: number;
  poll: Poll;
}

const FEED = 'feedMmPerMin';
const AGREES_WITHIN = 0.15;
/** Less than this may be a corner, an arc or a position that is updated seldom. */
const WRONG_BY = 0.6;

/** Only stretches along one axis count: on a taper, one wrong axis hides behind the other. */
function travels(polls: readonly Poll[]): Travel[] {
  const stretchMs = 2 * staleMsOf(polls);
  const stretches: Travel[] = [];
  let path = NEW_PATH_CHECK;
  for (const poll of polls) {
    const { from } = path.stretch;
    path = checkPath(path, poll.reading, poll.elapsedMs, stretchMs);
    const { from: to, ratio } = path.stretch;
    if (!from || !to || to === from) continue;
    const [xMm, zMm] = [Math.abs(to.xDiameterMm - from.xDiameterMm), Math.abs(to.zMm - from.zMm)];
    if (Math.min(xMm, zMm) > 0.01 * Math.max(xMm, zMm)) continue;
    stretches.push({ axis: xMm > zMm ? 'xDiameterMm' : 'zMm', ratio, poll });
  }
  return (['zMm', 'xDiameterMm'] as const).flatMap((axis) => {
    const along = stretches.filter((one) => one.axis === axis).sort((a, b) => a.ratio - b.ratio);
    return along.length < 3 ? [] : (along[along.length >> 1] ?? []);
  });
}

/** The programmed feed per revolution, if it is one that this machine cannot have. */
function oddChip(polls: readonly Poll[], { feed }: ControlledMachine) {
  const cutting = atSteadySpeed(polls).filter(
    ({ sample, reading }) => sample.feedMove && !reading.synchronised && reading.rpm * reading.feedMmPerMin > 0,
  );
  const chipMm = median(cutting.map(({ reading }) => reading.feedMmPerMin / reading.rpm / feedFactor(reading)));
  const poll = cutting[cutting.length >> 1];
  const possible = (mm: number) => mm >= 0.8 * feed.minMmPerRev && mm <= 1.2 * feed.maxMmPerRev;
  return poll && cutting.length >= 5 && !possible(chipMm) ? { chipMm, poll, possible } : undefined;
}

/** `trusted` are the signals that agreed with the control's screen. */
export function checkMotion(
  polls: readonly Poll[],
  machine: ControlledMachine,
  trusted: ReadonlySet<SignalName>,
  mappingOf: MappingOf,
): Finding[] {
  const seen = travels(polls);
  const chip = oddChip(polls, machine);
  const agrees = ({ ratio }: Travel) => isNearOne(ratio, AGREES_WITHIN);
  const feedIsRight = trusted.has(FEED) || seen.some(agrees);

  const findings = seen.map((travel): Finding => {
    const { axis, ratio, poll } = travel;
    if (agrees(travel)) {
      return { check: 'scale', status: 'pass', signal: axis, message: `${axis} moves as fast as ${FEED} says.` };
    }
    const status = isNearOne(ratio, WRONG_BY) ? 'warn' : 'fail';
    const evidence =
      ratio === 0
        ? `xDiameterMm and zMm stand still while ${FEED} says that the axes move.`
        : ratio === Infinity
          ? `${axis} moves in a feed move while ${FEED} reads 0.`
          : `${axis} moves ${rounded(ratio)} times as fast as ${FEED} says.`;
    const blame = (signal: SignalName, factor: number) => {
      const mapping = mappingOf(signal, poll);
      return { status, signal, poll, evidence, mapping, remedy: rereadingFor(mapping, factor, AGREES_WITHIN) } as const;
    };
    const [feed, position] = [blame(FEED, ratio), blame(axis, 1 / ratio)];
    if (feedIsRight || ratio === 0) return misread(position);
    if (trusted.has(axis) || ratio === Infinity || chip?.possible(chip.chipMm * ratio)) return misread(feed);
    if (!feed.remedy !== !position.remedy) return misread(feed.remedy ? feed : position);
    const cures =
      feed.remedy && position.remedy && ` Either ${instruction(feed.remedy)}, or ${instruction(position.remedy)}.`;
    const ask = `One of the two is misread.${cures ?? ''} To learn which, add --expect ${FEED}=VALUE.`;
    return { check: 'scale', status, message: `${evidence} ${ask}` };
  });

  // A feed that disagrees with the axes already explains a strange chip.
  if (chip && (feedIsRight || seen.length === 0)) {
    const { chipMm, poll, possible } = chip;
    const { minMmPerRev, maxMmPerRev } = machine.feed;
    const evidence =
      `${FEED} over rpm is ${rounded(chipMm)} mm/rev, outside the machine's ${minMmPerRev} to ${maxMmPerRev}` +
      `${feedIsRight || trusted.has('rpm') ? '' : ', so either may be misread'}.`;
    const signal = feedIsRight ? 'rpm' : FEED;
    const mapping = mappingOf(signal, poll);
    const remedy = mapping?.rereadings.find(({ factor }) => possible(feedIsRight ? chipMm / factor : chipMm * factor));
    // A program may well ask for a finer feed than the planner is allowed.
    const status = chipMm > maxMmPerRev ? 'fail' : 'warn';
    if (!trusted.has(signal))
      findings.push(misread({ status, signal, poll, evidence, mapping, remedy, guessed: true }));
  }
  if (seen.length > 0 || polls[0]?.sample.zMm === undefined) return findings;
  const message = `No feed move along one axis was seen, so ${FEED} was not compared with the positions.`;
  return [...findings, { check: 'scale', status: 'untested', message }];
}
