// `turnwise hil --live`: the lathe as a device with the standard register map, for a gateway on the bench.
import { type Command, Option } from 'commander';
import { type Check, check } from '../../hil-sim/regression/judge.ts';
import { LiveLathe } from '../../hil-sim/regression/live.ts';
import type { Run } from '../../hil-sim/regression/run.ts';
import type { Scenario } from '../../hil-sim/scenario.ts';
import { modbusRtu } from '../../hil-sim/servers/modbus-rtu.ts';
import { serveModbusTcp } from '../../hil-sim/servers/modbus-tcp.ts';
import type { Panel } from '../../hil-sim/servers/panel.ts';
import type { Speaker } from '../../hil-sim/servers/speaker.ts';
import { standardUnit } from '../../hil-sim/servers/standard-unit.ts';
import { InputError } from '../config/input-error.ts';
import { onInterrupt } from './interrupt.ts';
import { numberBetween } from './numbers.ts';
import { type SimLink, serveLink } from './sim-link.ts';

export interface LiveOptions {
  live?: boolean;
  host: string;
  port: number;
  serial?: string;
  pty?: string;
  baud: number;
  wait: number;
}

const LINK_OPTIONS = ['host', 'port', 'serial', 'pty', 'baud', 'wait'];

export function addLiveOptions(command: Command): Command {
  const notTcp = ['host', 'port'];
  return command
    .option('--live', 'serve one scenario in real time, to a daemon that is already running')
    .option('--host <address>', 'where Modbus TCP listens', '127.0.0.1')
    .option('--port <port>', 'and on which port', numberBetween(0, 65535, { whole: true }), 5020)
    .addOption(new Option('--serial <device>', 'serve Modbus RTU on this serial port, 8N1').conflicts(notTcp))
    .addOption(
      new Option('--pty <path>', 'or on a new pseudo-terminal; needs python3').conflicts([...notTcp, 'serial']),
    )
    .addOption(
      new Option('--baud <rate>', 'of either')
        .argParser(numberBetween(300, 4_000_000, { whole: true }))
        .default(115_200)
        .conflicts(notTcp),
    )
    .option('--wait <seconds>', "for the gateway's first request", numberBetween(0, 86_400), 60);
}

export function checkLiveOptions(command: Command, names: readonly string[]): void {
  const { live, serial, pty } = command.opts<LiveOptions>();
  const given = LINK_OPTIONS.filter((name) => command.getOptionValueSource(name) === 'cli');
  if (!live && given.length > 0) throw new InputError(`--${given[0]} is for a live run. Add --live.`);
  if (live && names.length !== 1)
    throw new InputError('--live runs one scenario, whose machine and job the daemon must have. Name just one.');
  if (given.includes('baud') && (serial ?? pty) === undefined)
    throw new InputError('--baud is for a serial line. Add --serial or --pty.');
}

async function serveSerial(speaker: Speaker, path: string, baudRate: number): Promise<SimLink> {
  const { SerialPort } = await import('serialport');
  const port = await new Promise<InstanceType<typeof SerialPort>>((resolve, reject) => {
    const opening = new SerialPort({ path, baudRate }, (error) => (error ? reject(error) : resolve(opening)));
  }).catch((error: Error) => {
    throw new InputError(`Cannot open ${path}: ${error.message}. Check the device's name, and that you may use it.`);
  });
  // A port that fails is a cable pulled out: the lathe goes on, and its watchdog trips.
  port
    .on('error', () => {})
    .on(
      'data',
      speaker((reply) => port.isOpen && port.write(reply)),
    );
  return { place: path, close: () => new Promise((resolve) => port.close(() => resolve())) };
}

async function serve(panel: Panel, { host, port, serial, pty, baud }: LiveOptions): Promise<SimLink> {
  if (serial !== undefined) return serveSerial(modbusRtu({ 1: standardUnit(panel) }), serial, baud);
  if (pty !== undefined) return serveLink(panel, { protocol: 'modbus-rtu', port, pty, baud });
  const server = await serveModbusTcp(panel, { host, port }).catch((error: Error) => {
    throw new InputError(`Cannot listen on ${host}:${port}: ${error.message}. Give another --host or --port.`);
  });
  return { place: `${host}:${server.port}`, ...server };
}

/** The run, and a check that a gateway took part in it: without one, the bare program could meet the expectations. */
export async function runLive(scenario: Scenario, options: LiveOptions): Promise<{ run: Run; check: Check }> {
  const signal = onInterrupt();
  const lathe = new LiveLathe(scenario);
  const link = await serve(lathe, options);
  console.error(`The simulated lathe waits on ${link.place} for a daemon with job ${scenario.job.id}`);
  const polled = await lathe.polled(1000 * options.wait, signal);
  if (polled) {
    console.error(`A gateway is polling. Running ${scenario.id} in real time`);
    await lathe.ended(signal);
  }
  await link.close();
  const fault = polled
    ? 'no write: start the daemon with --mode control'
    : `no request on ${link.place}: check the connection in the daemon's machine file`;
  const wanted = 'reads and writes';
  return { run: lathe.stop(), check: check('gateway', lathe.written, wanted, lathe.written ? wanted : fault) };
}
