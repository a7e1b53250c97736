// A law's constant has a unit that depends on its exponents, so no key's name can carry it: the law says `units`.
import { metricPerInch, type Units } from '../cutting/inches.ts';
import { isPolynomial, type PowerLaw } from '../cutting/law-forms.ts';

type Powers = Pick<PowerLaw, 'c' | 'depth' | 'feed' | 'diameter' | 'width'> & { speed?: number };

/** The constant that gives the same result from metric values. */
function metricConstant({ c, depth, feed, diameter = 0, width = 0, speed = 0 }: Powers, result: string): number {
  const lengths = metricPerInch('mm') ** (depth + feed + diameter + width);
  return (c * metricPerInch(result)) / lengths / metricPerInch('m/min') ** speed;
}

const saysInch = (law: object): law is Powers & { units: Units } => 'units' in law && law.units === 'inch';

/** `result` is the metric unit of what the law gives. */
export const metricLaw =
  (result: string) =>
  <Law extends object>(law: Law): Law => {
    if (Array.isArray(law)) return law.map(metricLaw(result)) as Law;
    if (!saysInch(law)) return law;
    if (!isPolynomial(law)) return { ...law, units: 'metric', c: metricConstant(law, result) };
    // The terms sum to a logarithm, and the coded values have no unit.
    const shift = { c: Math.log(metricPerInch(result)), speed: 0, depth: 0, feed: 0, wear: 0 };
    return { ...law, units: 'metric', terms: [...law.terms, shift] };
  };

/** Unit power is a cutting pressure that does not change with the chip's thickness. 1 J/mm³ is 1000 N/mm². */
export const kienzleOfUnitPower = ({ unitPowerJPerMm3 }: { unitPowerJPerMm3: number }) => ({
  kc11NPerMm2: 1000 * unitPowerJPerMm3,
  mc: 0,
});
