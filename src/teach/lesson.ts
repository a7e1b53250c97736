// Sorts the cuts that were seen into what a job can hold, and what it must leave alone.
import type { Machine } from '../cutting/machine.ts';
import { isSeen, overlap } from './range.ts';
import { feedMmPerRevOf, feedRatio, joinedCuts, SAME_FEED, type SeenCut, sameMode } from './seen-cut.ts';

export type CutKind = 'turn' | 'face' | 'drill';

/** Passes that the daemon could not tell apart: one tool, one feed, one stretch of Z. */
export interface Group {
  kind: CutKind;
  passes: number;
  /** All of them together. */
  cut: SeenCut;
}

export interface Lesson {
  groups: readonly Group[];
  /** Cuts beyond the most that a draft holds. */
  leftOut: number;
}

export const NO_LESSON: Lesson = { groups: [], leftOut: 0 };

const MOST_GROUPS = 200;
/** A tool this near the axis is a drill or a tap. */
const ON_CENTRE_MM = 1;
/** Passes that share less of Z than this only meet, and faces that are nearer than this are one. */
const TOUCHING_MM = 0.5;

const kindOf = ({ radial, xDiameterMm }: SeenCut): CutKind =>
  radial ? 'face' : isSeen(xDiameterMm) && xDiameterMm.high < ON_CENTRE_MM ? 'drill' : 'turn';

function belongs(group: Group, other: Group): boolean {
  const [a, b] = [group.cut, other.cut];
  const samePlace = !isSeen(a.zMm) || overlap(a.zMm, b.zMm) > (group.kind === 'face' ? -TOUCHING_MM : TOUCHING_MM);
  // A thread's passes may be too short for their feed to settle.
  const sameFeed = a.synchronised || Math.abs(feedRatio(a, b) - 1) <= SAME_FEED;
  return group.kind === other.kind && samePlace && sameMode(a, b) && sameFeed;
}

export function withCut(lesson: Lesson, cut: SeenCut): Lesson {
  if (cut.knownMs === 0 && !cut.synchronised) return lesson;
  const added: Group = { kind: kindOf(cut), passes: 1, cut };
  const [first, ...others] = lesson.groups.filter((group) => belongs(group, added));
  if (!first) {
    const full = lesson.groups.length >= MOST_GROUPS;
    return full ? { ...lesson, leftOut: lesson.leftOut + 1 } : { ...lesson, groups: [...lesson.groups, added] };
  }
  const merged = [...others, added].reduce(
    (sum, group) => ({ kind: sum.kind, passes: sum.passes + group.passes, cut: joinedCuts(sum.cut, group.cut) }),
    first,
  );
  const groups = lesson.groups.flatMap((group) => (group === first ? merged : others.includes(group) ? [] : group));
  return { ...lesson, groups };
}

/** Assumed: the finest pitches of a turned thread and of a tap, and a feed so coarse that it is likelier a thread. */
const FINEST_PITCH_MM = { turn: 0.33, face: Infinity, drill: 0.33 };
const LIKELY_PITCH_MM = 0.68;
/** Assumed: no pass of a thread takes more than this off the diameter. */
const DEEPEST_THREAD_PASS_MM = 0.8;
/** Less load than this, above idle, is air or a cut that the meter cannot show. */
const LEAST_LOAD_PERCENT = 2;

/** For a machine that does not report threads. It errs towards calling a cut one. */
function mayBeThread({ kind, passes, cut }: Group): boolean {
  const feedMmPerRev = feedMmPerRevOf(cut);
  if (feedMmPerRev >= LIKELY_PITCH_MM) return true;
  if (feedMmPerRev < FINEST_PITCH_MM[kind]) return false;
  const stepMm = (cut.xDiameterMm.high - cut.xDiameterMm.low) / (passes - 1);
  return kind === 'drill' || (passes > 1 && stepMm < DEEPEST_THREAD_PASS_MM);
}

/** Why a group is not to be an operation, if it is not. */
export function whyLeftAlone(group: Group, machine: Machine, reportsThreads: boolean): string | undefined {
  const { cut } = group;
  if (cut.synchronised) return 'a thread or a tap';
  if (!reportsThreads && mayBeThread(group)) return 'may be a thread or a tap';
  if (feedMmPerRevOf(cut) > (1 + SAME_FEED) * machine.feed.maxMmPerRev)
    return "faster than the machine file's highest feed";
  const force = group.kind === 'drill' || !isSeen(cut.xDiameterMm) ? cut.unitTorqueNm : cut.unitForceN;
  return cut.netPercent >= LEAST_LOAD_PERCENT && force > 0 ? undefined : 'the meter showed no cut';
}
