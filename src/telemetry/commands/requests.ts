// What may be asked of a running daemon, and how it answers.
import { z } from 'zod';
import { MAX_WEAR_MM } from '../../store/records.ts';
import { field } from '../field.ts';

export const MAX_REQUEST_BYTES = 4096;
/** How far ahead a request's expiry may be. */
export const LONGEST_LIFE_MS = 300_000;

export const transactionSchema = z.union([z.string().min(1).max(64), z.int()], {
  error: 'must be a text of 1 to 64 characters, or a whole number',
});

const request = <Shape extends z.ZodRawShape>(description: string, shape: Shape) =>
  z
    .strictObject({
      transaction: field(transactionSchema, 'a81f', 'An id that no other request has'),
      expiresAtMs: field(z.int(), 1_790_000_030_000, "Milliseconds since 1970 by the gateway's clock"),
      ...shape,
    })
    .describe(description);

const toolNumber = field(z.int().min(0), 1, "The tool's number in the present job");

export const REQUESTS = {
  setMode: request('Changes the mode. `control` is refused unless the daemon was started with `--mode control`.', {
    mode: field(z.enum(['monitor', 'control']), 'monitor', 'The mode to change to'),
  }),
  acknowledgeAlarm: request('Marks an alarm as seen. It stands, and acts, until its cause has gone.', {
    kind: field(z.string().min(1).max(64), 'wornEdge', 'The kind of an alarm that stands'),
  }),
  resetEdge: request('Says that a tool has a new edge. Refused while that tool is in a feed move.', { toolNumber }),
  measureWear: request("Enters an edge's measured flank wear.", {
    toolNumber,
    wearMm: field(z.number().min(0).max(MAX_WEAR_MM), 0.18, 'The measured flank wear'),
  }),
  selectJob: request(
    'Changes to another job that was given with `--job`. Refused in a feed move or a feed hold, between the passes ' +
      'of a thread, and without data from the machine.',
    { job: field(z.string().min(1).max(200), 'uneven-forging', "The job file's `id`") },
  ),
};

export type CommandName = keyof typeof REQUESTS;

export const COMMAND_NAMES = Object.keys(REQUESTS) as CommandName[];

/** A request that has been checked. */
export type Order = { [Name in CommandName]: { name: Name } & z.output<(typeof REQUESTS)[Name]> }[CommandName];

const REFUSALS = ['disabled', 'tooLarge', 'invalid', 'retained', 'expired', 'tooFrequent', 'refused'] as const;

export type RefusalCode = (typeof REFUSALS)[number];

export const responseSchema = z.object({
  transaction: field(transactionSchema.nullable(), 'a81f', "The request's, or null if it could not be read"),
  status: field(z.enum(['ok', 'error']), 'error', 'With `error`, nothing was changed'),
  code: field(z.enum(REFUSALS).optional(), 'refused', 'With `error`: the kind of refusal'),
  error: field(z.string().optional(), 'Tool 1 is cutting. Reset its edge once the cut has ended.', 'Cause and remedy'),
  warning: field(z.string().optional(), undefined, 'With `ok`: what has not been finished yet'),
  repeated: field(z.literal(true).optional(), undefined, 'The request had come before, and this is its first answer'),
});

export type CommandResponse = z.output<typeof responseSchema>;
