import { expect, it } from 'vitest';
import { mean } from '../../test/statistics.js';
import { CountSampler } from './count-sampler.js';
import { analysisStream } from './streams.js';
import { Xoshiro } from './xoshiro.js';

it.each([
  [20, 0.3],
  [500, 0.2],
  [1e9, 0.7],
  [undefined, 4],
  [undefined, 45],
  [undefined, 1e8],
])('draws counts of %s trials at %f', (trials, rate) => {
  const counts = new CountSampler(new Xoshiro(analysisStream('counts')));
  const [centre, variance] = trials ? [trials * rate, trials * rate * (1 - rate)] : [rate, rate];
  const size = 40_000;
  const scores = Array.from(
    { length: size },
    () =>
      ((trials ? counts.binomial(trials, rate) : counts.poisson(rate)) - centre) /
      Math.sqrt(variance),
  );
  const skew = (trials ? 1 - 2 * rate : 1) / Math.sqrt(variance);
  [
    [0, 1],
    [1, 2.3],
    [skew, 20],
  ].forEach(([expected, spread], i) =>
    expect(Math.abs(mean(scores.map((score) => score ** (i + 1))) - expected)).toBeLessThan(
      4 * Math.sqrt(spread / size),
    ),
  );
});
