import { Argument, type Command } from 'commander';
import { Document, visit } from 'yaml';
import { figure, percent, plain } from '../report/words.ts';
import { type Fit, fitFile, KINDS, type KindName } from './fit/kinds.ts';
import { svgPlot, textPlot } from './fit/plots.ts';
import { writeNewFile } from './new-file.ts';
import { collect } from './options.ts';
import { printJson, table } from './output.ts';

const EXAMPLES = `
Columns (others are ignored):
  force       forceN, and any of depthMm, feedMmPerRev, speedMPerMin, wearMm
  roughness   raUm, and any of the same
  life        lifeMin, speedMPerMin, and any of depthMm, feedMmPerRev
  wear-rate   depthMm, feedMmPerRev, speedMPerMin, wearMm, and wearRateMmPerMin or timeMin

Examples:
  turnwise fit force cuts.csv --plot residuals.svg
  turnwise fit life tests.csv --column speedMPerMin=vc --column lifeMin=T
  turnwise fit force one-depth.csv --assume depth=1`;

interface Options {
  column?: string[];
  assume?: string[];
  plot?: string;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('fit')
    .description('fit a law for a job file to a CSV file of measurements')
    .addArgument(new Argument('<law>', 'what was measured').choices(Object.keys(KINDS)))
    .argument('<file>', 'the measurements, one a row')
    .option('--column <name=heading>', "the file's own heading for a column; repeat it for each", collect)
    .option('--assume <exponent=value>', 'hold an exponent that the data cannot determine', collect)
    .option('--plot <file>', 'write the residual plots to a new SVG file')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', EXAMPLES)
    .action(run);
}

function run(kind: KindName, path: string, options: Options): void {
  const { fit, trials, measured } = fitFile(kind, path, options);
  if (options.plot !== undefined) writeNewFile(options.plot, svgPlot(fit.residuals, trials, measured));
  if (options.json) printJson(fit);
  else console.log(fitInWords(fit, measured));
}

/** A power law on one line, and a polynomial with a line for each term. */
export function lawAsYaml({ lawName, law }: Fit): string {
  const document = new Document({ laws: { [lawName]: law } });
  visit(document, {
    Collection(_, node) {
      node.flow = node.has('c') || node.has('wearMm');
    },
  });
  return document.toString({ lineWidth: 0 }).trimEnd();
}

function fitInWords(fit: Fit, measured: string): string {
  const ranges = Object.entries(fit.ranges).map(([input, [min, max]]) => `${input} ${plain(min)} to ${plain(max)}`);
  const rows = fit.parameters.map(({ name, value, low, high }) => [name, ...[value, low, high].map((x) => figure(x))]);
  return [
    `${fit.residuals.length} measurements of ${measured}, over ${ranges.join(', ')}.\n` +
      `RMS error ${percent(fit.rmsPercent)}, cross-validated ${percent(fit.crossValidatedPercent ?? undefined)}.`,
    table([['', 'Fitted', '95% from', 'to'], ...rows]),
    textPlot(fit.residuals, measured),
    ...fit.warnings.map((warning) => `Warning: ${warning}`),
    `# For the tool, in the job file:\n${lawAsYaml(fit)}`,
  ].join('\n\n');
}
