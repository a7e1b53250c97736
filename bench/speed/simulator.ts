// The simulated lathe against real time, with and without the controller.
import { Bench } from '../../hil-sim/in-process.ts';
import { Lathe } from '../../hil-sim/lathe.ts';
import { findScenario, loadScenario, shippedScenarioNames } from '../../hil-sim/scenario.ts';
import { table } from '../../src/cli/output.ts';
import { cpuMs, type Part } from './measure.ts';

const LEAST_TIMES = 200;
const SIMULATED_MS = 300_000;

function timesRealTime(lathe: Lathe, advance: () => void): number {
  // As long again comes first, and lets the compiler finish.
  while (lathe.timeMs < SIMULATED_MS) advance();
  const startMs = cpuMs();
  while (lathe.timeMs < 2 * SIMULATED_MS) advance();
  return SIMULATED_MS / (cpuMs() - startMs);
}

function speedOf(name: string) {
  const scenario = { ...loadScenario(findScenario(name)), parts: 1e6 };
  const [lathe, bench] = [new Lathe(scenario), new Bench(scenario)];
  const alone = timesRealTime(lathe, () => {
    lathe.advance(scenario.machine.control.periodMs);
    lathe.read();
  });
  return { name, alone, controlled: timesRealTime(bench.lathe, () => bench.step()) };
}

export const simulator: Part = async () => {
  const runs = shippedScenarioNames().map(speedOf);
  const rows = runs.map(({ name, alone, controlled }) => [name, alone.toFixed(0), controlled.toFixed(0)]);
  console.log(table([['Times real time', 'alone', 'controlled'], ...rows]));
  return (['alone', 'controlled'] as const).map((how) => {
    const least = Math.min(...runs.map((run) => run[how]));
    return {
      target: `The simulator, ${how}, runs at least ${LEAST_TIMES} times as fast as real time`,
      measured: `${least.toFixed(0)} times in the slowest scenario`,
      met: least >= LEAST_TIMES,
    };
  });
};
