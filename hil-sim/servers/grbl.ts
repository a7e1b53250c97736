// A Grbl control's side of the serial protocol. It shares no code with the driver, so that one mistake cannot cancel
// itself. The lathe runs its scenario's program: G-code lines are acknowledged, but not run.
import { NEUTRAL, type Sample } from '../../src/drivers/driver.ts';
import type { Panel } from './panel.ts';
import type { Speaker } from './speaker.ts';

export interface GrblOptions {
  /** grblHAL queues override bytes and reports load as `Sl:`. Classic Grbl merges them, and knows no load. */
  hal?: boolean;
  /** `$13=1` */
  inches?: boolean;
  /** G7, on grblHAL */
  diameterMode?: boolean;
}

/** Assumed: where the part's zero is on the machine, with X as a radius. */
const WORK_OFFSET_MM = [-150, 0, -320];

const MM_PER_INCH = 25.4;
const QUEUED_BYTES = 15;

/** For 0x91 to 0x94, in the order in which classic Grbl applies them. 0x90 resets. */
const FEED_STEPS = [10, -10, 1, -1];

const within = (percent: number) => Math.min(Math.max(percent, 10), 200);

/** One control, whose overrides outlast a connection. It has no watchdog, so the lathe should have none. */
export function grbl(panel: Panel, { hal = false, inches = false, diameterMode = false }: GrblOptions = {}): Speaker {
  let feedPercent = 100;
  let knobPercent = 100;
  let speedPercent = 100;
  let wasRunning = false;
  let reportsToOverrides = 0;
  let reportsToOffset = 0;
  let load = '';
  let beat = 0;

  function apply(percent: number, feedHold = false): void {
    if (percent !== feedPercent) reportsToOverrides = 0;
    feedPercent = percent;
    panel.write({ ...NEUTRAL, feedOverridePercent: (100 * percent) / knobPercent, feedHold }, ++beat);
  }

  function stepped(bytes: number[]): number {
    const step = (percent: number, byte: number) => (byte === 0x90 ? 100 : percent + (FEED_STEPS[byte - 0x91] ?? 0));
    if (hal) return bytes.slice(0, QUEUED_BYTES).reduce((percent, byte) => within(step(percent, byte)), feedPercent);
    // Each byte sets a flag, and the sum is kept in eight bits.
    return within([...new Set(bytes)].sort().reduce(step, feedPercent) & 0xff);
  }

  /** The scenario's dial is a pendant, which moves the same override. The end of a program resets it. */
  function follow({ feedDialPercent = 100, speedDialPercent = 100, cycleRunning = false }: Sample): void {
    const turnedPercent = within(feedDialPercent) - knobPercent;
    knobPercent += turnedPercent;
    if (speedDialPercent !== speedPercent) reportsToOverrides = 0;
    speedPercent = speedDialPercent;
    apply(wasRunning && !cycleRunning ? 100 : within(feedPercent + turnedPercent));
    wasRunning = cycleRunning;
  }

  function axes([xMm = 0, ...others]: number[]): string {
    const each = [hal && diameterMode ? 2 * xMm : xMm, ...others];
    return each.map((mm) => (inches ? (mm / MM_PER_INCH).toFixed(4) : mm.toFixed(3))).join(',');
  }

  function report(everything: boolean): string {
    const sample = panel.read();
    follow(sample);
    const { xDiameterMm = 0, zMm = 0, feedMmPerMin = 0, rpm = 0, loadPercent = 0 } = sample;
    const state = sample.alarm ? 'Alarm' : sample.feedHold ? 'Hold:0' : feedMmPerMin > 0 ? 'Run' : 'Idle';
    const busy = state === 'Run' || state === 'Hold:0';
    const feed = inches ? feedMmPerMin / MM_PER_INCH : feedMmPerMin;
    const fields = [
      state,
      `MPos:${axes([xDiameterMm / 2, 0, zMm].map((mm, axis) => mm + (WORK_OFFSET_MM[axis] ?? 0)))}`,
      `FS:${hal ? Math.trunc(feed) : feed.toFixed(inches ? 1 : 0)},${Math.round(rpm)}`,
    ];
    if (reportsToOffset-- <= 0 || everything) {
      reportsToOffset = busy ? 29 : 9;
      reportsToOverrides = Math.max(reportsToOverrides, 1);
      fields.push(`WCO:${axes(WORK_OFFSET_MM)}`);
    }
    if (reportsToOverrides-- <= 0 || everything) {
      reportsToOverrides = busy ? 19 : 9;
      fields.push(`Ov:${feedPercent},100,${Math.round(speedPercent)}`, ...(rpm > 0 ? ['A:S'] : []));
    }
    if (everything) fields.push(`D:${Number(diameterMode)}`);
    if (hal && (everything || load !== loadPercent.toFixed(1))) {
      load = loadPercent.toFixed(1);
      fields.push(`Sl:${load}`);
    }
    if (everything) fields.push('FW:grblHAL');
    return `<${fields.join('|')}>`;
  }

  return (send) => {
    const say = (text: string) => send(Buffer.from(`${text}\r\n`));
    let line = '';
    // What arrives together is one pass of the firmware's main loop, which reports before it changes an override.
    return (bytes) => {
      const everything = hal && bytes.includes(0x87);
      if (everything || bytes.includes('?')) say(report(everything));
      const steps = [...bytes].filter((byte) => byte >= 0x90 && byte <= 0x94);
      if (steps.length > 0 || bytes.includes('!')) apply(stepped(steps), bytes.includes('!'));
      for (const character of bytes.toString('latin1')) {
        if (character === '\x18') {
          line = '';
          reportsToOffset = 0;
          if (!hal) apply(100);
          say(`\r\n${hal ? 'GrblHAL 1.1f' : 'Grbl 1.1h'} ['$' for help]`);
        } else if (character === '\n' || character === '\r') {
          say(/^\s*($|[A-Za-z$(;%])/.test(line) ? 'ok' : 'error:1');
          line = '';
        } else if (character < '\x80' && !'?!~'.includes(character)) line = (line + character).slice(0, 256);
      }
    };
  };
}
