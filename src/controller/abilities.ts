// What is still safe with the signals that a machine has, and what has been turned off for the lack of one.
import { plannedCut } from '../cutting/cut.ts';
import { keyIn } from '../cutting/inches.ts';
import type { Job, Operation } from '../cutting/job.ts';
import { torqueNm } from '../cutting/laws.ts';
import type { Capabilities, SignalName } from '../drivers/driver.ts';
import type { ControlledMachine } from './settings.ts';

export interface Abilities {
  /** The operations that can be recognised on this machine. */
  operations: Operation[];
  /** Those, and the ones that the job says not to adapt: their moves must not be taken for another's. */
  known: Operation[];
  readsLoad: boolean;
  canBoost: boolean;
  canChangeSpeed: boolean;
  /** Each thing that is turned off, with the reason and the remedy. */
  notes: string[];
}

const statesFeed = ({ programmed }: Operation) => (programmed?.feedMmPerRev ?? programmed?.feedMmPerMin) !== undefined;

function whyUnrecognisable(
  operation: Operation,
  machine: ControlledMachine,
  job: Job,
  has: (name: SignalName) => boolean,
): string | undefined {
  if (operation.adapt === false) return 'the job says adapt: false. Set that to true if it may be';
  if (operation.kind === 'mill') return 'milling is planned offline only';
  if (
    !torqueNm(plannedCut(machine, job, operation), {
      rpm: machine.spindle.minRpm,
      feedMmPerRev: machine.feed.minMmPerRev,
    })
  ) {
    return 'its tool has no law for the load. Give the tool laws.force, or the job a material';
  }
  const startZ = keyIn(job.units, 'startZMm');
  if (operation.startZMm !== undefined && !has('zMm')) {
    return `it has a Z window and the machine reports no zMm. Map that signal, or remove ${startZ}`;
  }
  if (operation.kind === 'face' && !has('xDiameterMm')) return 'facing needs xDiameterMm. Map that signal';
  const missing = (['feedMove', 'toolNumber', 'feedDialPercent'] as const).find((name) => !has(name));
  if (missing && !statesFeed(operation)) {
    return `without ${missing} only its programmed feed can identify it. Map that signal, or state the feed under programmed`;
  }
  if (!has('toolNumber') && job.tools.length > 1 && operation.startZMm === undefined) {
    return `the job has several tools and the machine reports no toolNumber. Map that signal, or give ${startZ}`;
  }
  return undefined;
}

export function abilitiesOf(machine: ControlledMachine, job: Job | undefined, link: Capabilities): Abilities {
  const has = (name: SignalName) => link.signals.has(name);
  const notes: string[] = [];
  const allowed = (reason: string | false | undefined, what: string) => {
    if (reason) notes.push(`${what}: ${reason}.`);
    return !reason;
  };
  const lacking = (...names: SignalName[]) => {
    const missing = names.filter((name) => !has(name));
    return (
      missing.length > 0 &&
      `the machine reports no ${missing.join(', ')}. If it has a register for that, or a drive does, map it in the machine file`
    );
  };

  const readsLoad = has('loadPercent') && has('rpm');
  const canAdapt = allowed(
    lacking('loadPercent', 'rpm', 'feedMmPerMin'),
    readsLoad ? 'No cut is adapted' : 'No cut is adapted, and no overload is reported',
  );
  if (!canAdapt || !job) return { operations: [], known: [], readsLoad, canBoost: false, canChangeSpeed: false, notes };

  const operations = job.operations.filter((operation) =>
    allowed(whyUnrecognisable(operation, machine, job, has), `Operation ${operation.id} is not adapted`),
  );
  const canBoost = allowed(
    (!link.watchdog &&
      !machine.control.acceptBoostWithoutWatchdog &&
      'the machine has no watchdog to end a boost. Add one, or set control.acceptBoostWithoutWatchdog') ||
      (!has('synchronised') &&
        !operations.every(statesFeed) &&
        "the machine does not report threads. Map synchronised, or state each operation's programmed feed"),
    'Nothing goes above 100%',
  );
  const canChangeSpeed = allowed(
    lacking('synchronised', 'feedPerRev', 'speedDialPercent') ||
      (link.outputs.has('feedOverridePercent') &&
        !link.outputs.has('speedOverridePercent') &&
        'the link cannot write it'),
    'There is no speed override',
  );
  allowed(lacking('xDiameterMm'), "Speed and torque are worked out at the job's diameters");
  allowed(lacking('heartbeat'), 'A control that hangs but still answers is noticed only by its load and position');
  allowed(
    link.outputs.size > 0 && !link.outputs.has('feedHold') && 'the link cannot request one',
    'A lasting overload gives an alarm but no feed hold',
  );
  const known = [...job.operations.filter(({ adapt, kind }) => adapt === false && kind !== 'mill'), ...operations];
  return { operations, known, readsLoad, canBoost, canChangeSpeed, notes };
}
