// Each law, for one cut, as a monomial in rpm and feed that holds near a given setting.
// A law that the tool does not have gives undefined.
import type { Cut, Setting } from './cut.ts';
import {
  feedRangesOf,
  isPolynomial,
  type PolynomialLaw,
  type PowerLaw,
  type Ranged,
  type SpeedLaw,
} from './law-forms.ts';
import { type Monomial, product, RPM, scaled, through } from './monomial.ts';
import { middleOf, tangentOf } from './polynomial.ts';
import { lookUp } from './table.ts';
import { forceNAt, powerKwAt, speedMPerMinAt } from './units.ts';
import { LIFE_POINTS, wearMmAt } from './wear-curve.ts';

export type Law = (cut: Cut, near: Setting) => Monomial | undefined;

/** The centre of a face and a cut in air have no logarithm, so no length counts as less than this. */
const LEAST_MM = 1e-3;

/** A drill cuts at its own diameter, wherever X stands. */
const diameterMm = (cut: Cut): number =>
  Math.max(cut.operation.kind === 'drill' ? cut.operation.diameterMm : cut.diameterMm, LEAST_MM);

const teethOf = (cut: Cut): number => cut.tool.cutter?.teeth ?? 1;

export const cuttingSpeed = (cut: Cut): Monomial => scaled(RPM, speedMPerMinAt(1, diameterMm(cut)));

export const powerKwOf = (torque: Monomial): Monomial => scaled(product(torque, RPM), powerKwAt(1, 1));

function rangeAt<Form extends SpeedLaw | PowerLaw>(law: Ranged<Form>, near: Setting): Form {
  if (!Array.isArray(law)) return law;
  const found = law.find(({ upToFeedMmPerRev = Infinity }) => near.feedMmPerRev <= upToFeedMmPerRev);
  return found ?? (law.at(-1) as Form);
}

/** The logarithm of a law's factors that the setting does not change. */
function lnConstant(law: SpeedLaw | PowerLaw, cut: Cut, depthMm: number): number {
  let sum = Math.log(law.c) + law.depth * Math.log(Math.max(depthMm, LEAST_MM));
  if (law.diameter) sum += law.diameter * Math.log(diameterMm(cut));
  if (cut.operation.kind !== 'mill') return sum;
  const { width = 0, teeth = 0, feed } = law;
  return sum + width * Math.log(cut.operation.widthMm) + (teeth - feed) * Math.log(teethOf(cut));
}

function powerLaw(law: PowerLaw, cut: Cut, near: Setting, depthMm: number): Monomial {
  const wearFactor = (1 + law.perWearMm * cut.wearMm) / (1 + law.perWearMm * law.atWearMm);
  const speedPerRpm = speedMPerMinAt(1, diameterMm(cut));
  const lnC = lnConstant(law, cut, depthMm) + Math.log(wearFactor) + law.speed * Math.log(speedPerRpm);
  const plain = { lnC, rpm: law.speed, feed: law.feed };
  if (!law.speedFactors) return plain;
  const { value, exponent } = lookUp(law.speedFactors, near.rpm * speedPerRpm);
  return product(plain, through(near, Math.log(value), exponent, 0));
}

const rangedLaw = (law: Ranged<PowerLaw> | undefined, cut: Cut, near: Setting, depthMm: number) =>
  law && powerLaw(rangeAt(law, near), cut, near, depthMm);

/** A spindle or an axis at rest has no logarithm either. */
const moving = ({ rpm, feedMmPerRev }: Setting): Setting => ({
  rpm: Math.max(rpm, LEAST_MM),
  feedMmPerRev: Math.max(feedMmPerRev, LEAST_MM),
});

function conditionsOf(cut: Cut, near: Setting, depthMm: number) {
  const speedMPerMin = speedMPerMinAt(near.rpm, diameterMm(cut));
  return { speedMPerMin, depthMm: Math.max(depthMm, LEAST_MM), feedMmPerRev: near.feedMmPerRev, wearMm: cut.wearMm };
}

/** The wear that an edge may take, over its rate: the rate now, or each rate on its way if the setting is held. */
function lifeFromWearRate(law: PolynomialLaw, cut: Cut, near: Setting): Monomial {
  const curve = cut.tool.wearMm;
  const at = conditionsOf(cut, near, cut.depthMm * cut.found.depthRatio);
  at.speedMPerMin *= cut.found.hardnessRatio;
  let [life, rpm, feed] = [0, 0, 0];
  for (const { usedShare, weight } of cut.heldForLife ? LIFE_POINTS : [{ usedShare: undefined, weight: 1 }]) {
    if (usedShare !== undefined) at.wearMm = wearMmAt(curve, usedShare);
    const rate = tangentOf(law, at);
    const minutes = weight * (curve.limit - curve.start) * Math.exp(-rate.lnValue);
    life += minutes;
    rpm -= minutes * rate.speed;
    feed -= minutes * rate.feed;
  }
  return through(near, Math.log(life), rpm / life, feed / life);
}

/** The speed law solved for T, at the depth and hardness found. Speed for a given life goes as 1/hardness. */
export const lifeMin: Law = (cut, near) => {
  const { speed, wearRate } = cut.tool.laws;
  if (wearRate) return lifeFromWearRate(wearRate, cut, moving(near));
  if (!speed) return undefined;
  const law = rangeAt(speed, near);
  const { depthRatio, hardnessRatio } = cut.found;
  const lnSpeedAtUnitLife = lnConstant(law, cut, cut.depthMm * depthRatio) - Math.log(hardnessRatio);
  return {
    lnC: (cuttingSpeed(cut).lnC - lnSpeedAtUnitLife) / law.life,
    rpm: 1 / law.life,
    feed: -law.feed / law.life,
  };
};

const leverM = (cut: Cut): number => 1 / forceNAt(1, diameterMm(cut));

/** The tangential force at the planned depth, before any ratio found in the cut. */
export const forceN: Law = (cut, near) => {
  const { force, torque } = cut.tool.laws;
  if (cut.operation.kind === 'drill') {
    const drillTorque = rangedLaw(torque, cut, near, cut.depthMm);
    return drillTorque && scaled(drillTorque, 1 / leverM(cut));
  }
  if (!isPolynomial(force)) return rangedLaw(force, cut, near, cut.depthMm);
  const at = moving(near);
  const { lnValue, speed, feed } = tangentOf(force, conditionsOf(cut, at, cut.depthMm));
  return through(at, lnValue, speed, feed);
};

/**
 * The force law without its speed factor, as the handbook uses it for strength: it errs on the safe side.
 * A polynomial has no such factor to leave out.
 */
export const staticForceN: Law = (cut, near) => {
  const { force } = cut.tool.laws;
  if (!force || isPolynomial(force)) return forceN(cut, near);
  return powerLaw({ ...rangeAt(force, near), speed: 0 }, cut, near, cut.depthMm);
};

/** At the planned depth, before any ratio found in the cut. */
export const torqueNm: Law = (cut, near) => {
  const force = forceN(cut, near);
  return force && scaled(force, leverM(cut));
};

export const thrustN: Law = (cut, near) => rangedLaw(cut.tool.laws.thrust, cut, near, cut.depthMm);

/** A cut that seems shallow earns no better finish and no cooler edge: the load may be low for another reason. */
const cautiousDepthMm = (cut: Cut): number => cut.depthMm * Math.max(1, cut.found.depthRatio);

export const roughnessRaUm: Law = (cut, near) => rangedLaw(cut.tool.laws.roughness, cut, near, cautiousDepthMm(cut));

export const temperatureC: Law = (cut, near) => rangedLaw(cut.tool.laws.temperature, cut, near, cautiousDepthMm(cut));

function depthExponent({ tool, depthMm, wearMm }: Cut): number {
  const { force } = tool.laws;
  if (!isPolynomial(force)) return (force && feedRangesOf(force)[0]?.depth) ?? 0;
  const [speedMPerMin, feedMmPerRev] = [middleOf(force.ranges.speedMPerMin), middleOf(force.ranges.feedMmPerRev)];
  return tangentOf(force, { speedMPerMin, feedMmPerRev, depthMm, wearMm }).depth;
}

/** The depth, as a ratio to the planned one, that would alone explain a force ratio. A drill's cannot change. */
export function depthRatioFor(cut: Cut, forceRatio: number): number {
  if (cut.operation.kind === 'drill') return 1;
  const exponent = depthExponent(cut);
  return forceRatio ** (exponent > 0 ? 1 / exponent : 1);
}
