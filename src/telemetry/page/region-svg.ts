// Draws the region. Placing the names is most of a frame's work, so the server's thread does this.
import type { Units } from '../../cutting/inches.ts';
import type { Region } from '../../cutting/regions.ts';
import type { Point } from '../../optimizer/polygon.ts';
import { dot, pathOf } from '../../report/frame.ts';
import { labeller, type Segment } from '../../report/labels.ts';
import { regionFrame } from '../../report/region-map.ts';
import { inWords } from '../../report/words.ts';

/** Few pixels, so that the lettering is large once the drawing fills its panel; few cells, so that it is quick. */
export const DRAWING = { width: 360, height: 330, cells: 3 };

/** Points are in the drawing's pixels. */
export interface Sketch {
  window: Region;
  diameterMm: number;
  units?: Units;
  feasible: Point[][];
  lines: { name: string; binds: boolean; segments: Segment[] }[];
  /** It ends at the operating point. */
  trail: Point[];
  programmed: Point;
}

/** Rounding errors would tip an upright line either way, and turn its name over from one frame to the next. */
const steady = (segments: Segment[]): Segment[] =>
  segments.map(([from, to]) =>
    Math.abs(from.x - to.x) > 0.01
      ? [from, to]
      : [
          { x: to.x, y: Math.max(from.y, to.y) },
          { x: to.x, y: Math.min(from.y, to.y) },
        ],
  );

/** It holds no text from any file or machine. */
export function regionSvg({ window, diameterMm, units, feasible, lines, trail, programmed }: Sketch): string {
  const frame = regionFrame(window, diameterMm, { ...DRAWING, units });
  const now = trail.slice(-1);
  const label = labeller(frame, [...now, programmed]);
  const kindOf = (binds: boolean) => (binds ? 'binding' : 'slack');
  const bindingFirst = lines.toSorted((a, b) => Number(b.binds) - Number(a.binds));
  // Names keep to one corner, or they would follow the point about.
  const corner = { x: frame.left, y: frame.bottom };
  const drawn = [
    pathOf('feasible', feasible),
    bindingFirst.toReversed().map(({ binds, segments }) => pathOf(kindOf(binds), segments)),
    pathOf('trail', [trail]),
    dot('programmed', programmed, 5),
    bindingFirst.map(({ name, binds, segments }) =>
      label.along(kindOf(binds), inWords(name), steady(segments), corner, 9),
    ),
    now.map((point) => dot('now', point, 7.5)),
  ];
  return frame.draw('The operating point among its limits', drawn).markup;
}
