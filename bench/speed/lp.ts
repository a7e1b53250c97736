// The LP against two general solvers, on the problems that the shipped jobs pose.
import loadHighs from 'highs';
import { solve } from 'yalps';
import { table } from '../../src/cli/output.ts';
import { loadJob } from '../../src/config/job.ts';
import { loadMachine } from '../../src/config/machine.ts';
import { shippedNames, shippedPath } from '../../src/config/shipped.ts';
import { plannedCut } from '../../src/cutting/cut.ts';
import { LIMITS } from '../../src/cutting/limits/index.ts';
import { limitsNear } from '../../src/cutting/limits/limit.ts';
import { solveLp } from '../../src/optimizer/lp.ts';
import { halfPlane } from '../../src/optimizer/search.ts';
import { lpText } from '../../test/optimizer/lp-text.ts';
import { cpuMs, MACHINE_PATH, type Part, quantile } from './measure.ts';

const ROUNDS = 9;

type Planes = ReturnType<typeof halfPlane>[];

function direct(planes: Planes): number {
  const result = solveLp(planes);
  return result.status === 'optimal' ? result.x + result.y : Number.NaN;
}

/** yalps has no free variables. ln n is positive and ln s is not, so it is given -ln s. */
function yalpsModel(planes: Planes) {
  const byRow = <Value>(value: (plane: Planes[number]) => Value) => Object.fromEntries(planes.map(value).entries());
  return {
    direction: 'maximize' as const,
    objective: 'gain',
    constraints: byRow(({ c }) => ({ max: c })),
    variables: { x: { gain: 1, ...byRow(({ a }) => a) }, y: { gain: -1, ...byRow(({ b }) => -b) } },
  };
}

function shippedProblems(): Planes[] {
  const machine = loadMachine(MACHINE_PATH);
  return shippedNames('config/jobs')
    .map((name) => loadJob(shippedPath('config/jobs', `${name}.yaml`)))
    .flatMap((job) => job.operations.map((operation) => plannedCut(machine, job, operation)))
    .flatMap((cut) => [170, 1000].map((rpm) => limitsNear(cut, { rpm, feedMmPerRev: 0.2 }, LIMITS).map(halfPlane)))
    .filter((planes) => Number.isFinite(direct(planes)));
}

export const lp: Part = async () => {
  const problems = shippedProblems();
  const highs = await (loadHighs as unknown as typeof loadHighs.default)();
  const [models, texts] = [problems.map(yalpsModel), problems.map((planes) => lpText(planes, 1, 1))];
  const solvers = [
    { name: 'Turnwise', least: 1, calls: 2000, run: () => problems.map(direct) },
    { name: 'yalps', least: 5, calls: 200, run: () => models.map((model) => solve(model).result) },
    { name: 'HiGHS', least: 50, calls: 5, run: () => texts.map((text) => highs.solve(text).ObjectiveValue) },
  ].map((solver) => ({ ...solver, us: [] as number[] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { calls, run, us } of solvers) {
      const startMs = cpuMs();
      for (let call = 0; call < calls; call++) run();
      us.push((1000 * (cpuMs() - startMs)) / calls / problems.length);
    }
  }
  const rows = solvers.map(({ name, us }) => [name, quantile(us, 0.5).toFixed(2)]);
  console.log(table([[`${problems.length} problems`, 'µs each'], ...rows]));

  const [optima, ourUs] = [problems.map(direct), quantile(solvers[0]?.us ?? [], 0.5)];
  return solvers.slice(1).map(({ name, least, run, us }) => {
    const ratio = quantile(us, 0.5) / ourUs;
    const agrees = run().every((optimum, index) => Math.abs(optimum - Number(optima[index])) < 1e-5);
    return {
      target: `The LP is at least ${least} times as fast as ${name}`,
      measured: `${ratio.toFixed(1)} times${agrees ? '' : ', but they find different optima'}`,
      met: agrees && ratio >= least,
    };
  });
};
