import { Bounds, type CompiledSystem } from '@episweep/language';

/**
 * Returns a function that tells how far each stock's rate of change moves with the last bits of the
 * stocks. That noise exceeds the change itself where a rate is a small difference of large terms,
 * such as 1 − S − I − R. No step can be more accurate than the noise.
 */
export function roundingNoise({
  system,
  parameters,
}: CompiledSystem): (stocks: Float64Array, t: number) => Float64Array {
  const bounds = new Bounds(system);
  const instructions = system.calculation.needed(system.changes);
  const noise = new Float64Array(system.stocks.length);
  bounds.fixParameters(parameters);
  return (stocks, t) => {
    for (let i = 0; i < stocks.length; i++) {
      const lastBits = 2 * Number.EPSILON * Math.abs(stocks[i]);
      bounds.low[system.stocks[i]] = stocks[i] - lastBits;
      bounds.high[system.stocks[i]] = stocks[i] + lastBits;
    }
    bounds.compute(instructions, t, t);
    for (let i = 0; i < noise.length; i++)
      noise[i] = bounds.high[system.changes[i]] - bounds.low[system.changes[i]];
    return noise;
  };
}
