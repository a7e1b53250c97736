// Finds each rival's cheapest settings for a scenario by a pattern search, on lathes that are never reported.
import { bestFixed } from '../../hil-sim/rivals/best-fixed.ts';
import { RIVALS } from '../../hil-sim/rivals/index.ts';
import type { KnobRange, OperationSetting, Rival, Tuning } from '../../hil-sim/rivals/rival.ts';
import type { Scenario } from '../../hil-sim/scenario.ts';
import { allowancePercent } from './inspector.ts';
import { type Draw, drawn, LAST_SEED, programmedCutsMin, SPREADS } from './lathes.ts';
import { runRival, teach } from './trial.ts';

/**
 * Both ends of the spreads and their middle, under Simpson's weights: a few random draws would miss the ends. The hard
 * end comes first, with a seed that gives deep stock where stock varies.
 */
const LATHES: readonly { seed: number; draw: Draw; weight: number }[] = [
  { seed: LAST_SEED + 4, draw: { force: 0.9, exponent: -0.9, life: -1, roughness: 1 }, weight: 1 / 6 },
  { seed: LAST_SEED + 1, draw: { force: 0, exponent: 0, life: 0, roughness: 0 }, weight: 4 / 6 },
  { seed: LAST_SEED + 8, draw: { force: -0.9, exponent: 0.9, life: 1, roughness: 1 }, weight: 1 / 6 },
];
/** In logarithms. A coarse knob moves in the first two rounds only. */
const STEPS = [0.09, 0.03, 0.01];
const COARSE_STEPS = new Map([
  [0.09, Math.LN2],
  [0.03, Math.LN2 / 2],
]);
/** A rival that was tuned right up to its allowance would pass it on other lathes, and drop out of the verdict. */
const ALLOWANCE_SHARE = 0.75;
const LEAST_GAIN = 0.0005;
/** A tuning is given up once the lathes still to run would have to be cheaper by more than this. */
const HOPELESS = 0.01;
/** Of the highest reading. A rule sees the mean of a load that swings, which may be far lower. */
const LOAD_SHARES = [1.08, 0.97, 0.88, 0.76];
const EDGE_SHARES = { min: 0.2, max: 4 };
const PLAIN_CUT_MIN = 0.25;

/**
 * A quicker scenario with the same costs and wear, in proportion: a plain pass is cut short, like parts become one
 * unless edges end among them, and an edge's life and price shrink by the same `scale`.
 */
function miniature(scenario: Scenario, changesEdges: boolean): { small: Scenario; scale: number } {
  const { job, parts, program = [], truth } = scenario;
  const stocks = program.flatMap((block) => ('stock' in block && block.stock) || []);
  const plain =
    job.operations.every(({ kind }) => kind === 'turn') &&
    !stocks.some(({ depthMm, hardness }) => Array.isArray(depthMm) || Array.isArray(hardness));
  const lengthShare = plain ? Math.min(PLAIN_CUT_MIN / Math.min(...programmedCutsMin(scenario)), 1) : 1;
  const keepsParts = parts === 'edgeLife' || changesEdges;
  const scale = keepsParts ? lengthShare : lengthShare / parts;
  const small = {
    ...scenario,
    parts: keepsParts ? parts : 1,
    truth: { ...truth, lifeFactor: scale * truth.lifeFactor },
    job: {
      ...job,
      economics: job.economics && { ...job.economics, toolChangeMin: scale * job.economics.toolChangeMin },
      tools: job.tools.map((tool) => ({ ...tool, edgeCost: scale * (tool.edgeCost ?? 0) })),
      operations: job.operations.map((each) =>
        each.kind === 'turn' ? { ...each, lengthMm: lengthShare * each.lengthMm } : each,
      ),
    },
  };
  return { small, scale };
}

interface Judged {
  tuning: Tuning;
  /** The mean cost of a part, and steeply more for a broken limit. */
  merit: number;
  keepsLimits: boolean;
  /** The weighted cost so far, after each lathe. */
  costs: number[];
}

/** A tuning moved by a step of either sign. */
type Direction = (tuning: Tuning, step: number) => Tuning;

const moved = (value: number, step: number, { min, max }: { min: number; max: number }) =>
  Number(Math.max(min, Math.min(value * Math.exp(step), max)).toPrecision(4));

const rangeOf = ({ machine }: Scenario, { start, min, max }: KnobRange) => ({
  min,
  max: start === 'load' ? Math.min(max, machine.control.loadLimitPercent) : max,
});

function directionsOf(scenario: Scenario, rival: Rival, changesEdges: boolean): Direction[] {
  const { feedPercent: feeds, speedPercent: speeds } = scenario.machine.overrides;
  const along =
    (id: string, { speed = 0, feed = 0, top = 0 }): Direction =>
    (tuning, step) => {
      const was = tuning.operations[id] as OperationSetting;
      const speedPercent = moved(was.speedPercent, speed * step, speeds);
      const made = speed ? Math.log(speedPercent / was.speedPercent) : step;
      const feedPercent = moved(was.feedPercent, feed * made, feeds);
      const topFeedPercent = Math.max(moved(was.topFeedPercent, top * made, feeds), feedPercent);
      return { ...tuning, operations: { ...tuning.operations, [id]: { speedPercent, feedPercent, topFeedPercent } } };
    };
  // Speed moves along the limits, or the search would stick at them: finish and force want feed to go a little way
  // with it, and power wants feed to go the other way.
  const ofOperations = scenario.job.operations.flatMap(({ id }) => [
    ...(rival === bestFixed ? [along(id, { feed: 1, top: 1 })] : [along(id, { top: 2 }), along(id, { feed: 1 })]),
    along(id, { speed: 1, feed: 0.2, top: 0.2 }),
    along(id, { speed: 1, feed: -1.13, top: -1.13 }),
  ]);
  const ofKnobs = Object.entries(rival.knobs).map(
    ([name, range]): Direction =>
      (tuning, step) => {
        const by = range.coarse ? Math.sign(step) * (COARSE_STEPS.get(Math.abs(step)) ?? 0) : step;
        return {
          ...tuning,
          knobs: { ...tuning.knobs, [name]: moved(tuning.knobs[name] as number, by, rangeOf(scenario, range)) },
        };
      },
  );
  const ofEdges: Direction = (tuning, step) => ({
    ...tuning,
    edgeShare: moved(tuning.edgeShare, 2 * step, EDGE_SHARES),
  });
  return [...ofOperations, ...ofKnobs, ...(changesEdges ? [ofEdges] : [])];
}

function search(starts: Tuning[], directions: Direction[], judge: (tuning: Tuning, toBeat?: Judged) => Judged): Judged {
  const tried = new Set<string>();
  let best: Judged | undefined;
  const improves = (tuning: Tuning) => {
    const key = JSON.stringify(tuning);
    if (tried.has(key)) return false;
    tried.add(key);
    const judged = judge(tuning, best);
    if (best && judged.merit >= best.merit * (1 - LEAST_GAIN)) return false;
    best = judged;
    return true;
  };
  for (const start of starts) improves(start);
  const walks = (direction: Direction, step: number) => {
    let steps = 0;
    while (improves(direction((best as Judged).tuning, step))) steps++;
    return steps > 0;
  };
  for (const step of STEPS) {
    // Round and round, until every direction has failed since the last gain.
    for (let turn = 0, failed = 0; failed < directions.length; turn++) {
      const direction = directions[turn % directions.length] as Direction;
      failed = walks(direction, step) || walks(direction, -step) ? 1 : failed + 1;
    }
  }
  return best as Judged;
}

/** The lathes of one scenario on which a tuning is tried. */
function proofingGround(scenario: Scenario, changesEdges: boolean) {
  const { small, scale } = miniature(scenario, changesEdges);
  const lathes = LATHES.map(({ seed, draw, weight }) => {
    const lathe = drawn(small, seed, draw);
    return { lathe, weight, taught: teach(lathe) };
  });
  const run = (rival: Rival, tuning: Tuning, { lathe, taught } = lathes[0] as (typeof lathes)[number]) =>
    runRival(lathe, rival, { ...tuning, edgeShare: scale * tuning.edgeShare }, taught);

  function judge(rival: Rival, tuning: Tuning, toBeat?: Judged): Judged {
    const costs: number[] = [];
    let [cost, excess, weightLeft] = [0, 0, 1];
    for (const each of lathes) {
      const outcome = run(rival, tuning, each);
      const overPercent = outcome.overLimitPercent - ALLOWANCE_SHARE * allowancePercent(scenario);
      const peakOfLimit = outcome.peakLoadPercent / scenario.machine.control.loadLimitPercent;
      excess += Math.max(outcome.worstOfTolerated - 1, 0);
      // Time over the limit stops growing once it is the whole cut. The peak still shows the way down.
      if (overPercent > 0) excess += overPercent / 100 + Math.max(peakOfLimit - 1, 0);
      cost += each.weight * outcome.cost;
      weightLeft -= each.weight;
      const behind = cost - (toBeat?.costs[costs.length] ?? 0);
      if (toBeat?.keepsLimits && (excess > 0 || behind > HOPELESS * weightLeft * toBeat.merit))
        return { tuning, merit: Infinity, keepsLimits: false, costs };
      costs.push(cost);
    }
    return { tuning, merit: cost * (excess > 0 ? 1.5 + 10 * excess : 1), keepsLimits: excess === 0, costs };
  }
  return { onHardest: run, judge };
}

/** By rival. `say` hears of each as it is done. */
export function tune(scenario: Scenario, say: (line: string) => void = () => {}): Record<string, Tuning> {
  const { machine, job } = scenario;
  const neutral = { speedPercent: 100, feedPercent: 100, topFeedPercent: 100 };
  const operations = Object.fromEntries(job.operations.map(({ id }) => [id, neutral]));
  const programmed = { operations, knobs: {}, edgeShare: EDGE_SHARES.max };
  const changesEdges =
    scenario.parts === 'edgeLife' || proofingGround(scenario, false).onHardest(bestFixed, programmed).edges >= 1;
  const { onHardest, judge } = proofingGround(scenario, changesEdges);
  let cheapest: Judged | undefined;
  /** A rule that follows the load can also be set so that it never acts, which is its `fallback`. */
  const tuned = (rival: Rival, starts: Tuning[], fallback?: Tuning) => {
    const searched = search(starts, directionsOf(scenario, rival, changesEdges), (...both) => judge(rival, ...both));
    const idle = fallback && judge(rival, fallback, searched);
    const found = idle && idle.merit < searched.merit ? idle : searched;
    say(`${scenario.id}: ${rival.name} is tuned${found.keepsLimits ? '' : ', but breaks a limit on a tuning lathe'}`);
    if (!cheapest || found.merit < cheapest.merit) cheapest = found;
    return found.tuning;
  };

  const shortestLife = scenario.truth.lifeFactor * (1 - SPREADS.life);
  const fixed = tuned(bestFixed, [changesEdges ? { ...programmed, edgeShare: shortestLife } : programmed]);
  const tunings = { [bestFixed.name]: fixed };

  // A rule that follows the load starts from the fixed setting or the program with room for feed to rise, or from the cheapest so far.
  const peakPercent = Math.min(
    Math.max(...Object.values(onHardest(bestFixed, fixed).peaks)),
    machine.control.loadLimitPercent,
  );
  const withRoom = ({ operations }: Tuning, share: number) => {
    const raised = Object.entries(operations).map(([id, each]) => [
      id,
      { ...each, topFeedPercent: moved(each.feedPercent, Math.log(share), machine.overrides.feedPercent) },
    ]);
    return { ...fixed, operations: Object.fromEntries(raised) };
  };
  const roomy = [withRoom(fixed, 1.2), withRoom(fixed, 1.6), withRoom(programmed, 1.6)];
  // One operation may be beyond a rule that serves the others well.
  const ids = Object.keys(fixed.operations);
  for (const id of ids.length > 1 ? ids : []) {
    const raised = withRoom(fixed, 1.3).operations[id] as OperationSetting;
    roomy.push({ ...fixed, operations: { ...fixed.operations, [id]: raised } });
  }
  for (const rival of RIVALS.filter(({ knobs }) => Object.keys(knobs).length > 0)) {
    const startAt = (loadShare: number) => (tuning: Tuning) => {
      const knobs = Object.entries(rival.knobs).map(([name, knob]) => [
        name,
        moved(
          knob.start === 'load' ? peakPercent : knob.start,
          knob.coarse ? 0 : Math.log(loadShare),
          rangeOf(scenario, knob),
        ),
      ]);
      return { ...tuning, knobs: Object.fromEntries(knobs) };
    };
    const bases = [...(cheapest && cheapest.tuning !== fixed ? [cheapest.tuning] : []), ...roomy];
    const starts = LOAD_SHARES.flatMap((share) => bases.map(startAt(share)));
    tunings[rival.name] = tuned(rival, starts, startAt(3)(fixed));
  }
  return tunings;
}
