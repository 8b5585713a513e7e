import type { Equations } from '@episweep/language';
import { Bounds } from '../timing/bounds.js';

/**
 * How much each stock's change is moved by the last bits of the stocks. It is large beside the change where a
 * rate is the small difference of large terms, as 1 − S − I − R is, and no step can be more accurate than that.
 */
export function roundingNoise({
  system,
  parameters,
}: Equations): (stocks: Float64Array, t: number) => Float64Array {
  const bounds = new Bounds(system);
  const steps = system.tape.needed(system.changes);
  const noise = new Float64Array(system.stocks.length);
  [...system.parameters.values()].forEach((step, i) => bounds.fix(step, parameters[i]));
  return (stocks, t) => {
    for (let i = 0; i < stocks.length; i++) {
      const lastBits = 2 * Number.EPSILON * Math.abs(stocks[i]);
      bounds.low[system.stocks[i]] = stocks[i] - lastBits;
      bounds.high[system.stocks[i]] = stocks[i] + lastBits;
    }
    bounds.compute(steps, t, t);
    for (let i = 0; i < noise.length; i++)
      noise[i] = bounds.high[system.changes[i]] - bounds.low[system.changes[i]];
    return noise;
  };
}
