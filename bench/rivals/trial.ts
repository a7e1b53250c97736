// One controller on one lathe.
import { Bench, LONGEST_MS } from '../../hil-sim/in-process.ts';
import type { Lathe } from '../../hil-sim/lathe.ts';
import { fixedProgram } from '../../hil-sim/rivals/fixed-program.ts';
import type { Rival, Tuning } from '../../hil-sim/rivals/rival.ts';
import { type Peaks, RivalBench } from '../../hil-sim/rivals/rival-bench.ts';
import type { Scenario } from '../../hil-sim/scenario.ts';
import { Inspector, type Outcome } from './inspector.ts';

export const UNTUNED: Tuning = { operations: {}, knobs: {}, edgeShare: 1 };

/** Under `edgeLife` the lathe would run an edge to its true limit. Here the controller says when it has ended. */
const heedingRequests = (scenario: Scenario): Scenario =>
  scenario.parts === 'edgeLife' ? { ...scenario, parts: Infinity } : scenario;

function run(scenario: Scenario, bench: { lathe: Lathe; step(): unknown }): Outcome {
  const { lathe } = bench;
  const inspector = new Inspector(lathe, scenario);
  while (!lathe.finished && !(scenario.parts === 'edgeLife' && inspector.edgeChanges > 0)) {
    if (lathe.switches.feedHold) return inspector.outcome('feedHold');
    if (lathe.timeMs > LONGEST_MS) return inspector.outcome('stalled');
    bench.step();
  }
  return inspector.outcome();
}

export const runTurnwise = (scenario: Scenario): Outcome => run(scenario, new Bench(heedingRequests(scenario)));

export function runRival(scenario: Scenario, rival: Rival, tuning: Tuning, taught?: Peaks): Outcome & { peaks: Peaks } {
  const bench = new RivalBench(heedingRequests(scenario), rival, tuning, taught);
  return { ...run(scenario, bench), peaks: bench.peaks };
}

/** One part as programmed. A shop teaches once for a whole batch, so it is not charged. */
export const teach = (scenario: Scenario): Peaks => runRival({ ...scenario, parts: 1 }, fixedProgram, UNTUNED).peaks;
