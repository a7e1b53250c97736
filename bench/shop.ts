// `npm run bench:shop`: a fleet on one Mosquitto, and the loop's lateness while everything around it is in trouble.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runFleet } from './shop/fleet.ts';
import { runLateness } from './shop/lateness.ts';
import { computerInWords, loadInWords } from './speed/measure.ts';

const LATHES = 20;
const FLEET_S = 30;
const ROUNDS = 3;
const PHASE_S = 8;
const ALLOWED_MS = 2;

const folder = mkdtempSync(join(tmpdir(), 'turnwise-shop-'));
console.log(`${computerInWords()}, ${loadInWords()}`);
try {
  const { calm, troubled, flooded, frames, answers } = await runLateness(
    mkdtempSync(join(folder, 'one-')),
    ROUNDS,
    PHASE_S,
  );
  console.log(`\nLateness in ms, over ${ROUNDS} rounds of ${PHASE_S} s each (${loadInWords()})`);
  console.table({ calm, 'frozen broker, slow disk, 20 pages': troubled, 'flood of bad requests': flooded });
  console.log(`The pages got ${frames} frames, and the requests ${answers} refusals.`);

  const fleet = await runFleet(mkdtempSync(join(folder, 'fleet-')), LATHES, FLEET_S);
  console.log(`\n${LATHES} daemons for ${FLEET_S} s, with the broker restarted halfway (${loadInWords()})`);
  console.table(fleet);

  const met = troubled.p99 - calm.p99 <= ALLOWED_MS && fleet.lost + fleet.outOfOrder === 0 && fleet.cutting === LATHES;
  console.log(met ? 'Both targets are met.' : 'A target is missed.');
  process.exitCode = met ? 0 : 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
