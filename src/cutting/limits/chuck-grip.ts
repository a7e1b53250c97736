import { torqueNm } from '../laws.ts';
import { product, RPM, scaled } from '../monomial.ts';
import { atMost, type LimitRule } from './limit.ts';

/** The grip must keep a third of its static value. */
const MOST_LOST = 2 / 3;
const SEGMENTS = 12;

/** Speeds as shares of the one at which no grip would be left, spaced so that each chord gives away under 1%. */
const KNOTS = Array.from({ length: SEGMENTS }, (_, index) =>
  Math.tanh((Math.atanh(Math.sqrt(MOST_LOST)) * (index + 1)) / SEGMENTS),
);

/**
 * The share of the grip that is left, 1 - share², is concave over logarithms, so its chords lie on the safe side.
 * Each is e^lnC·share^exponent; the first is level, from rest to the first knot.
 */
const CHORDS = KNOTS.map((knot, index) => {
  const before = KNOTS[index - 1];
  const exponent = before ? Math.log((1 - knot ** 2) / (1 - before ** 2)) / Math.log(knot / before) : 0;
  return { lnC: Math.log((1 - knot ** 2) / knot ** exponent), exponent };
});

/** The torque as a percentage of what the jaws hold, friction · grip · radius. Grip falls with rpm squared. */
export const chuckGrip: LimitRule = (cut, near) => {
  const grip = cut.machine.chuck?.grip;
  const { workpiece } = cut.job;
  if (!grip || cut.operation.kind === 'mill' || workpiece?.holding === 'centres') return [];
  const noGripRpm = grip.lossAtRpm * Math.sqrt(grip.staticKN / grip.lossKN);
  const limits = [atMost('chuckGripRpm', RPM, noGripRpm * Math.sqrt(MOST_LOST), 'rpm')];
  const torque = torqueNm(cut, near);
  if (!torque) return limits;
  const diameterMm = workpiece?.gripDiameterMm ?? workpiece?.diameterMm ?? cut.operation.diameterMm;
  const heldAtRestNm = (grip.friction * grip.staticKN * diameterMm) / 2;
  const percent = scaled(torque, (100 * cut.found.worstForceRatio) / heldAtRestNm);
  const lnNoGripRpm = Math.log(noGripRpm);
  for (const { lnC, exponent } of CHORDS) {
    const loss = { lnC: exponent * lnNoGripRpm - lnC, rpm: -exponent, feed: 0 };
    limits.push(atMost('chuckGrip', product(percent, loss), 100, '%'));
  }
  return limits;
};
