// What a CSV file and an MTConnect log have in common: named values, each with a time.
import type { DecimalMark } from '../../config/number-text.ts';
import type { OnProgress } from '../../config/text-lines.ts';
import type { Findings } from './log.ts';

/** The values written at one time. A name that is left out keeps its last value. */
export interface Entry {
  line: number;
  timeMs: number;
  values: [name: string, text: string][];
}

export interface Table {
  path: string;
  format: 'csv' | 'mtconnect';
  mark: DecimalMark;
  /** By column, from a row of units under the header. */
  units?: ReadonlyMap<string, string>;
  /** `wanted` is asked about every name in the log. Entries with no wanted name still come, to show time passing. */
  entries(wanted: (name: string) => boolean, findings: Findings, onProgress?: OnProgress): Iterable<Entry>;
}
