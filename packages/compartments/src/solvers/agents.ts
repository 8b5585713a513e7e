import type { Equations } from '@episweep/language';
import { CountSampler, type Xoshiro } from '@episweep/model';
import { fractionOf } from './fixed-steps.js';
import type { Settings } from './settings.js';
import type { Advance } from './stops.js';

/**
 * In a step, each individual leaves by a flow with probability dt times its rate for each head. They
 * are alike, so only how many do is drawn. Births are Poisson. Where a stock's chances add up to more
 * than 1 they are scaled down, and what is missing counts as its fall below zero.
 */
export function agents(equations: Equations, { dt }: Settings, generator: Xoshiro): Advance {
  const { stocks, rates, peaks, peakTimes, lows, evaluate } = equations;
  const ends = Int32Array.from(
    equations.system.definition.flows.flatMap(({ from, to }) => [from, to]),
  );
  const counts = new CountSampler(generator);
  const [above, below] = fractionOf(dt);
  // For each stock: the heads that are expected to leave or stay by the choices still to come.
  const undecided = new Float64Array(stocks.length);
  const arrivals = new Float64Array(stocks.length);

  function step(n: number): boolean {
    evaluate((n * above) / below);
    undecided.fill(0);
    arrivals.fill(0);
    for (let flow = 0; flow < rates.length; flow++) {
      const source = ends[2 * flow + (rates[flow] < 0 ? 1 : 0)];
      if (source >= 0 && stocks[source] === 0) rates[flow] = 0;
      if (!(Math.abs(rates[flow]) * dt < Number.MAX_SAFE_INTEGER)) return false;
      if (source >= 0) undecided[source] += Math.abs(rates[flow]) * dt;
    }
    for (let i = 0; i < stocks.length; i++) {
      lows[i] = Math.min(lows[i], stocks[i] - undecided[i]);
      undecided[i] = Math.max(undecided[i], stocks[i]);
    }
    for (let flow = 0; flow < rates.length; flow++) {
      const mean = Math.abs(rates[flow]) * dt;
      if (mean === 0) continue;
      const side = 2 * flow + (rates[flow] < 0 ? 1 : 0);
      const source = ends[side];
      const moved =
        source < 0
          ? counts.poisson(mean)
          : counts.binomial(stocks[source], Math.min(1, mean / Math.max(mean, undecided[source])));
      if (source >= 0) {
        stocks[source] -= moved;
        undecided[source] -= mean;
      }
      if (ends[side ^ 1] >= 0) arrivals[ends[side ^ 1]] += moved;
    }
    for (let i = 0; i < stocks.length; i++) {
      if ((stocks[i] += arrivals[i]) <= peaks[i]) continue;
      peaks[i] = stocks[i];
      peakTimes[i] = (n + 1) * dt;
    }
    return true;
  }

  return (from, to) => {
    for (let n = Math.round(from / dt); n < Math.round(to / dt); n++) if (!step(n)) return false;
    return true;
  };
}
