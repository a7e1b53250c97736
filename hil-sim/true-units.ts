// The simulator's own conversions, apart from src/cutting/units.ts like the rest of its physics.

/** v = πDn/1000 */
export const surfaceSpeedMPerMin = (diameterMm: number, rpm: number): number => (Math.PI * diameterMm * rpm) / 1000;

export const rpmAtSurfaceSpeed = (speedMPerMin: number, diameterMm: number): number =>
  (1000 * speedMPerMin) / (Math.PI * diameterMm);

/** F = 2000·M/D */
export const tangentialForceN = (torqueNm: number, diameterMm: number): number => (2000 * torqueNm) / diameterMm;
