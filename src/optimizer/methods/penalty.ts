// Interior-penalty descent over (ln n, ln s): minimise ln(loss) + r·Σ 1/slack from inside, with r falling to 0.
import type { Cut } from '../../cutting/cut.ts';
import { fittedRangesOf } from '../../cutting/law-forms.ts';
import { limitsNear } from '../../cutting/limits/limit.ts';
import { type Region, regionsOf, settingIn } from '../../cutting/regions.ts';
import type { Solution, Solver } from '../choice.ts';
import type { HalfPlane } from '../lp.ts';
import { between, type Point, polygonOf, roomAt } from '../polygon.ts';
import type { Rules } from '../rules.ts';
import {
  bestInRegion,
  FASTEST,
  type Goal,
  halfPlane,
  optimumOf,
  pointAt,
  settingAt,
  settingWithin,
  wallsOf,
} from '../search.ts';

const PENALTIES = Array.from({ length: 14 }, (_, index) => 0.03 * 0.15 ** index);
const MOST_STEPS = 40;
const MOST_HALVINGS = 30;
/** Newton's step is only trusted this far. */
const LONGEST_STEP = 0.3;
const DIFFERENCE = 1e-4;
const DAMPING = 1e-5;
const LEAST_ROOM = 1e-7;

interface Landscape {
  curved: boolean;
  planesAt(point: Point): HalfPlane[];
  height(point: Point): number;
  /** Differences are taken towards here, so that they never cross a wall into another law. */
  middle: Point;
}

function penalised({ planesAt, height }: Landscape, point: Point, penalty: number): number {
  let sum = 0;
  for (const plane of planesAt(point)) {
    const room = roomAt(plane, point);
    if (room <= 0) return Infinity;
    sum += 1 / room;
  }
  return height(point) + penalty * sum;
}

/** Newton's step, and the fall that it promises. Where the surface is no bowl, only the penalty's curvature is used. */
function newtonStep({ curved, planesAt, height, middle }: Landscape, point: Point, penalty: number) {
  const hx = point.x < middle.x ? DIFFERENCE : -DIFFERENCE;
  const hy = point.y < middle.y ? DIFFERENCE : -DIFFERENCE;
  const moved = (i: number, j: number) => ({ x: point.x + i * hx, y: point.y + j * hy });
  const f = (i: number, j: number) => height(moved(i, j));
  const [f00, f10, f20, f01, f02, f11] = [f(0, 0), f(1, 0), f(2, 0), f(0, 1), f(0, 2), f(1, 1)];
  const slope = { x: (4 * f10 - 3 * f00 - f20) / (2 * hx), y: (4 * f01 - 3 * f00 - f02) / (2 * hy) };
  const bend = {
    xx: (f00 - 2 * f10 + f20) / hx ** 2,
    yy: (f00 - 2 * f01 + f02) / hy ** 2,
    xy: (f11 - f10 - f01 + f00) / (hx * hy),
  };
  const wall = { xx: DAMPING, yy: DAMPING, xy: 0 };
  const [alongX, alongY] = curved ? [planesAt(moved(1, 0)), planesAt(moved(0, 1))] : [];
  planesAt(point).forEach((plane, index) => {
    const { a, b } = plane;
    const room = roomAt(plane, point);
    const push = penalty / room ** 2;
    slope.x += push * a;
    slope.y += push * b;
    wall.xx += (2 * push * a * a) / room;
    wall.yy += (2 * push * b * b) / room;
    wall.xy += (2 * push * a * b) / room;
    const [nextX, nextY] = [alongX?.[index] ?? plane, alongY?.[index] ?? plane];
    bend.xx += (push * (nextX.a - a)) / hx;
    bend.yy += (push * (nextY.b - b)) / hy;
    bend.xy += (push * (nextX.b - b)) / hx;
  });
  const whole = { xx: wall.xx + bend.xx, yy: wall.yy + bend.yy, xy: wall.xy + bend.xy };
  const { xx, yy, xy } = whole.xx > 0 && whole.xx * whole.yy > whole.xy ** 2 ? whole : wall;
  const determinant = xx * yy - xy * xy;
  const x = (xy * slope.y - yy * slope.x) / determinant;
  const y = (xy * slope.x - xx * slope.y) / determinant;
  const share = Math.min(1, LONGEST_STEP / Math.hypot(x, y));
  return { to: { x: point.x + share * x, y: point.y + share * y }, fall: -(x * slope.x + y * slope.y) };
}

function pathDown(landscape: Landscape, start: Point): Point[] {
  const path = [start];
  let point = start;
  for (const penalty of PENALTIES) {
    let value = penalised(landscape, point, penalty);
    for (let count = 0; count < MOST_STEPS; count++) {
      const { to, fall } = newtonStep(landscape, point, penalty);
      if (!(fall > 1e-3 * Math.sqrt(penalty))) break;
      const before = point;
      for (let halvings = 0; point === before && halvings < MOST_HALVINGS; halvings++) {
        const trial = between(before, to, 0.5 ** halvings);
        const reached = penalised(landscape, trial, penalty);
        if (reached < value) [point, value] = [trial, reached];
      }
      if (point === before) break;
      path.push(point);
    }
  }
  return path;
}

/** The mean of the corners, or for curved limits a point between there and `anchor`, where their tangents are true. */
function startInside({ planesAt }: Landscape, anchor: Point): Point | undefined {
  const corners = polygonOf(planesAt(anchor));
  const mean = corners.reduce((sum, corner, index) => between(sum, corner, 1 / (index + 1)), anchor);
  for (let share = 1; share > 1e-3; share /= 2) {
    const point = between(anchor, mean, share);
    if (planesAt(point).every((plane) => roomAt(plane, point) > LEAST_ROOM)) return point;
  }
  return undefined;
}

function descendIn(cut: Cut, rules: Rules, goal: Goal, region: Region): Solution | undefined {
  const anchor = bestInRegion(cut, rules, FASTEST, region)?.setting;
  if (!anchor) return undefined;
  const curved = fittedRangesOf(cut.tool.laws) !== undefined;
  const planesNear = (point: Point) => [
    ...wallsOf(region),
    ...limitsNear(cut, settingWithin(region, point), rules).map(halfPlane),
  ];
  const middle = pointAt(settingIn(cut, region));
  const straight = planesNear(middle);
  const planesAt = curved ? planesNear : () => straight;
  const landscape = { curved, planesAt, middle, height: (point: Point) => Math.log(goal.loss(settingAt(point))) };
  const start = startInside(landscape, pointAt(anchor));
  // A region that is only a line has no inside to descend through.
  const path = start
    ? pathDown(landscape, start).map(settingAt)
    : [bestInRegion(cut, rules, goal, region)?.setting ?? anchor];
  const setting = path.at(-1) ?? anchor;
  return { ...optimumOf({ region, setting, limits: limitsNear(cut, setting, rules) }), path };
}

export const descend: Solver = (cut, rules, goal) => {
  let best: Solution | undefined;
  for (const region of regionsOf(cut)) {
    const found = descendIn(cut, rules, goal, region);
    if (found && (!best || goal.loss(found) < goal.loss(best))) best = found;
  }
  return best;
};
