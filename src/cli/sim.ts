import { once } from 'node:events';
import type { Command } from 'commander';
import { Lathe } from '../../hil-sim/lathe.ts';
import { pace } from '../../hil-sim/pacing.ts';
import { findScenario, loadScenario } from '../../hil-sim/scenario.ts';
import type { Score } from '../../hil-sim/score.ts';
import { onInterrupt } from './interrupt.ts';
import { numberBetween } from './numbers.ts';
import { printJson } from './output.ts';
import { scoreTable } from './score-table.ts';
import { addLinkOptions, type LinkOptions, serveLink } from './sim-link.ts';

interface Options extends LinkOptions {
  parts?: number;
  lockstep?: number;
  json?: boolean;
}

/** What the simulator tells a parent that forked it. It then answers until the parent lets go. */
export type SimMessage = { port: number } | { score: Score };

const EXAMPLE = `
Examples:
  turnwise sim uneven-forging --parts 5 --port 5020
  turnwise sim --protocol modbus-rtu --pty /tmp/lathe --baud 9600 --late-percent 1`;

export function register(program: Command): void {
  const command = program
    .command('sim')
    .description('run the simulated lathe alone, until its parts are made or it is interrupted')
    .argument('[scenario]', 'a scenario file, or the name of a shipped one', 'stainless-shaft');
  addLinkOptions(command)
    .option('--seed <seed>', "instead of the scenario's", numberBetween(0, 2 ** 32 - 1, { whole: true }))
    .option('--parts <count>', "instead of the scenario's", numberBetween(1, 1e9, { whole: true }))
    .option('--lockstep <ms>', 'move on by this much at each read, and not in real time', numberBetween(1, 1000))
    .option('--json', 'print the score as JSON')
    .addHelpText('after', EXAMPLE)
    .action(sim);
}

async function sim(name: string, options: Options): Promise<void> {
  const interrupted = once(onInterrupt(), 'abort');
  const scenario = loadScenario(findScenario(name));
  const seed = options.seed ?? scenario.seed;
  // Grbl keeps an override for ever.
  const spec = options.protocol.startsWith('grbl') ? { ...scenario.lathe, watchdog: false } : scenario.lathe;
  const lathe = new Lathe({ ...scenario, lathe: spec, seed, parts: options.parts ?? scenario.parts });
  const paced = pace(lathe, options.lockstep);
  try {
    const server = await serveLink(paced, { ...options, seed });
    if (process.send) {
      const tell = (message: SimMessage) => process.connected && process.send?.(message);
      if (server.port !== undefined) tell({ port: server.port });
      void paced.finished.then(() => tell({ score: lathe.score }));
      if (process.connected) await once(process, 'disconnect');
    } else {
      console.error(`The simulated lathe runs ${scenario.id}, and listens on ${server.place}`);
      await Promise.race([paced.finished, interrupted]);
      if (options.json) printJson({ scenario: scenario.id, simulated: true, ...lathe.score });
      else if (lathe.score.parts === 0) console.log('Nothing was cut.');
      else
        console.log(
          `Scaled to one part, from the ${lathe.score.parts.toFixed(2)} that were cut.\n${scoreTable({ [scenario.id]: lathe.score })}`,
        );
    }
    await server.close();
  } finally {
    paced.stop();
  }
}
