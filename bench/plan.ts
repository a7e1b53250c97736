// How long planning takes. Times are the median of several rounds.
import { table } from '../src/cli/output.ts';
import { shippedPath } from '../src/config/shipped.ts';
import { plannedCut } from '../src/cutting/cut.ts';
import { loadJob, loadMachine, planJob } from '../src/index.ts';
import { bestSetting, highestFeed } from '../src/optimizer/best-setting.ts';
import { bestSettingAtPrice, optimalEdgePrices } from '../src/optimizer/optimal.ts';
import { METHODS } from '../src/optimizer/plan-types.ts';
import { computerInWords, loadInWords, MACHINE_PATH, quantile } from './speed/measure.ts';

const TARGET_MS = 100;
const ROUNDS = 15;

function medianMs(work: () => unknown, calls = 1): number {
  const rounds = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    for (let call = 0; call < calls; call++) work();
    return (performance.now() - start) / calls;
  });
  return quantile(rounds, 0.5);
}

const machine = loadMachine(MACHINE_PATH);
const cutOf = (name: string) => {
  const job = loadJob(shippedPath(`config/jobs/${name}.yaml`));
  return plannedCut(machine, job, job.operations[0]);
};
const cut = cutOf('stainless-shaft');
console.log(`${computerInWords()}, ${loadInWords()}\n`);

const plans = METHODS.map((method) => ({
  method,
  ms: (['productivity', 'cost'] as const).map((objective) =>
    medianMs(() => planJob(machine, cut.job, { method, objective })),
  ),
}));
console.log(
  table([
    ['Whole plan, ms', 'productivity', 'cost'],
    ...plans.map(({ method, ms }) => [method, ...ms.map((value) => value.toFixed(2))]),
  ]),
);

const minPerEdge = optimalEdgePrices(machine, cut.job, cut.operation)?.[0] ?? Number.NaN;
const curved = cutOf('coated-shaft');
const steps: [string, () => unknown][] = [
  ['bestSetting', () => bestSetting(cut)],
  ['highestFeed', () => highestFeed(cut, 170)],
  ['bestSettingAtPrice', () => bestSettingAtPrice(cut, minPerEdge)],
  ['bestSetting, polynomial', () => bestSetting(curved)],
];
console.log(
  `\n${table([['One control step', 'µs'], ...steps.map(([name, work]) => [name, (1000 * medianMs(work, 500)).toFixed(1)])])}`,
);

const slow = plans.filter(({ ms }) => Math.max(...ms) >= TARGET_MS);
for (const { method } of slow) console.error(`${method} takes ${TARGET_MS} ms or more`);
process.exitCode = slow.length > 0 ? 1 : 0;
