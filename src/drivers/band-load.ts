import type { Reports } from '../config/reports.ts';
import { bandTorqueNm, type Spindle } from '../cutting/machine.ts';
import { torqueNmAt } from '../cutting/units.ts';

type Load = Exclude<Reports['load'], { as: 'percentOfBand' }>;

/**
 * An induction motor's torque is its flux times the working part of its current, √(I² - I₀²). Above base speed the
 * drive weakens the flux in proportion to speed, and the magnetising current I₀ falls with it.
 */
function shareOfRatedTorque(load: Extract<Load, { as: 'amps' }>, currentA: number, rpm: number): number {
  const flux = Math.min(1, load.baseRpm / rpm);
  const workingA = (totalA: number, idleA: number) => Math.sqrt(Math.max(0, totalA ** 2 - idleA ** 2));
  const { ratedCurrentA, magnetisingCurrentA } = load;
  return (flux * workingA(currentA, flux * magnetisingCurrentA)) / workingA(ratedCurrentA, magnetisingCurrentA);
}

function torqueNm(load: Load, reported: number, rpm: number): number {
  switch (load.as) {
    case 'kW':
      return torqueNmAt(reported, rpm);
    case 'percentOfRatedPower':
      return torqueNmAt((reported / 100) * load.ratedPowerKw, rpm);
    case 'percentOfRatedTorque':
      return (reported / 100) * torqueNmAt(load.ratedPowerKw, load.baseRpm);
    case 'amps':
      return shareOfRatedTorque(load, reported, rpm) * torqueNmAt(load.ratedPowerKw, load.baseRpm);
  }
}

/** A reported load as a percentage of the band's limit. Near standstill power tells nothing of torque. */
export function bandLoadPercent(load: Load, reported: number, rpm: number, spindle: Spindle): number {
  return (100 * torqueNm(load, reported, Math.max(rpm, spindle.minRpm))) / bandTorqueNm(spindle, rpm);
}
