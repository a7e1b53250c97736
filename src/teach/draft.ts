// The drafted job, as YAML with comments.
import type { Machine } from '../cutting/machine.ts';
import type { SignalName } from '../drivers/driver.ts';
import { type Group, type Lesson, whyLeftAlone } from './lesson.ts';
import { type DraftOperation, type DraftTool, operationFor, toolFor, toolNumberOf } from './operations.ts';
import { isSeen, overlap } from './range.ts';
import { FEED_EXPONENT, feedRatio } from './seen-cut.ts';

export interface Draft {
  yaml: string;
  operations: number;
}

/** Assumed: how far above the highest feed seen an insert may go, until the user says. */
const FEED_HEADROOM = 1.5;
/** An operation claims feeds within 10% of its own, and a measured feed is a little off. */
const CLAIMED_FEED = 0.13;

const figure = (value: number) => Number(value.toPrecision(3));
const mm = (value: number) => Number(value.toFixed(2));

const PREAMBLE = `# Drafted by Turnwise from the cuts that it watched. Nothing in it is adapted yet.
#
# 1. Compare each operation with the part program. Set adapt: true on those whose feed may change, such as roughing.
# 2. Give each tool the highest feed that its insert allows.
# 3. Run in monitor mode to see what would be done, then with --mode control.
#
# The load cannot tell depth from hardness. Each force law is scaled so that, at the depths below, it gives the
# heaviest load that was seen. If you change a depth, change c the other way. With no law for tool life, only the
# feed is adapted. Where a finish matters, leave the cut unmarked, or give it maxRaUm and its tool noseRadiusMm.`;

const WITHOUT: Partial<Record<SignalName, string>> = {
  synchronised: 'The machine does not report threads. Cuts that look like one are left out; check that none remains.',
  toolNumber: 'The machine reports no tool number, so every cut is put down to tool 1.',
  xDiameterMm: 'The machine reports no X, so diameters are assumed and every cut is taken for turning.',
  zMm: 'The machine reports no Z, so cuts are told apart by tool and feed alone.',
};

function toolLines({ number, drills, c, topFeedMmPerRev }: DraftTool): string[] {
  const law = drills ? `torque: { c: ${figure(c)},` : `force: { c: ${figure(c)}, depth: 1,`;
  return [
    `  - number: ${number}`,
    `    maxFeedMmPerRev: ${figure(FEED_HEADROOM * topFeedMmPerRev)} # assumed: ${FEED_HEADROOM} times the highest feed seen`,
    '    laws:',
    `      ${law} feed: ${FEED_EXPONENT} } # c is from the load; the exponents are assumed`,
  ];
}

function described({ passes, cut }: Group): string {
  const where = isSeen(cut.zMm) ? `, Z ${mm(cut.zMm.high)} to ${mm(cut.zMm.low)}` : '';
  const load = `load ${Math.round(cut.loadPercentMs / cut.durationMs)}% on average and ${Math.round(cut.loadPercent.high)}% at most`;
  return `${passes} ${passes === 1 ? 'pass' : 'passes'} in ${figure(cut.durationMs / 1000)} s${where}, ${load}`;
}

/** Whether an operation, once marked, would claim some of these passes. */
const wouldClaim = ({ group, window }: DraftOperation, { cut }: Group) =>
  cut !== group.cut &&
  !cut.synchronised &&
  cut.toolNumber === group.cut.toolNumber &&
  Math.abs(feedRatio(group.cut, cut) - 1) <= CLAIMED_FEED &&
  (!isSeen(cut.zMm) || overlap(window, cut.zMm) >= 0);

function operationLines(operation: DraftOperation, neighbours: readonly string[]): string[] {
  const { id, group, tool, sizes, programmed } = operation;
  const notes: Record<string, string | false> = {
    diameterMm:
      group.kind === 'drill' ? "assumed: give the drill's diameter" : !isSeen(group.cut.xDiameterMm) && 'assumed',
    depthMm: 'assumed; see above',
  };
  const values = Object.entries(programmed).map(
    ([key, value]) => `${key}: ${key === 'rpm' ? Math.round(value) : figure(value)}`,
  );
  return [
    `  # ${described(group)}`,
    ...(neighbours.length > 0
      ? [
          `  # Marking it can also adapt what lies in its Z window with the same tool and feed: ${neighbours.join(', ')}`,
        ]
      : []),
    `  - id: ${id}`,
    '    adapt: false',
    `    kind: ${group.kind}`,
    `    tool: ${tool}`,
    ...Object.entries(sizes).map(([key, value]) => `    ${key}: ${mm(value)}${notes[key] ? ` # ${notes[key]}` : ''}`),
    `    programmed: { ${values.join(', ')} }`,
  ];
}

/** Undefined if no cut was seen that a job could hold. */
export function draftJob(
  id: string,
  lesson: Lesson,
  machine: Machine,
  signals: ReadonlySet<SignalName>,
): Draft | undefined {
  const reasons = new Map<Group, string>();
  const byTool = new Map<number, Group[]>();
  for (const group of lesson.groups) {
    const number = toolNumberOf(group.cut);
    const earlier = byTool.get(number) ?? [];
    const mixed = earlier.some(({ kind }) => (kind === 'drill') !== (group.kind === 'drill'));
    const reason =
      whyLeftAlone(group, machine, signals.has('synchronised')) ??
      (mixed && 'in a job, one tool cannot both drill and turn');
    if (reason) reasons.set(group, reason);
    else byTool.set(number, [...earlier, group]);
  }
  const tools = [...byTool].map(([number, groups]) => toolFor(number, groups));
  const operations = lesson.groups.flatMap((group) => {
    const tool = tools.find(({ number }) => number === toolNumberOf(group.cut));
    if (!tool || reasons.has(group)) return [];
    const place = (byTool.get(tool.number) ?? []).filter(({ kind }) => kind === group.kind).indexOf(group) + 1;
    return operationFor(`t${tool.number}-${group.kind}-${place}`, group, tool);
  });
  if (operations.length === 0) return undefined;

  const nameOf = (group: Group) => operations.find((other) => other.group === group)?.id ?? 'a move listed at the end';
  const neighbours = (operation: DraftOperation) => [
    ...new Set(lesson.groups.filter((group) => wouldClaim(operation, group)).map(nameOf)),
  ];
  const leftAlone = [...reasons].map(
    ([group, reason]) => `# - Tool ${toolNumberOf(group.cut)}, ${reason}: ${described(group)}`,
  );
  if (lesson.leftOut > 0)
    leftAlone.push(`# - ${lesson.leftOut} more cuts, for which a draft has no room. Teach on one part.`);
  const lines = [
    PREAMBLE,
    ...Object.entries(WITHOUT).flatMap(([signal, note]) => (signals.has(signal as SignalName) ? [] : `# ${note}`)),
    `id: ${JSON.stringify(id)}`,
    'tools:',
    ...tools.flatMap(toolLines),
    'operations:',
    ...operations.flatMap((operation) => operationLines(operation, neighbours(operation))),
    ...(leftAlone.length > 0 ? ['', '# Seen, and given no operation:', ...leftAlone] : []),
  ];
  return { yaml: `${lines.join('\n')}\n`, operations: operations.length };
}
