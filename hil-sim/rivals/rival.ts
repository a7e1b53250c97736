// The rivals are our reading of published rules, not the vendors' products.

/** What a user sets for one operation, as overrides on its program. */
export interface OperationSetting {
  speedPercent: number;
  /** Where each pass starts. */
  feedPercent: number;
  topFeedPercent: number;
}

/** All that a user sets for one job. */
export interface Tuning<Knob extends string = string> {
  operations: Record<string, OperationSetting>;
  knobs: Record<Knob, number>;
  /** An edge is changed before the part that would take it past this share of its life by the job's law. */
  edgeShare: number;
}

/** One claimed feed move. */
export interface Pass extends OperationSetting {
  limitPercent: number;
  /** The highest reading in this operation of a teaching part. */
  taughtPercent: number;
}

/** From the meter, the feed override last written and the time since, to the next feed override. */
export type Rule = (loadPercent: number, feedPercent: number, seconds: number) => number;

export interface KnobRange {
  /** A number, or the highest reading that the best fixed setting gives. */
  start: number | 'load';
  min: number;
  max: number;
  /** It matters by factors, as a gain does, and not by percents. */
  coarse?: boolean;
}

export interface Rival<Knob extends string = string> {
  name: string;
  knobs: Record<Knob, KnobRange>;
  needsTeaching?: boolean;
  /** Left out, nothing is overridden. */
  ruleFor?(knobs: Record<Knob, number>, pass: Pass): Rule;
}
