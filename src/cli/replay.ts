import type { Command } from 'commander';
import { loadJob } from '../config/job.ts';
import { loadMachine } from '../config/machine.ts';
import { findJob, findMachine } from '../config/shipped.ts';
import { draftFor, NOTHING_TAUGHT } from './daemon/teach.ts';
import { checkNewFile, writeNewFile } from './new-file.ts';
import { collect } from './options.ts';
import { EXIT, printJson } from './output.ts';
import { replayLog } from './replay-log.ts';
import { replayText } from './replay-text.ts';

interface Options {
  machine?: string;
  job?: string;
  signal?: string[];
  teach?: string;
  json?: boolean;
}

const EXAMPLES = `
Signals: load, rpm, feed, time, x, z, tool, feedDial, speedDial, execution, and those of a machine file, such as
feedMove and synchronised. One that only a single column could be is found without help.

Examples:
  turnwise replay shift.jsonl --job shaft.yaml
  turnwise replay adapter.txt --signal load=S2load --signal rpm=S2rpm --signal feed=Fact:mm/s
  turnwise replay one-part.csv --machine lathe.yaml --teach draft.yaml`;

export function register(program: Command): void {
  program
    .command('replay')
    .description('run the monitor on a recording, a CSV file or an MTConnect adapter log')
    .argument('<log>', 'the log')
    .option(
      '--machine <file>',
      'the machine file; a recording has its own, and any other log gets a 90% load limit',
      findMachine,
    )
    .option('--job <file>', 'the job file, to see what control would have done', findJob)
    .option('--signal <name=column[:unit]>', 'where a signal is; repeat it for each', collect)
    .option('--teach <file>', "draft a new job file from the log's cuts")
    .option('--json', 'print the result as JSON')
    .addHelpText('after', EXAMPLES)
    .action(replay);
}

const CLEAR_LINE = '\r\x1b[K';

/** Only a terminal is shown progress: in a file it would be litter. */
function withProgress<Result>(work: (onProgress?: (share: number) => void) => Result): Result {
  if (!process.stderr.isTTY) return work();
  let shown = -1;
  try {
    return work((share) => {
      const percent = Math.floor(100 * share);
      if (percent !== shown) process.stderr.write(`${CLEAR_LINE}Replaying: ${percent}%`);
      shown = percent;
    });
  } finally {
    process.stderr.write(CLEAR_LINE);
  }
}

function replay(path: string, options: Options): void {
  const { teach } = options;
  const machine = options.machine === undefined ? undefined : loadMachine(options.machine);
  const job = options.job === undefined ? undefined : loadJob(options.job);
  if (teach !== undefined) checkNewFile(teach);
  const { result, lesson, setup } = withProgress((onProgress) =>
    replayLog(path, { machine, job, signals: options.signal, teach: teach !== undefined, onProgress }),
  );

  const draft = teach === undefined ? undefined : draftFor(teach, lesson, setup);
  if (teach !== undefined && draft) writeNewFile(teach, draft.yaml);
  else if (teach !== undefined) {
    result.warnings.push(NOTHING_TAUGHT);
    process.exitCode = EXIT.failed;
  }
  if (options.json) printJson({ ...result, draft: draft && { path: teach, operations: draft.operations } });
  else {
    const drafted = draft ? `\n\nDrafted ${teach}. Mark the cuts that may be adapted.` : '';
    console.log(replayText(result, job !== undefined) + drafted);
  }
}
