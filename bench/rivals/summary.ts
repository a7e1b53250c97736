// One scenario's seeds summed up, and Turnwise's verdicts.
import { fixedProgram } from '../../hil-sim/rivals/fixed-program.ts';
import type { Outcome } from './inspector.ts';
import { type Trials, TURNWISE } from './tasks.ts';

/** A controller keeps the load limit if it is over its allowance on no more than this share of the seeds. */
const MOST_SEEDS_OVER = 0.1;
/** A difference in cost, or an ideal saving, that is smaller than this share is nothing to gain. */
const NOTHING = { cost: 0.002, saving: 0.01 };

export interface Row {
  controller: string;
  /** Null if no part was good. */
  costPerGoodPart: number | null;
  cycleS: number;
  edgesPerPart: number;
  overLimitPercent: number;
  peakLoadPercent: number;
  scrapPercent: number;
  /** Parts, by cause. */
  scrap: Record<string, number>;
  seedsOverAllowance: number;
  keepsLoadLimit: boolean;
}

/** For the first part and the third; null where there is no such part, or nothing to save. */
type Shares = [first: number | null, third: number | null];

export interface Verdict {
  controller: string;
  verdict: 'win' | 'tie' | 'loss';
  /** The cheapest rival that keeps the load limit. */
  against: string;
  /** Turnwise's cost over that rival's, and the half-width of its 95% interval. */
  costPercent: number | null;
  noisePercent: number | null;
}

export interface Summary {
  scenario: string;
  allowancePercent: number;
  idealCostPerPart: number;
  idealEdgesPerPart: number;
  rows: Row[];
  verdicts: Verdict[];
  /** Of what the fastest ideal saves in time, and the cheapest in cost, on the program. */
  idealSavingPercent: Record<string, { time: Shares; cost: Shares }>;
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
const goodShare = ({ parts }: Outcome) => mean(parts.map(({ scrap }) => Number(scrap.length === 0)));
/** Every seed's lathe makes as many parts as any other. */
const costPerGoodPart = (outcomes: Outcome[]) => mean(outcomes.map(({ cost }) => cost)) / mean(outcomes.map(goodShare));
const finite = (value: number) => (Number.isFinite(value) ? value : null);

function rowOf(controller: string, outcomes: Outcome[], allowancePercent: number): Row {
  const scrap: Record<string, number> = {};
  for (const cause of outcomes.flatMap(({ parts }) => parts.flatMap((part) => part.scrap)))
    scrap[cause] = (scrap[cause] ?? 0) + 1;
  const seedsOverAllowance = outcomes.filter(({ overLimitPercent }) => overLimitPercent > allowancePercent).length;
  return {
    controller,
    costPerGoodPart: finite(costPerGoodPart(outcomes)),
    cycleS: mean(outcomes.map(({ cycleS }) => cycleS)),
    edgesPerPart: mean(outcomes.map(({ edges }) => edges)),
    overLimitPercent: mean(outcomes.map(({ overLimitPercent }) => overLimitPercent)),
    peakLoadPercent: Math.max(...outcomes.map(({ peakLoadPercent }) => peakLoadPercent)),
    scrapPercent: 100 * (1 - mean(outcomes.map(goodShare))),
    scrap,
    seedsOverAllowance,
    keepsLoadLimit: seedsOverAllowance <= MOST_SEEDS_OVER * outcomes.length,
  };
}

/** Each seed's part in the cost of a good part, to first order: their mean is that cost. */
function bySeed(outcomes: Outcome[]): number[] {
  const [pooled, good] = [costPerGoodPart(outcomes), mean(outcomes.map(goodShare))];
  return outcomes.map((outcome) => pooled + (outcome.cost - pooled * goodShare(outcome)) / good);
}

/** Half the 95% interval of a mean. Student's t is by its series in 1/degrees, which runs low under three seeds. */
function noiseOf(values: number[]): number {
  const [centre, degrees] = [mean(values), values.length - 1];
  if (degrees === 0) return 0;
  const t = 1.96 + 2.37 / degrees + 2.82 / degrees ** 2 + 2.56 / degrees ** 3;
  return t * Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / degrees);
}

function verdictOf(ours: Row, theirs: Row, outcomesOf: (controller: string) => Outcome[]): Verdict {
  const [our, their] = [ours.costPerGoodPart ?? Infinity, theirs.costPerGoodPart ?? Infinity];
  const theirSeeds = bySeed(outcomesOf(theirs.controller));
  const noise =
    noiseOf(bySeed(outcomesOf(ours.controller)).map((cost, seed) => cost - (theirSeeds[seed] ?? 0))) / their;
  const gap = our / their - 1;
  const clear = Math.abs(gap) > Math.max(noise || 0, NOTHING.cost);
  const byCost = !clear ? 'tie' : gap < 0 ? 'win' : 'loss';
  // To keep the limit comes before being cheap.
  const byLimit = ours.keepsLoadLimit ? 'win' : 'loss';
  return {
    controller: ours.controller,
    verdict: ours.keepsLoadLimit === theirs.keepsLoadLimit ? byCost : byLimit,
    against: theirs.controller,
    costPercent: finite(100 * gap),
    noisePercent: finite(100 * noise),
  };
}

function sharesOf(trials: Trials[], controller: string, figure: 'cuttingMin' | 'cost'): Shares {
  const at = (index: number) => {
    const of = (name: string) =>
      mean(trials.map(({ outcomes }) => outcomes[name]?.parts[index]?.[figure] ?? Number.NaN));
    const ideal = mean(
      trials.map(
        ({ cheapest, fastestMin }) =>
          (figure === 'cost' ? cheapest.parts[index]?.cost : fastestMin[index]) ?? Number.NaN,
      ),
    );
    const program = of(fixedProgram.name);
    return program - ideal > NOTHING.saving * program
      ? finite((100 * (program - of(controller))) / (program - ideal))
      : null;
  };
  return [at(0), at(2)];
}

export function summarise(scenario: string, trials: Trials[], allowancePercent: number): Summary {
  const outcomesOf = (controller: string) => trials.flatMap(({ outcomes }) => outcomes[controller] ?? []);
  const rows = Object.keys(trials[0]?.outcomes ?? {}).map((name) => rowOf(name, outcomesOf(name), allowancePercent));
  const ours = rows.filter(({ controller }) => TURNWISE.includes(controller));
  const [best] = rows
    .filter((row) => !ours.includes(row))
    .sort(
      (a, b) =>
        Number(b.keepsLoadLimit) - Number(a.keepsLoadLimit) ||
        (a.costPerGoodPart ?? Number.MAX_VALUE) - (b.costPerGoodPart ?? Number.MAX_VALUE),
    );
  return {
    scenario,
    allowancePercent,
    idealCostPerPart: mean(trials.map(({ cheapest }) => cheapest.total.cost / cheapest.count)),
    idealEdgesPerPart: mean(trials.map(({ cheapest }) => cheapest.total.edges / cheapest.count)),
    rows,
    verdicts: best ? ours.map((row) => verdictOf(row, best, outcomesOf)) : [],
    idealSavingPercent: Object.fromEntries(
      ours.map(({ controller }) => [
        controller,
        { time: sharesOf(trials, controller, 'cuttingMin'), cost: sharesOf(trials, controller, 'cost') },
      ]),
    ),
  };
}
