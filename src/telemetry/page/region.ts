// The operating point in the region that the step's LP was given, by the planner's map.
import type { Claim } from '../../controller/guard.ts';
import type { Proposal } from '../../controller/propose.ts';
import type { Report } from '../../controller/report.ts';
import type { PercentRange } from '../../controller/settings.ts';
import type { Setting } from '../../cutting/cut.ts';
import { type LimitRule, limitsNear, slackOf } from '../../cutting/limits/limit.ts';
import type { Span } from '../../cutting/regions.ts';
import { rpmFor, speedMPerMinAt } from '../../cutting/units.ts';
import type { Rules } from '../../optimizer/rules.ts';
import { mapWithin } from '../../report/region-map.ts';
import { DRAWING, type Sketch } from './region-svg.ts';

const TRAIL_MS = 10_000;
const MARGIN = 1.3;
/** The axes stay put until the programmed values have moved by more than noise. */
const SAME_PROGRAM = 0.08;

interface Spot {
  speedMPerMin: number;
  feedMmPerRev: number;
}

const spanOf = (programmed: number, { min, max }: PercentRange): Span => ({
  min: (programmed * min) / 100 / MARGIN,
  max: ((programmed * max) / 100) * MARGIN,
});

const isNear = (a: number, b: number) => Math.abs(a / b - 1) < SAME_PROGRAM;

/** A range has one name for its floor and its ceiling, and only one of them holds the cut back. */
const bySide =
  (rules: Rules): LimitRule =>
  (cut, near) =>
    limitsNear(cut, near, rules).map((limit) => ({ ...limit, name: `${limit.name} ${limit.sense}` }));

const nameOf = (side: string) => side.slice(0, side.indexOf(' '));

/** Of each limit that binds, the side that is nearest to the proposal. */
function bindingSides(proposal: Proposal, programmed: Setting, sided: LimitRule): (string | undefined)[] {
  const setting = {
    rpm: (programmed.rpm * proposal.speedOverridePercent) / 100,
    feedMmPerRev: (programmed.feedMmPerRev * proposal.feedOverridePercent) / 100,
  };
  const nearestFirst = sided(proposal.cut, setting).sort((a, b) => slackOf(a, setting) - slackOf(b, setting));
  return proposal.limitedBy.map((name) => nearestFirst.find((limit) => nameOf(limit.name) === name)?.name);
}

export class RegionSketcher {
  #centre: Spot | undefined;
  #trail: (Spot & { timeMs: number })[] = [];

  sketch(
    { programmed }: Claim,
    proposal: Proposal,
    report: Report,
    overrides: { feedPercent: PercentRange; speedPercent: PercentRange },
    timeMs: number,
  ): Sketch {
    const { cut, rules } = proposal;
    const centre = this.#centred({ ...programmed, speedMPerMin: speedMPerMinAt(programmed.rpm, cut.diameterMm) });
    const window = {
      rpm: spanOf(rpmFor(centre.speedMPerMin, cut.diameterMm), overrides.speedPercent),
      feed: spanOf(centre.feedMmPerRev, overrides.feedPercent),
    };
    const sided = bySide(rules);
    const { frame, at, feasible, lines } = mapWithin(cut, [sided], window, DRAWING);
    const { speedMPerMin, feedMmPerRev } = report;
    this.#trail = this.#trail.filter((spot) => spot.timeMs < timeMs && spot.timeMs > timeMs - TRAIL_MS);
    if (speedMPerMin && feedMmPerRev) this.#trail.push({ speedMPerMin, feedMmPerRev, timeMs });
    const trail = this.#trail.map((spot) => frame.at(spot.speedMPerMin, spot.feedMmPerRev));
    const held = bindingSides(proposal, programmed, sided);
    return {
      window,
      diameterMm: cut.diameterMm,
      units: cut.job.units,
      feasible,
      lines: [...lines].map(([side, segments]) => ({ name: nameOf(side), binds: held.includes(side), segments })),
      trail,
      programmed: at(programmed),
    };
  }

  #centred(programmed: Spot): Spot {
    const last = this.#centre;
    if (
      last &&
      isNear(last.speedMPerMin, programmed.speedMPerMin) &&
      isNear(last.feedMmPerRev, programmed.feedMmPerRev)
    )
      return last;
    [this.#centre, this.#trail] = [programmed, []];
    return programmed;
  }
}
