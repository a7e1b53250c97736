const UNKNOWN = '–';

/** @param {number} value @param {string} size */
const signed = (value, size) => (value < 0 && /[1-9]/.test(size) ? `−${size}` : size);

/** @param {number | null | undefined} value */
export const fixed = (value, decimals = 0) =>
  typeof value === 'number' ? signed(value, Math.abs(value).toFixed(decimals)) : UNKNOWN;

/** As m:ss, or h:mm:ss. @param {number | undefined} seconds */
export function duration(seconds) {
  if (seconds === undefined) return UNKNOWN;
  const whole = Math.round(Math.abs(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const parts = hours > 0 ? [hours, minutes, whole % 60] : [minutes, whole % 60];
  return signed(seconds, parts.map((part, index) => String(part).padStart(index > 0 ? 2 : 1, '0')).join(':'));
}

/** The currency is the job's, and may be of any size, so small sums keep their cents. @param {number | null} [sum] */
export const money = (sum) => fixed(sum, Math.abs(sum ?? 0) < 100 ? 2 : 0);

/** @param {number} timestampMs */
export const timeOfDay = (timestampMs) =>
  new Date(timestampMs).toLocaleTimeString([], { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' });

/**
 * A length in the page's unit. An inch is so much longer that it needs more decimals.
 * @param {import('../view.ts').View['length']} unit @param {number | null} mm @param {number} decimalsInMm
 */
export const lengthIn = ({ perMm }, mm, decimalsInMm) => fixed(mm && mm * perMm, perMm === 1 ? decimalsInMm : 4);
