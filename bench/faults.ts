// npm run faults -- [COUNT] [--seed N]: seeded runs with faults, judged against the control rules.
import { Command } from 'commander';
import { check } from '../hil-sim/faults/checker.ts';
import { planOf } from '../hil-sim/faults/plan.ts';
import { runPlan } from '../hil-sim/faults/run.ts';
import { boosts } from '../hil-sim/faults/truth.ts';
import { numberBetween } from '../src/cli/numbers.ts';

const FULL_COUNT = 10_000;

const whole = numberBetween(1, 999_999_999, { whole: true });

const program = new Command('npm run faults --')
  .argument('[count]', `how many runs; ${FULL_COUNT}, or one with --seed`, whole)
  .option('--seed <n>', 'the first seed', whole)
  .option('--json', 'print the result as JSON')
  .addHelpText('after', '\nExample:\n  npm run faults -- 200')
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();
const options = program.opts<{ seed?: number; json?: boolean }>();
const runs: number = program.processedArgs[0] ?? (options.seed ? 1 : FULL_COUNT);
const firstSeed = options.seed ?? 1;
const say = (line: string) => options.json || console.log(line);

const violations = [];
const unavoidable: Record<string, number> = {};
const runsWith = { boost: 0, reduction: 0, thread: 0, feedHoldRequest: 0 };
for (let seed = firstSeed; seed < firstSeed + runs; seed++) {
  const plan = planOf(seed);
  if (runs === 1) say(JSON.stringify({ faults: plan.faults, events: plan.scenario.events }));
  const trace = await runPlan(plan);
  runsWith.boost += Number(trace.frames.some(({ inForce }) => boosts(inForce)));
  runsWith.reduction += Number(trace.frames.some(({ inForce }) => inForce.feedOverridePercent < 100));
  runsWith.thread += Number(trace.frames.some(({ move }) => move?.do === 'thread'));
  runsWith.feedHoldRequest += Number(trace.frames.some(({ inForce }) => inForce.feedHold));
  const findings = check(trace);
  for (const reason of new Set(findings.map((finding) => finding.unavoidable)))
    if (reason) unavoidable[reason] = (unavoidable[reason] ?? 0) + 1;
  for (const { rule, atMs, what } of findings.filter((finding) => runs === 1 || !finding.unavoidable))
    say(`seed ${seed}, rule ${rule}, at ${atMs / 1000} s: ${what}`);
  violations.push(...findings.filter((finding) => !finding.unavoidable).map((finding) => ({ seed, ...finding })));
}

const failedRuns = new Set(violations.map(({ seed }) => seed)).size;
say(`${runs} simulated runs from seed ${firstSeed}: ${failedRuns} broke a rule that could have been kept.`);
for (const [reason, count] of Object.entries(unavoidable)) say(`${count} broke a rule because ${reason}.`);
say(`Runs with: ${JSON.stringify(runsWith)}`);
if (options.json) console.log(JSON.stringify({ runs, firstSeed, failedRuns, unavoidable, runsWith, violations }));
if (failedRuns > 0) process.exitCode = 1;
