// The messages that the daemon publishes. schemas/ and the manual's tables are generated from these.
import { z } from 'zod';
import type { ControlEvent, Report, ToolReport } from '../controller/report.ts';
import type { CommandRecord } from '../store/records.ts';
import { transactionSchema } from './commands/requests.ts';
import { field } from './field.ts';

const number = (example: number, description: string) => field(z.number(), example, description);
const numberIfKnown = (example: number, description: string) => field(z.number().nullable(), example, description);
const text = (example: string, description: string) => field(z.string(), example, description);
const names = (example: string[], description: string) => field(z.array(z.string()), example, description);

const stamp = {
  timestampMs: field(z.int(), 1_790_000_000_000, "When it happened: milliseconds since 1970, by the gateway's clock"),
  machineId: text('lathe-7k5', "The machine file's `id`"),
};
const toolNumber = number(1, "The tool's number");

export const statusSchema = z.object({
  state: field(z.enum(['online', 'offline']), 'online', '`offline` after a clean stop, and as the will'),
});

/** What the daemon adds to a step's report. */
export interface Status extends Report {
  job: string | null;
  acknowledgedAlarms: string[];
}

export const telemetrySchema = z.object({
  ...stamp,
  mode: field(z.enum(['monitor', 'control']), 'control', 'Whether overrides are written'),
  activity: text('adapting', '`adapting`, or why not'),
  job: field(z.string().nullable(), 'uneven-forging', "The job's `id`"),
  operation: field(z.string().nullable(), 'rough', 'The operation that claims this move'),
  toolNumber: numberIfKnown(1, 'The tool in the turret'),
  partCount: numberIfKnown(12, "The machine's part counter"),
  loadPercent: numberIfKnown(87.4, "The spindle's load meter"),
  loadLimitPercent: number(90, 'The limit that the load is held to'),
  rpm: numberIfKnown(251, 'Actual spindle speed'),
  feedMmPerMin: numberIfKnown(85.3, 'Actual feed'),
  feedMmPerRev: numberIfKnown(0.34, 'Actual feed, in a feed move'),
  speedMPerMin: numberIfKnown(94.6, 'Actual cutting speed'),
  feedOverridePercent: number(141.6, 'What was written or, in `monitor`, what would have been'),
  speedOverridePercent: number(105.1, 'The same for speed'),
  forceRatio: numberIfKnown(0.72, 'Measured over predicted cutting force'),
  wearMm: numberIfKnown(0.152, 'Estimated flank wear'),
  wearLowMm: numberIfKnown(0.131, 'The low end of its 90% band'),
  wearHighMm: numberIfKnown(0.178, 'The high end'),
  partsLeft: numberIfKnown(3.4, 'Parts left in the edge'),
  wearRateUmPerMin: numberIfKnown(18.4, 'Estimated wear rate'),
  targetWearRateUmPerMin: numberIfKnown(18.7, 'The wear rate that the schedule asks for'),
  lookingAhead: field(z.boolean(), true, "Whether an earlier part's load map is in use"),
  limitedBy: names(['torque', 'toolLife'], 'The limits that bind'),
  alarms: names(['measureEdge'], 'The kinds of the alarms that stand, acknowledged or not'),
  acknowledgedAlarms: names([], 'Those of them that have been acknowledged'),
}) satisfies z.ZodType<Status>;

export const toolSchema = z.object({
  ...stamp,
  toolNumber,
  wearMm: number(0.152, 'Estimated flank wear'),
  wearLowMm: number(0.131, 'The low end of its 90% band'),
  wearHighMm: number(0.178, 'The high end'),
  wearLimitMm: number(0.3, 'The wear at which the edge is changed'),
  scheduledWearMm: numberIfKnown(0.149, 'Where the stabilised schedule has the edge by now'),
  cuttingMin: number(6.9, "The edge's time in the material"),
  lifeLeftMin: numberIfKnown(6.8, 'Cutting time left, by the cautious side of the band'),
  partsLeft: numberIfKnown(3.4, 'The same in parts, once one whole part has been cut'),
  lifeFactor: number(0.97, "The life that the edge is found to have, over the life by the job's law"),
  due: field(z.boolean(), false, 'It is worn out, or cannot finish another part'),
}) satisfies z.ZodType<ToolReport>;

const event = <Type extends string, Shape extends z.ZodRawShape>(type: Type, description: string, shape: Shape) =>
  z
    .object({
      id: text('5f0c1c0e-7b1d-4c57-9a53-0d3c8f6f2a41', 'Unique. An event that is sent again keeps it'),
      ...stamp,
      type: z.literal(type).meta({ examples: [type] }),
      ...shape,
    })
    .describe(description);

const summary = {
  timeS: number(118.2, 'Time in claimed feed moves'),
  programmedTimeS: number(167.6, 'What the same path would have taken at 100%'),
  peakLoadPercent: number(104.3, 'The highest load'),
  minFeedOverridePercent: number(96.2, 'The lowest feed override'),
  maxFeedOverridePercent: number(188.5, 'The highest'),
  minSpeedOverridePercent: number(97.4, 'The lowest speed override'),
  maxSpeedOverridePercent: number(112.9, 'The highest'),
  edgesUsed: number(0.131, "The share of an edge's life that was used"),
  cost: numberIfKnown(166.7, "Machine time and edges, in the job's money, if the job has `economics`"),
};

export type ShopEvent = ControlEvent | CommandRecord | { type: 'eventsLost'; count: number };

export const eventSchema = z.discriminatedUnion('type', [
  event('cut', 'An operation has ended.', {
    operation: text('rough', "The operation's `id`"),
    toolNumber,
    wearMm: numberIfKnown(0.152, 'Estimated flank wear at its end'),
    ...summary,
  }),
  event('part', 'A part has ended. It has the sum of its cuts, under the keys from `timeS` on.', {
    partCount: numberIfKnown(12, "The machine's part counter"),
    ...summary,
  }),
  event('alarm', 'An alarm has begun.', {
    kind: text('overload', "The alarm's name"),
    severity: field(z.enum(['warning', 'alarm']), 'alarm', 'How urgent it is'),
    message: text('The spindle stays over its load limit.', 'What has happened, and what to do'),
  }),
  event('alarmCleared', 'Its cause has gone.', { kind: text('overload', "The alarm's name") }),
  event('toolChange', 'Another tool is in the turret.', { fromToolNumber: number(2, 'The tool before'), toolNumber }),
  event('edgeChange', 'An edge has been retired.', {
    toolNumber,
    wearMm: number(0.295, "The old edge's estimated wear"),
    cuttingMin: number(14.8, "The old edge's time in the material"),
  }),
  event('command', 'A valid request was carried out, or was refused because of what the machine was doing.', {
    name: text('resetEdge', 'The command'),
    transaction: field(transactionSchema, 'a81f', "The request's"),
    via: text('mqtt', '`mqtt` or `page`'),
    arguments: field(z.record(z.string(), z.union([z.string(), z.number()])), { toolNumber: 1 }, 'Its other keys'),
    error: field(z.string().nullable(), null, 'Why it was refused, or null if it was carried out'),
  }),
  event('eventsLost', 'The queue overflowed while the broker was away.', {
    count: number(7, 'How many events are missing at this place'),
  }),
]) satisfies z.ZodType<ShopEvent>;
