import type { Command } from 'commander';
import { InputError, quoted } from '../config/input-error.ts';
import { readNumber } from '../config/number-text.ts';
import { scaleOf, type Units } from '../cutting/inches.ts';
import { MM_PER_INCH } from '../cutting/units.ts';
import { jsonIn } from '../report/inch-results.ts';
import { amount, plain, wearFigure } from '../report/words.ts';
import { faultMessage } from '../store/faults.ts';
import { MAX_WEAR_MM, type ToolRequest } from '../store/records.ts';
import { listTools, requestForTool, type ToolList } from '../store/tool-desk.ts';
import { unitsOption } from './options.ts';
import { EXIT, printJson, table } from './output.ts';

const EXAMPLES = `
Examples:
  turnwise tools --state ./state                  list the edges
  turnwise tools reset 1 --state ./state          tool 1 has a new edge
  turnwise tools measure 1 0.18 --state ./state   its flank wear measures 0.18 mm
  turnwise tools measure 1 0.007 --state ./state --units inch`;

export function register(program: Command): void {
  program
    .command('tools')
    .description("list the edges' wear, reset an edge or record a measurement, with the daemon running or not")
    .argument('[action]', 'list, reset or measure', 'list')
    .argument('[tool]', "the tool's number")
    .argument('[wear]', 'the measured flank wear, in mm, or in inches with --units inch')
    .requiredOption('--state <folder>', "the daemon's state folder")
    .addOption(unitsOption('what wear is given and shown in').default('metric'))
    .option('--json', 'print the result as JSON')
    .addHelpText('after', EXAMPLES)
    .action((action: string, tool: string | undefined, wear: string | undefined, options: Options) =>
      tools(requestOf(action, tool, wear, options.units), options),
    );
}

interface Options {
  state: string;
  units: Units;
  json?: boolean;
}

function tools(request: ToolRequest | undefined, { state, units, json }: Options): void {
  let list: ToolList;
  try {
    list = request ? requestForTool(state, request) : listTools(state);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const message = `${request ? 'Nothing was recorded. ' : ''}${faultMessage(state, error)}`;
    console.error(message);
    if (json) printJson({ error: message });
    process.exitCode = EXIT.failed;
    return;
  }
  if (json) printJson(jsonIn(units, list));
  else console.log([...(request ? [confirmation(request, units)] : []), ...sections(list, units)].join('\n\n'));
}

function requestOf(
  action: string,
  tool: string | undefined,
  wear: string | undefined,
  units: Units,
): ToolRequest | undefined {
  if (action === 'list' && tool === undefined) return undefined;
  if (action === 'reset' && tool !== undefined && wear === undefined)
    return { kind: 'reset', toolNumber: toolNumberOf(tool) };
  if (action === 'measure' && tool !== undefined && wear !== undefined) {
    return { kind: 'measure', toolNumber: toolNumberOf(tool), wearMm: wearMmOf(wear, units) };
  }
  throw new InputError(`Write list, reset TOOL or measure TOOL WEAR.${EXAMPLES}`);
}

function toolNumberOf(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InputError(`The tool must be its number, such as 1, not ${quoted(text)}.`);
  return Number(text);
}

function wearMmOf(text: string, units: Units): number {
  const wear = readNumber(text) ?? Number.NaN;
  if (typeof wear === 'object') throw new InputError(`The wear ${wear.ambiguous}.`);
  const wearMm = units === 'inch' ? wear * MM_PER_INCH : wear;
  if (!(wearMm >= 0 && wearMm <= MAX_WEAR_MM)) {
    const [name, example] = units === 'inch' ? ['inches', 0.007] : ['millimetres', 0.18];
    const most = plain(scaleOf(units, 'mm').of(MAX_WEAR_MM));
    throw new InputError(`The wear must be in ${name}, from 0 to ${most}, such as ${example}, not ${quoted(text)}.`);
  }
  return wearMm;
}

const confirmation = (request: ToolRequest, units: Units): string =>
  `Recorded: tool ${request.toolNumber} has ${request.kind === 'reset' ? 'a new edge' : `${amount(units, request.wearMm, 'mm', plain)} of wear`}. ` +
  'A daemon whose job has this tool takes it up within a second, or when it starts.';

function sections({ edges, retired, measurements }: ToolList, units: Units): string[] {
  const { symbol } = scaleOf(units, 'mm');
  const wear = (wearMm: number | null) => (wearMm === null ? '-' : wearFigure(units, wearMm));
  const fixed = (value: number | null, decimals: number) => value?.toFixed(decimals) ?? '-';
  const time = (timestampMs: number) => new Date(timestampMs).toISOString().slice(0, 19).replace('T', ' ');
  const edgeRows = edges.map((edge) => [
    String(edge.toolNumber),
    wear(edge.wearMm),
    wear(edge.limitMm),
    fixed(edge.lifeUsedPercent, 0),
    fixed(edge.cuttingMin, 1),
    edge.waiting.join(', '),
  ]);
  const retiredRows = retired.map((edge) => [
    time(edge.timestampMs),
    String(edge.toolNumber),
    wear(edge.wearMm),
    fixed(edge.cuttingMin, 1),
  ]);
  const measuredRows = measurements.map((entry) => [
    time(entry.timestampMs),
    String(entry.toolNumber),
    wear(entry.wearMm),
    wear(entry.estimatedWearMm),
  ]);
  const section = (header: string[], rows: string[][]) => (rows.length > 0 ? [table([header, ...rows], [5])] : []);
  return [
    ...(edges.length > 0 ? [] : ['No edge is on record yet.']),
    ...section(['Tool', `Wear ${symbol}`, `Limit ${symbol}`, 'Life used %', 'Cutting min', 'Waiting'], edgeRows),
    ...section(['Retired (UTC)', 'Tool', `Wear ${symbol}`, 'Cutting min'], retiredRows),
    ...section(['Measured (UTC)', 'Tool', `Wear ${symbol}`, `Estimated ${symbol}`], measuredRows),
  ];
}
