import { fork } from 'node:child_process';
import { type Command, Option } from 'commander';
import { runUncontrolled } from '../../hil-sim/in-process.ts';
import { findScenario, loadScenario } from '../../hil-sim/scenario.ts';
import type { Score } from '../../hil-sim/score.ts';
import { connectionSchema } from '../config/connection.ts';
import { InputError } from '../config/input-error.ts';
import { steppedClock } from '../controller/clock.ts';
import { type HttpServer, startHttpServer } from '../telemetry/http/index.ts';
import { runDaemon } from './daemon/daemon.ts';
import { openLog } from './daemon/log.ts';
import { STEP_HEADING, stepPrinter } from './demo-text.ts';
import { onInterrupt } from './interrupt.ts';
import { numberBetween } from './numbers.ts';
import { EXIT, printJson } from './output.ts';
import { scoreTable } from './score-table.ts';
import type { SimMessage } from './sim.ts';

interface Options {
  pace?: number;
  keep?: boolean;
  mqtt: string;
  http?: string;
  json?: boolean;
}

/** What all the scenarios of one demo share. */
interface Stage {
  http: HttpServer | 'off';
  interrupted: AbortSignal;
  say(line: string): void;
}

interface Outcome {
  scenario: string;
  uncontrolled: Score;
  controlled: Score;
}

const SHOWN = ['stainless-shaft', 'uneven-forging'];
const KEPT = ['uneven-forging'];
const ENDLESS_PARTS = 1e9;
const USUAL_ADDRESS = '127.0.0.1:8080';
/** A scenario is played in about this long, but no slower than the lowest pace. */
const SHOW_S = 36;
const LOWEST_PACE = 12;
const LINES = 28;
/** The lathe waits for the daemon, so a busy computer is no reason to give up on a reply. */
const TIMEOUT_MS = 5000;

const EXAMPLES = `
Examples:
  turnwise demo
  turnwise demo --keep
  turnwise demo uneven-forging --pace 1`;

export function register(program: Command): void {
  program
    .command('demo')
    .description('control a simulated lathe over Modbus TCP, and compare with the same program uncontrolled')
    .argument('[scenarios...]', `scenario files, or names of shipped ones (default: ${SHOWN.join(' ')})`)
    .option('--pace <times>', 'how many times as fast as real time to run, at most', numberBetween(0.1, 1e6))
    .addOption(
      new Option('--keep', "go on making one scenario's parts, in real time, until interrupted").conflicts('json'),
    )
    .option('--http <address>', `off, or HOST:PORT for the live page (default: ${USUAL_ADDRESS}, or a free port)`)
    .option('--mqtt <broker>', "embedded, off, or a broker's URL", 'embedded')
    .option('--json', 'print the scores as JSON, and nothing as it goes')
    .addHelpText('after', EXAMPLES)
    .action(demo);
}

async function demo(names: string[], options: Options): Promise<void> {
  const interrupted = onInterrupt();
  if (options.keep && names.length > 1)
    throw new InputError('--keep never gets past the first scenario. Name only one.');
  const paths = (names.length > 0 ? names : options.keep ? KEPT : SHOWN).map(findScenario);
  const say = options.json ? () => {} : console.log;
  const http = await startPage(options);
  const outcomes: Outcome[] = [];
  try {
    for (const path of paths) {
      const outcome = interrupted.aborted ? undefined : await play(path, options, { http, interrupted, say });
      if (!outcome) break;
      outcomes.push(outcome);
    }
  } finally {
    if (http !== 'off') await http.close();
  }
  if (options.json) printJson({ simulated: true, scenarios: outcomes });
  for (const { scenario, uncontrolled, controlled } of outcomes) {
    say(`\n${scenario}\n${scoreTable({ 'No control': uncontrolled, Turnwise: controlled })}`);
  }
  if (interrupted.aborted) return;
  if (outcomes.length === paths.length)
    return say('\nTo watch the live page for as long as you like: turnwise demo --keep');
  console.error('The simulated lathe stopped before its parts were made.');
  process.exitCode = EXIT.failed;
}

/** An address that the user chose is kept to; the usual one gives way to a free port. */
async function startPage({ http: address, json }: Options): Promise<Stage['http']> {
  if (address === 'off') return address;
  const log = openLog('error', 'stderr');
  const server = await startHttpServer({ address: address ?? USUAL_ADDRESS, orFreePort: address === undefined, log });
  (json ? console.error : console.log)(`Live page: ${server.url}`);
  return server;
}

/** The lathe in a process of its own. It ends when this process lets go of it, or dies. */
function forkLathe(path: string, periodMs: number, endless = false) {
  const parts = endless ? ['--parts', String(ENDLESS_PARTS)] : [];
  const child = fork(process.argv[1] ?? '', ['sim', path, '--port', '0', '--lockstep', String(periodMs), ...parts]);
  const told = <Value>(pick: (message: SimMessage) => Value | false) =>
    new Promise<Value | undefined>((resolve) => {
      child.on('message', (message: SimMessage) => {
        const value = pick(message);
        if (value !== false) resolve(value);
      });
      child.on('exit', () => resolve(undefined));
    });
  return {
    pid: child.pid,
    port: told((message) => 'port' in message && message.port),
    score: told((message) => 'score' in message && message.score),
    release: () => child.connected && child.disconnect(),
  };
}

async function play(path: string, options: Options, { http, interrupted, say }: Stage) {
  const scenario = loadScenario(path);
  const lathe = forkLathe(path, scenario.machine.control.periodMs, options.keep);
  try {
    const uncontrolled = runUncontrolled(scenario);
    const port = await lathe.port;
    if (port === undefined) return undefined;
    const expectedS = 60 * uncontrolled.parts * uncontrolled.cuttingMinPerPart;
    const pace = options.pace ?? (options.keep ? 1 : Math.max(LOWEST_PACE, Math.round(expectedS / SHOW_S)));

    const ended = new AbortController();
    let controlled: Score | undefined;
    void lathe.score.then((score) => {
      controlled = score;
      ended.abort();
    });
    const connection = connectionSchema.parse({ driver: 'modbus-tcp', host: '127.0.0.1', port, timeoutMs: TIMEOUT_MS });
    const showStep = stepPrinter(say, 1000 * Math.min(expectedS / LINES, 2 * pace));
    await runDaemon({
      machine: { ...scenario.machine, connection },
      job: scenario.job,
      mode: 'control',
      stateFolder: undefined,
      mqtt: options.mqtt,
      http,
      clock: steppedClock(pace),
      log: openLog('silent', 'stderr'),
      signal: AbortSignal.any([interrupted, ended.signal]),
      onStart({ mqttUrl }) {
        say(`\n${scenario.title ?? scenario.id}`);
        if (scenario.parts === 'edgeLife')
          say('The simulated operator heeds no warning, so that the whole life is seen.');
        const speed = pace === 1 ? 'in real time' : `up to ${pace} times real time`;
        say(`Simulated lathe: process ${lathe.pid}, Modbus TCP on 127.0.0.1:${port}, ${speed}`);
        if (mqttUrl) say(`Telemetry: ${mqttUrl}, topics ${scenario.machine.mqtt.prefix}/#`);
        say(`\n${STEP_HEADING}`);
      },
      onStep(step) {
        showStep(step);
        // Nobody is there to restart the program.
        if (step.command?.feedHold) ended.abort();
      },
    });
    return controlled && { scenario: scenario.id, uncontrolled, controlled };
  } finally {
    lathe.release();
  }
}
