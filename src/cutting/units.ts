/** v = πDn/1000 */
export const speedMPerMinAt = (rpm: number, diameterMm: number): number => (Math.PI * diameterMm * rpm) / 1000;

export const rpmFor = (speedMPerMin: number, diameterMm: number): number =>
  speedMPerMin / speedMPerMinAt(1, diameterMm);

export const radPerS = (rpm: number): number => (rpm * Math.PI) / 30;

export const powerKwAt = (torqueNm: number, rpm: number): number => (torqueNm * radPerS(rpm)) / 1000;

export const torqueNmAt = (powerKw: number, rpm: number): number => powerKw / powerKwAt(1, rpm);

/** F = 2000·M/D */
export const forceNAt = (torqueNm: number, diameterMm: number): number => (2000 * torqueNm) / diameterMm;

export const radians = (degrees: number): number => (degrees * Math.PI) / 180;

export const MS_PER_MIN = 60_000;

export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

export const MM_PER_INCH = 25.4;
export const M_PER_FOOT = 0.3048;
export const KG_PER_POUND = 0.45359237;
export const N_PER_LBF = KG_PER_POUND * 9.80665;

/** Mechanical horsepower: 550 lb·ft a second. */
export const KW_PER_HP = (550 * N_PER_LBF * M_PER_FOOT) / 1000;
