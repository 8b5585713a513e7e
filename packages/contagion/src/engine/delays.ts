// Draws the delays of individuals as they enter a stock.
import { Exponentials, type Xoshiro } from '@episweep/model';
import type { DelayedFlow } from '../rules/rates.js';
import type { Timer } from './epidemic.js';
import { FIRST } from './population.js';

/** The shape of a Weibull distribution is sought in this range, which gives an sd from 10⁻⁶ to over 100 means. */
const [LEAST_SHAPE, MOST_SHAPE] = [0.05, 1e6];

export class Delays {
  /** By state: the delays that lead out of it. */
  private readonly byState: { readonly to: number; draw(): number }[][];
  /** The result of the last `draw`. */
  private readonly timer: Timer = { to: 0, wait: 0 };

  constructor(flows: readonly DelayedFlow[], stocks: number, generator: Xoshiro) {
    this.byState = Array.from({ length: FIRST + stocks }, (_, state) =>
      flows
        .filter(({ from }) => FIRST + from === state)
        .map((flow) => ({ to: FIRST + flow.to, draw: samplerOf(flow, generator) })),
    );
  }

  /** The shortest of a state's delays. Of two that are equal, the one that was written first wins. */
  draw(state: number): Timer {
    const { timer } = this;
    const delays = this.byState[state];
    timer.to = 0;
    for (let i = 0; i < delays.length; i++) {
      const wait = delays[i].draw();
      if (timer.to !== 0 && wait >= timer.wait) continue;
      timer.to = delays[i].to;
      timer.wait = wait;
    }
    return timer;
  }
}

function samplerOf({ kind, mean, sd }: DelayedFlow, generator: Xoshiro): () => number {
  const relativeVariance = (sd / mean) * (sd / mean);
  // An sd that a double cannot tell from 0 is a fixed time.
  if (1 + relativeVariance === 1) return () => mean;
  const exponentials = new Exponentials(generator);
  if (kind === 'gamma') {
    const [shape, scale] = [1 / relativeVariance, mean * relativeVariance];
    // Marsaglia and Tsang (2000) reach a shape below 1 from the one that is larger by 1.
    const gamma = gammaSampler(shape >= 1 ? shape : shape + 1, exponentials, generator);
    return shape >= 1
      ? () => scale * gamma()
      : () => scale * gamma() * Math.exp(-exponentials.next() / shape);
  }
  const logVariance = Math.log1p(relativeVariance);
  const logSd = Math.sqrt(logVariance);
  if (kind === 'lognormal')
    return () => mean * Math.exp(logSd * normal(exponentials, generator) - logVariance / 2);

  // For a Weibull distribution of shape k, ⟨t²⟩/⟨t⟩² is Γ(1 + 2/k)/Γ(1 + 1/k)², which falls as k rises.
  let [low, high] = [LEAST_SHAPE, MOST_SHAPE];
  for (let i = 0; i < 60; i++) {
    const shape = Math.sqrt(low * high);
    if (logGamma(1 + 2 / shape) - 2 * logGamma(1 + 1 / shape) > logVariance) low = shape;
    else high = shape;
  }
  const logScale = -logGamma(1 + 1 / low);
  return () => mean * Math.exp(logScale + Math.log(-Math.log(1 - generator.uniform())) / low);
}

/** By rejection from the exponential distribution, which needs no logarithm. */
function normal(exponentials: Exponentials, generator: Xoshiro): number {
  for (;;) {
    const x = exponentials.next();
    if (2 * exponentials.next() > (x - 1) * (x - 1)) return x * ((generator.int32() >> 31) | 1);
  }
}

/** Marsaglia and Tsang's method for a shape of at least 1, with their bound that spares most logarithms. */
function gammaSampler(shape: number, exponentials: Exponentials, generator: Xoshiro): () => number {
  const d = shape - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  return () => {
    for (;;) {
      const x = normal(exponentials, generator);
      const excess = c * x * (3 + c * x * (3 + c * x));
      const u = generator.uniform();
      if (excess <= -1) continue;
      if (
        u < 1 - 0.0331 * x * x * x * x ||
        Math.log(u) < (x * x) / 2 + d * (Math.log1p(excess) - excess)
      )
        return d * (1 + excess);
    }
  };
}

/** ln Γ(x) for x ≥ 1, by Stirling's series at a larger argument. */
function logGamma(x: number): number {
  let product = 1;
  for (; x < 20; x++) product *= x;
  const r = 1 / (x * x);
  const series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r / 1680))) / x;
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series - Math.log(product);
}
