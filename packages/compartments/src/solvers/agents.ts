// A stock is a compartment, such as S or I, and a flow moves individuals between stocks.
import { CountSampler, type Xoshiro } from '@episweep/model';
import type { Equations } from './equations.js';
import { fractionOf } from './fixed-steps.js';
import type { Settings } from './settings.js';
import type { Advance } from './stops.js';

/**
 * The solver `agents`. In a step, each individual leaves its stock by a flow with probability dt ×
 * the flow's rate per head. Individuals are alike, so only the number that leave is drawn. Births
 * are Poisson. Where the probabilities of leaving a stock add up to more than 1, they are scaled
 * down, and the excess is recorded in `lows` as a fall below zero.
 */
export function agents(equations: Equations, { dt }: Settings, generator: Xoshiro): Advance {
  const { stocks, variables, rates, peaks, peakTimes, lows, evaluate } = equations;
  // For flow f, its source is at 2f and its target at 2f + 1. A negative rate swaps the two.
  const ends = Int32Array.from(
    equations.system.definition.flows.flatMap(({ from, to }) => [from, to]),
  );
  const counts = new CountSampler(generator);
  const [numerator, denominator] = fractionOf(dt);
  // For each stock, the expected number of individuals that stay, or leave by a flow that is not
  // drawn yet.
  const undecided = new Float64Array(stocks.length);
  const arrivals = new Float64Array(stocks.length);

  function step(n: number): boolean {
    evaluate((n * numerator) / denominator);
    for (let i = 0; i < variables.length; i++) equations.noteVariable(i, variables[i], n * dt);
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
      // The index of the flow's source in `ends`. `side ^ 1` is that of its target.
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
