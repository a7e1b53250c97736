import { type Command, InvalidArgumentError, Option } from 'commander';
import { commission } from '../commissioning/commission.ts';
import type { Expected } from '../commissioning/expected.ts';
import { SIGNAL_NAMES } from '../commissioning/missing.ts';
import { STOPPED_FOR_MS } from '../commissioning/spindle.ts';
import { InputError } from '../config/input-error.ts';
import { loadJob } from '../config/job.ts';
import { loadMachine } from '../config/machine.ts';
import { findJob } from '../config/shipped.ts';
import { FLAGS } from '../config/standard-map.ts';
import { realClock } from '../controller/clock.ts';
import type { Capabilities, SignalName } from '../drivers/driver.ts';
import { openDriver } from '../drivers/index.ts';
import { mappingsOf } from './check-mapping.ts';
import { checkText } from './check-text.ts';
import { onInterrupt } from './interrupt.ts';
import { numberBetween } from './numbers.ts';
import { machineOption } from './options.ts';
import { EXIT, printJson } from './output.ts';

interface Options {
  machine: string;
  job?: string;
  expect?: Expected;
  seconds?: number;
  spindle?: boolean;
  write?: boolean;
  json?: boolean;
}

const SECONDS = { usual: 3, spindle: 300, most: 600 };

const SHORT_NAMES = new Map<string, SignalName>([
  ['load', 'loadPercent'],
  ['feed', 'feedMmPerMin'],
  ['x', 'xDiameterMm'],
  ['z', 'zMm'],
  ['tool', 'toolNumber'],
]);

const EXAMPLE = `
Example, with \`turnwise sim commissioning\` started anew in another terminal for each:
  turnwise check --machine lathe-7k5 --expect x=300 --expect z=50
  turnwise check --machine lathe-7k5 --write
  turnwise check --machine lathe-7k5 --spindle`;

export function withExpectation(text: string, earlier: Expected = {}): Expected {
  const [, name = '', shown = ''] = /^\s*(\w+)\s*=\s*(.*?)\s*$/.exec(text) ?? [];
  const names = SIGNAL_NAMES.filter((one) => one !== 'heartbeat');
  const signal = SHORT_NAMES.get(name.toLowerCase()) ?? names.find((one) => one.toLowerCase() === name.toLowerCase());
  if (!signal) {
    const known = [...SHORT_NAMES.keys(), ...names].join(', ');
    throw new InvalidArgumentError(`Write NAME=VALUE, such as rpm=500, with one of these names: ${known}.`);
  }
  if (signal in earlier) throw new InvalidArgumentError(`${signal} is given twice. Give it once.`);
  if (!FLAGS.some((flag) => flag === signal)) return { ...earlier, [signal]: numberBetween(-1e6, 1e6)(shown) };
  if (shown !== 'on' && shown !== 'off') throw new InvalidArgumentError(`Give ${signal}=on or ${signal}=off.`);
  return { ...earlier, [signal]: shown === 'on' };
}

export function register(program: Command): void {
  program
    .command('check')
    .description("read a machine's signals, and test its link and scales; it writes only with --write")
    .addOption(machineOption())
    .option('--job <file>', 'also say which operations can be adapted, and compare a cut with this job', findJob)
    .option('--expect <name=value>', "what the control's screen shows, in mm and mm/min; repeatable", withExpectation)
    .option(
      '--seconds <seconds>',
      `how long to listen (default: ${SECONDS.usual}, or up to ${SECONDS.spindle} with --spindle)`,
      numberBetween(1, SECONDS.most),
    )
    .option('--spindle', 'measure idle load and inertia while the operator steps the spindle through its speeds')
    .addOption(
      new Option('--write', 'test the overrides and the watchdog; only with the spindle out of the cut').conflicts(
        'spindle',
      ),
    )
    .option('--json', 'print one JSON value')
    .addHelpText('after', EXAMPLE)
    .action(check);
}

function refuseImpossible({ machine, spindle, write }: Options, { signals, outputs }: Capabilities): void {
  if (write && !outputs.has('feedOverridePercent') && !outputs.has('speedOverridePercent')) {
    throw new InputError(`${machine}: its connection cannot write an override. Map one, or leave out --write.`);
  }
  if (spindle && !(signals.has('loadPercent') && signals.has('rpm'))) {
    throw new InputError(`${machine}: --spindle needs the signals loadPercent and rpm. Map both.`);
  }
}

async function check(options: Options): Promise<void> {
  const { spindle = false, write = false, expect = {} } = options;
  const machine = loadMachine(options.machine);
  const job = options.job === undefined ? undefined : loadJob(options.job);
  const driver = openDriver(machine);
  try {
    refuseImpossible(options, driver.capabilities);
    const interrupt = onInterrupt();
    if (spindle) {
      console.error(
        'With the tool clear, step the spindle up through its speeds, and hold each for 3 s. ' +
          `To finish, stop it for ${STOPPED_FOR_MS / 1000} s or press Ctrl-C.`,
      );
    }
    if (write) console.error('The overrides will be changed. Do not start a cycle. Ctrl-C returns them to 100%.');
    const forMs = 1000 * (options.seconds ?? (spindle ? SECONDS.spindle : SECONDS.usual));
    const mappingOf = mappingsOf(machine);
    const result = await commission({
      machine,
      job,
      driver,
      clock: realClock,
      mappingOf,
      expected: expect,
      forMs,
      spindle,
      write,
      interrupt,
    });
    if (options.json) printJson(result);
    else console.log(checkText(result));
    process.exitCode = result.passed ? EXIT.done : EXIT.failed;
  } finally {
    await driver.close();
  }
}
