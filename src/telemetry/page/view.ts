// What the page is sent. Each frame is whole, so a viewer that misses one has lost nothing.

export type Status = 'starting' | 'ok' | 'linkDown' | 'stalled';

/** A series with gaps. */
export type Column = (number | null)[];

/** Evenly spaced, oldest first, and ending now. */
export interface TrendView {
  everyS: number;
  loadPercent: Column;
  feedPercent: Column;
  speedPercent: Column;
}

export interface WearView {
  cuttingMin: number[];
  wearMm: Column;
  lowMm: Column;
  highMm: Column;
  scheduledMm: Column;
}

export interface EdgeView {
  toolNumber: number;
  wearMm: number;
  wearLowMm: number;
  wearHighMm: number;
  wearLimitMm: number;
  lifeLeftMin: number | null;
  partsLeft: number | null;
  due: boolean;
  history: WearView;
}

/** Against the programmed feed and speed; negative for a loss. There is no money without the job's economics. */
export interface Saved {
  timeS: number;
  money: number | null;
}

export interface PartView {
  partCount: number | null;
  endedMs: number;
  timeS: number;
  peakLoadPercent: number;
  /** Null for a part that was only watched. */
  saved: Saved | null;
}

export interface AlarmView {
  kind: string;
  title: string;
  severity: 'warning' | 'alarm';
  message: string;
  acknowledged: boolean;
}

export type PageCommand = 'acknowledgeAlarm' | 'resetEdge';

/** The region's `Picture` leaves the control thread as a sketch, and reaches the page as SVG. */
export interface View<Picture = string> {
  machineId: string;
  jobId: string | null;
  operation: string | null;
  mode: 'monitor' | 'control';
  sentence: string;
  /** The unit in which to show feed and wear: that of the job's file. The frame's own values are metric. */
  length: { symbol: string; perMm: number };
  loadPercent: number | null;
  loadLimitPercent: number;
  feedOverridePercent: number;
  speedOverridePercent: number;
  feedMmPerRev: number | null;
  rpm: number | null;
  trend: TrendView;
  /** The last one drawn. `live` is false once its cut has ended. */
  region: { picture: Picture; live: boolean } | null;
  /** Of the job's tool that is in the turret, or was last. */
  edge: EdgeView | null;
  toolNumbers: number[];
  /** Null in monitor mode. */
  saved: Saved | null;
  /** Newest first. */
  parts: PartView[];
  alarms: AlarmView[];
  /** Those that are enabled. */
  commands: PageCommand[];
}

export interface Frame<Picture = string> {
  status: Status;
  /** By the gateway's clock, which a command's expiry goes by. */
  timestampMs: number;
  /** Null until the first step. */
  view: View<Picture> | null;
}
