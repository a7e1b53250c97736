/** a·x + b·y ≤ c */
export interface HalfPlane {
  a: number;
  b: number;
  c: number;
}

type LpResult = { status: 'optimal'; x: number; y: number } | { status: 'infeasible' } | { status: 'unbounded' };

/** The variables are logarithms, so no real answer comes near this box. */
const FAR = 1e4;
const TOLERANCE = 1e-9;
const PARALLEL = 1e-12;

/**
 * Maximises gainX·x + gainY·y. Of equally good points it takes the lowest x, which is the slowest spindle.
 *
 * Half-planes are added one at a time. While the optimum so far satisfies the next one it stands; otherwise
 * the new optimum lies on that one's line, and finding it there is a problem in one variable.
 */
export function solveLp(planes: readonly HalfPlane[], gainX = 1, gainY = 1): LpResult {
  if (!Number.isFinite(gainX + gainY)) throw new RangeError('The objective has a coefficient that is not finite');
  const refused = planes.findIndex(({ a, b, c }) => !Number.isFinite(a + b + c));
  if (refused >= 0) throw new RangeError(`Constraint ${refused} has a coefficient that is not finite`);

  let x = gainX > 0 ? FAR : -FAR;
  let y = gainY > 0 ? FAR : -FAR;
  let added = 0;
  for (const plane of planes) {
    if (plane.a * x + plane.b * y > plane.c + TOLERANCE) {
      const point = bestOnLine(plane, planes, added, gainX, gainY);
      if (!point) return { status: 'infeasible' };
      ({ x, y } = point);
    }
    added++;
  }
  if (gainX * x + gainY * y > (FAR / 10) * Math.hypot(gainX, gainY)) return { status: 'unbounded' };
  return { status: 'optimal', x, y };
}

const BOX: readonly HalfPlane[] = [
  { a: 1, b: 0, c: FAR },
  { a: -1, b: 0, c: FAR },
  { a: 0, b: 1, c: FAR },
  { a: 0, b: -1, c: FAR },
];

/** The best point of `line` that the box and the first `count` half-planes allow. */
function bestOnLine(line: HalfPlane, planes: readonly HalfPlane[], count: number, gainX: number, gainY: number) {
  const length = Math.sqrt(line.a * line.a + line.b * line.b);
  if (length === 0) return undefined;
  const footX = (line.a * line.c) / (length * length);
  const footY = (line.b * line.c) / (length * length);
  // The direction is chosen so that x, and then y, rises along it: `low` is then the tie's answer.
  const turn = line.b > 0 || (line.b === 0 && line.a < 0) ? 1 : -1;
  const alongX = (turn * line.b) / length;
  const alongY = (-turn * line.a) / length;

  let low = -Infinity;
  let high = Infinity;
  let looseLow = -Infinity;
  let looseHigh = Infinity;
  for (let index = -BOX.length; index < count; index++) {
    const { a, b, c } = (index < 0 ? BOX[index + BOX.length] : planes[index]) as HalfPlane;
    const slope = a * alongX + b * alongY;
    const room = c - a * footX - b * footY;
    if (slope > PARALLEL) {
      high = Math.min(high, room / slope);
      looseHigh = Math.min(looseHigh, (room + TOLERANCE) / slope);
    } else if (slope < -PARALLEL) {
      low = Math.max(low, room / slope);
      looseLow = Math.max(looseLow, (room + TOLERANCE) / slope);
    } else if (room < -TOLERANCE) return undefined;
  }
  if (looseLow > looseHigh) return undefined;
  const best = gainX * alongX + gainY * alongY > PARALLEL ? high : low;
  const distance = Math.min(Math.max(best, looseLow), looseHigh);
  return { x: footX + distance * alongX, y: footY + distance * alongY };
}
