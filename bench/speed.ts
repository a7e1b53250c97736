// npm run bench:speed [-- PART... --days N]: the speed and memory targets, on built code. See docs/speed.md.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Argument, Command } from 'commander';
import { numberBetween } from '../src/cli/numbers.ts';
import { EXIT } from '../src/cli/output.ts';
import { computerInWords, loadInWords, type Part } from './speed/measure.ts';

const PARTS: Record<string, () => Promise<Part>> = {
  lp: async () => (await import('./speed/lp.ts')).lp,
  step: async () => (await import('./speed/step.ts')).stepTime,
  lateness: async () => (await import('./speed/loop.ts')).lateness,
  fast: async () => (await import('./speed/loop.ts')).fastPeriod,
  footprint: async () => (await import('./speed/footprint.ts')).footprint,
  simulator: async () => (await import('./speed/simulator.ts')).simulator,
  disk: async () => (await import('./speed/disk.ts')).disk,
  replay: async () => (await import('./speed/replay.ts')).replay,
  week: async () => (await import('./speed/week.ts')).week,
};

async function runHere(name: string, part: Part, days: number): Promise<boolean> {
  console.log(`\n${name}, ${loadInWords()}`);
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-speed-'));
  try {
    const verdicts = await part({ folder, days });
    for (const { target, measured, met } of verdicts)
      console.log(`${met ? 'met   ' : 'MISSED'} ${target}: ${measured}`);
    return verdicts.every(({ met }) => met);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** So that no part inherits another's heap or compiled code. */
function runApart(name: string, days: number): boolean {
  const args = [...process.execArgv, ...process.argv.slice(1, 2), name, '--days', String(days)];
  return (
    spawnSync(process.execPath, args, { stdio: 'inherit', env: { ...process.env, SPEED_PART: name } }).status === 0
  );
}

await new Command('npm run bench:speed --')
  .addArgument(new Argument('[part...]', 'all but week, unless named').choices(Object.keys(PARTS)))
  .option('--days <days>', 'how long the week is', numberBetween(0.05, 365), 7)
  .addHelpText('after', '\nExample:\n  npm run bench:speed -- step week --days 0.5')
  .exitOverride(({ exitCode }) => process.exit(exitCode && EXIT.badInput))
  .action(async (asked: string[], { days }: { days: number }) => {
    const { SPEED_PART = '' } = process.env;
    const load = PARTS[SPEED_PART];
    if (!load) console.log(computerInWords());
    const names = asked.length > 0 ? asked : Object.keys(PARTS).filter((name) => name !== 'week');
    const met = load ? [await runHere(SPEED_PART, await load(), days)] : names.map((name) => runApart(name, days));
    process.exitCode = met.every(Boolean) ? EXIT.done : EXIT.failed;
  })
  .parseAsync();
