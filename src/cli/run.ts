import { type Command, InvalidArgumentError, Option } from 'commander';
import { loadJob } from '../config/job.ts';
import { loadMachine } from '../config/machine.ts';
import { withPathsFrom } from '../config/mqtt.ts';
import { findJob } from '../config/shipped.ts';
import { realClock } from '../controller/clock.ts';
import type { Mode } from '../controller/settings.ts';
import { COMMAND_NAMES, type CommandName } from '../telemetry/commands/requests.ts';
import { onInterrupt } from './interrupt.ts';
import { machineOption } from './options.ts';

interface Options {
  machine: string;
  job?: string[];
  commands?: CommandName[];
  mode: Mode;
  state?: string;
  mqtt: string;
  http: string;
  record?: string;
  teach?: string;
  logLevel: string;
}

const EXAMPLE = `
Example, with \`turnwise sim\` running in another terminal:
  turnwise run --machine lathe-7k5 --job stainless-shaft --mode control`;

const collectJobs = (given: string, earlier: string[] = []) => [...earlier, findJob(given)];

function commandNames(text: string, earlier: CommandName[] = []): CommandName[] {
  if (text === 'all') return COMMAND_NAMES;
  const wanted = [...earlier, ...text.split(',').map((name) => name.trim())];
  const names = COMMAND_NAMES.filter((name) => wanted.includes(name));
  if (names.length === new Set(wanted).size) return names;
  throw new InvalidArgumentError(`Write all, or some of ${COMMAND_NAMES.join(',')}.`);
}

export function register(program: Command): void {
  program
    .command('run')
    .description('run the daemon until SIGINT or SIGTERM; it logs JSON lines on standard output')
    .addOption(machineOption())
    .option('--job <file>', 'the job file; without one it only reports load. Repeat it for selectJob', collectJobs)
    .addOption(new Option('--mode <mode>', 'monitor writes nothing').choices(['monitor', 'control']).default('monitor'))
    .option('--state <folder>', 'where wear and learned values are kept across restarts')
    .option('--mqtt <broker>', "embedded, off, or a broker's URL", 'embedded')
    .option('--http <address>', 'off, or HOST:PORT for the live page, /health and /metrics', 'off')
    .option(
      '--commands <names>',
      `allow these commands, joined by commas, or all: ${COMMAND_NAMES.join(', ')}`,
      commandNames,
    )
    .option('--record <file>', 'record every sample in a new file, for `turnwise replay`')
    .option('--teach <file>', 'watch one part in monitor mode, and draft a new job file from it')
    .addOption(
      new Option('--log-level <level>', 'the least that is logged').choices(['info', 'warn', 'error']).default('info'),
    )
    .addHelpText('after', EXAMPLE)
    .action(async (options: Options) => {
      const signal = onInterrupt();
      const machine = loadMachine(options.machine);
      const [job, ...otherJobs] = (options.job ?? []).map((path) => loadJob(path));
      // Only now, so that help and a mistake in a file do not wait for the daemon's code.
      const [{ runDaemon }, { openLog }] = await Promise.all([import('./daemon/daemon.ts'), import('./daemon/log.ts')]);
      return runDaemon({
        signal,
        machine: { ...machine, mqtt: withPathsFrom(options.machine, machine.mqtt) },
        job,
        otherJobs,
        commands: options.commands,
        mode: options.mode,
        stateFolder: options.state,
        mqtt: options.mqtt,
        http: options.http,
        recordPath: options.record,
        teachPath: options.teach,
        clock: realClock,
        log: openLog(options.logLevel),
      });
    });
}
