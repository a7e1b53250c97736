import type { ControlEvent } from './report.ts';

type Severity = 'warning' | 'alarm';

const CHANGE_EDGE = 'Fit a new one, then confirm it at the control, on the page or with `turnwise tools`.';

/** Each kind of alarm: what has happened, what Turnwise does about it, and what to do. */
const CATALOGUE = {
  staleData: [
    'alarm',
    "No fresh data from the machine, so any boost has ended. Check the cable, that the machine's heartbeat runs, and that this computer is not too busy to keep the period.",
  ],
  implausibleData: ['alarm', "Nothing is adapted. Check that signal's address, scale and unit in the machine file."],
  frozenLoad: [
    'alarm',
    'loadPercent has stopped changing, or reads less than the idle spindle takes. Nothing is above 100%. Check the link from the spindle drive.',
  ],
  noLoad: [
    'warning',
    'loadPercent shows almost nothing of this cut, so it is not sped up. Check the part and the tool, ' +
      "that signal's scale and sign, and the job's depth and force law.",
  ],
  overload: ['alarm', 'The spindle stays over its load limit. Check the tool and the stock, or take a shallower cut.'],
  spindleSag: [
    'alarm',
    "The spindle is losing speed, so feed is at its lowest. Take a shallower cut, and check the machine file's bands.",
  ],
  spindleStopped: [
    'alarm',
    'The axes are feeding with the spindle stopped. Stop the machine and check the spindle drive.',
  ],
  noFeasibleSetting: [
    'alarm',
    'No feed and speed within the override ranges meet every limit, so feed is at its lowest. ' +
      'Take a shallower cut, or run `turnwise plan` to see which limits conflict.',
  ],
  limitEased: [
    'warning',
    "The spindle and the tool allow less than the job's least chip, least speed or time allowed asks for, and come first. Check the chips and the stock.",
  ],
  overrideIgnored: [
    'warning',
    "Turnwise follows the machine. Check the control's override limits against the machine file's.",
  ],
  slowOverride: [
    'warning',
    'That is too slow to take back a boost, so nothing is above 100% and speed is left alone. Check the link and the PLC.',
  ],
  threadSpeed: [
    'alarm',
    'A thread began above 100% speed, and that boost had to end. Its later passes may not follow the earlier ones: check the thread.',
  ],
  programmedSpeed: [
    'warning',
    'Turnwise works from the measured rpm and diameter. Check G96 or G97 in the program, and the job.',
  ],
  breakage: [
    'alarm',
    'Its load changed as a broken edge would change it, so nothing is above 100%. Stop and look at the edge and the part.',
  ],
  missingTool: [
    'alarm',
    'It meets no stock where the last part had some, so nothing is above 100%. Look for a missing tool or part.',
  ],
  wornEdge: ['warning', `The edge has reached its wear limit. ${CHANGE_EDGE}`],
  edgeEnding: ['warning', `The edge cannot finish another part. ${CHANGE_EDGE}`],
  measureEdge: [
    'warning',
    "Its loads say that it lasts much longer than the job's law, as they also would if the force law were wrong. Measure the flank wear and enter it with `turnwise tools`.",
  ],
  storeFault: ['alarm', 'Control goes on with the wear that it has in memory.'],
} as const satisfies Record<string, readonly [Severity, string]>;

export type AlarmKind = keyof typeof CATALOGUE;

/** What is wrong at this moment: true, or a first sentence with the particulars. */
export type Conditions = Partial<Record<AlarmKind, string | boolean | undefined>>;

/** For each alarm that stands, how much longer it does once its cause has gone. */
export type Alarms = Readonly<Partial<Record<AlarmKind, number>>>;

/** A cause that comes and goes gives one alarm, not a flood. */
const LINGER_MS = 1000;
const KINDS = Object.keys(CATALOGUE) as AlarmKind[];

function hasAny(byKind: Alarms | Conditions): boolean {
  for (const kind in byKind) if (byKind[kind as AlarmKind]) return true;
  return false;
}

export function updateAlarms(last: Alarms, conditions: Conditions, elapsedMs: number): [Alarms, ControlEvent[]] {
  const alarms: Partial<Record<AlarmKind, number>> = {};
  const events: ControlEvent[] = [];
  if (!hasAny(last) && !hasAny(conditions)) return [last, events];
  for (const kind of KINDS) {
    const cause = conditions[kind];
    const leftMs = last[kind];
    if (cause) {
      alarms[kind] = LINGER_MS;
      const [severity, advice] = CATALOGUE[kind];
      if (leftMs === undefined)
        events.push({
          type: 'alarm',
          kind,
          severity,
          message: cause === true ? advice : `${cause.replace(/\.$/, '')}. ${advice}`,
        });
    } else if (leftMs !== undefined) {
      if (leftMs > elapsedMs) alarms[kind] = leftMs - elapsedMs;
      else events.push({ type: 'alarmCleared', kind });
    }
  }
  return [alarms, events];
}
