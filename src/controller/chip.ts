// The chip is what the tool has advanced in the last revolution, so feed reaches force with a delay that rpm sets.
import { fedMm, type Reading, revolutionMs } from './reading.ts';

interface Mark {
  revolutions: number;
  travelMm: number;
}

export interface Chip {
  thicknessMm: number;
  /** Since the feed move began. */
  now: Mark;
  /** The oldest is at least a revolution ago. */
  marks: readonly Mark[];
}

const START: Mark = { revolutions: 0, travelMm: 0 };
const MARKS_PER_REV = 12;

export const NO_CHIP: Chip = { thicknessMm: 0, now: START, marks: [START] };

export function advanceChip(chip: Chip, reading: Reading, elapsedMs: number): Chip {
  // Axes at rest and a feed signal that has dropped out look alike, so the chip begins again as at an entry.
  if (reading.feedMmPerMin === 0) return NO_CHIP;
  const now = {
    revolutions: chip.now.revolutions + elapsedMs / revolutionMs(reading),
    travelMm: chip.now.travelMm + fedMm(reading, elapsedMs),
  };
  const then = now.revolutions - 1;
  let { marks } = chip;
  if (now.revolutions - (marks.at(-1) ?? START).revolutions >= 1 / MARKS_PER_REV) marks = [...marks, now];
  const firstAfter = marks.findIndex(({ revolutions }) => revolutions > then);
  if (firstAfter > 1) marks = marks.slice(firstAfter - 1);
  const [before = START, after = now] = marks;
  if (then <= 0) {
    // The watch may have begun in mid-cut, so the first revolution is taken at its mean feed, not from nothing.
    return { thicknessMm: now.revolutions > 0 ? now.travelMm / now.revolutions : 0, now, marks };
  }
  const share = (then - before.revolutions) / (after.revolutions - before.revolutions);
  return { thicknessMm: now.travelMm - (before.travelMm + share * (after.travelMm - before.travelMm)), now, marks };
}
