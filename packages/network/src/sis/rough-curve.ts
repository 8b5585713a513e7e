// Guesses at the peak of the susceptibility, for the forecast of a search. No result depends on these numbers.
import type { RoughCurve, SearchTask } from '@episweep/model';
import { roughSizeOf } from '@episweep/space';
import type { SisParameters } from './parameters.js';
import { roughState } from './rough-state.js';

/** A typical run of a search has this many times the cube root of the number of nodes infected. */
const INFECTED: number = 2.6;

/** Biased diffusion gathers the infected on the hubs, where this share of that number keeps the epidemic alive. */
const SHARE_IF_BIASED: number = 0.3;

/** Across the steep part of the peak, the logarithm of the number infected grows by about this. */
const LOG_GROWTH: number = 2.3;

/** The threshold is sought from this share of the interval's upper end, to 0.03%. */
const [LEAST_OF_INTERVAL, BISECTIONS] = [1e-7, 16];

export function roughCurve({ cell, low, high }: SearchTask): RoughCurve {
  const parameters = cell as SisParameters;
  const { nodes } = roughSizeOf(parameters);
  const isBiased = parameters.diffusion === 'biased' && parameters.d > 0;
  const share = isBiased ? SHARE_IF_BIASED : 1;
  const infected = Math.min(nodes / 6, share * INFECTED * Math.cbrt(nodes));
  const lambdaWith = (count: number): number => {
    let [below, above] = [LEAST_OF_INTERVAL * high, 2 * high];
    for (let i = 0; i < BISECTIONS; i++) {
      const lambda = Math.sqrt(below * above);
      if (roughState({ ...parameters, lambda }).infected > count) above = lambda;
      else below = lambda;
    }
    return above;
  };
  const [below, above] = [-0.5, 0.5].map((shift) => lambdaWith(infected * Math.exp(shift)));
  return {
    value: (below + above) / 2,
    width: LOG_GROWTH * (above - below) || high - low,
    noise: 0.8 * Math.sqrt(infected / parameters.average),
    doubt:
      parameters.network === 'file'
        ? "a network file's threshold is only guessed from its size"
        : isBiased
          ? 'with biased diffusion, the cost of a run hangs on the few largest hubs'
          : undefined,
  };
}
