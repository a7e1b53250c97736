// MTConnect adapter logs: `time|name|value|name|value...`, written on change, among lines of other kinds.
import { provenMark } from '../../config/number-text.ts';
import { cellsOf, DELIMITERS } from '../../config/rows.ts';
import { type Line, linesOf } from '../../config/text-lines.ts';
import type { Findings } from './log.ts';
import type { Choices } from './names.ts';
import type { Entry, Table } from './table.ts';
import { timeReaders } from './time-column.ts';
import { isTime } from './time-text.ts';

/** A time may carry the length of the period that it ends, as in `...Z@100`. */
const stampOf = (cell = '') => cell.replace(/@[\d.]*$/, '');

const isPair = ([stamp, name = '', value]: string[]) =>
  isTime(stampOf(stamp)) && /^\p{L}/u.test(name) && value !== undefined;

/** Undefined if no line is of this kind. One that has been through a spreadsheet may have another delimiter. */
export function openMtconnect(
  path: string,
  head: readonly Line[],
  choices: Choices,
  said: Findings,
): Table | undefined {
  const delimiter = DELIMITERS.find((guess) => head.some(({ text }) => isPair(cellsOf(text, guess) ?? [])));
  if (!delimiter) return undefined;
  const split = (text: string) => cellsOf(text, delimiter) ?? text.split(delimiter);
  const pairs = head.filter(({ text }) => isPair(split(text)));
  const stampIn = ({ text }: Line) => stampOf(split(text)[0]);
  const mark = provenMark(head.flatMap(({ text }) => split(text).slice(2))) ?? '.';
  const newTimeReader = timeReaders({
    path,
    line: pairs[0]?.number ?? 1,
    head: pairs.map(stampIn),
    *all() {
      for (const line of linesOf(path)) yield stampIn(line);
    },
    unit: choices.time?.unit,
    mark,
    warn: (what) => said.warn(what),
  });
  return {
    path,
    format: 'mtconnect',
    mark,
    *entries(wanted, findings, onProgress) {
      const timeOf = newTimeReader();
      let entry: Entry | undefined;
      let lastStamp: string | undefined;
      for (const { number, text } of linesOf(path, onProgress)) {
        // Commands to the agent, assets' XML and its fences, and comments.
        if (/^\s*[*<#-]/.test(text)) continue;
        const cells = split(text);
        // An asset's time is that of its last change, not of the line.
        if (cells.length < 3 || cells[1]?.startsWith('@')) continue;
        const timeMs = cells[0] === lastStamp || cells[0] === '' ? entry?.timeMs : timeOf(stampOf(cells[0]));
        if (timeMs === undefined) {
          // Above the first time stands a title.
          if (entry) findings.count('Lines with no readable time were skipped', `line ${number}`);
          continue;
        }
        lastStamp = cells[0];
        const values: Entry['values'] = [];
        for (let at = 1; at + 1 < cells.length; at += 2) {
          const name = cells[at];
          if (name && wanted(name)) values.push([name, cells[at + 1] ?? '']);
        }
        const repeats = values.some(([name]) => entry?.values.some(([earlier]) => earlier === name));
        if (entry?.timeMs === timeMs && !repeats) entry.values.push(...values);
        else {
          if (entry) yield entry;
          entry = { line: number, timeMs, values };
        }
      }
      if (entry) yield entry;
    },
  };
}
