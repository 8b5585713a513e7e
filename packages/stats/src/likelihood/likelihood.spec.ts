import { describe, expect, it } from 'vitest';
import { Axis } from './axis.js';
import { climb } from './climb.js';
import { countRange95, student95 } from './distributions.js';
import { Likelihood } from './likelihood.js';
import { NOISES } from './noise.js';
import { profile } from './profile.js';

// The numbers that are written out here are SciPy's.
describe('distributions', () => {
  it.each([
    [1, 12.7062047],
    [6, 2.4469119],
    [7, 2.3646243],
    [12, 2.1788128],
    [100, 1.9839715],
  ])("gives Student's quantile for %d degrees of freedom", (degrees, quantile) => {
    expect(student95(degrees)).toBeCloseTo(quantile, 3);
  });

  it.each([
    [0.3, 2, 0, 2],
    [20, 0.5, 0, 101],
    [250, 10, 117, 431],
    [7, Infinity, 2, 13],
    [1000, Infinity, 938, 1062],
    [5000, 10, 2395, 8546],
  ])('gives the 95%% range of counts with mean %d and dispersion %d', (mean, k, ...range) => {
    countRange95(mean, k).forEach((end, i) =>
      expect(Math.abs(end - range[i])).toBeLessThanOrEqual(mean > 300 ? 0.002 * end : 0),
    );
  });

  it('gives the likelihood of small and huge counts, and their best dispersion', () => {
    const counts = Float64Array.of(0, 3, 1, 25, 40, 7, 1_200_000);
    const means = Float64Array.of(0.5, 2, 6, 11, 45, 20, 900_000);
    expect(NOISES.poisson.fit(counts, means).logLikelihood).toBeCloseTo(-45252.490754, 5);
    const { logLikelihood, scale } = NOISES['negative-binomial'].fit(counts, means);
    expect(logLikelihood).toBeCloseTo(-31.9567599, 6);
    expect(scale).toBeCloseTo(2.350284, 3);
    expect(NOISES['negative-binomial'].fit(counts, counts).scale).toBe(Infinity);
  });
});

function fit(noise, observed, bounds, mean) {
  const y = Float64Array.from(observed);
  const axes = bounds.map(([low, high]) => new Axis(low, high));
  const likelihood = new Likelihood(noise, [y], axes, (values) => [
    y.map((_, i) => mean(values, i)),
  ]);
  const optimum = climb(
    likelihood,
    likelihood.at(axes.map(({ from, to }) => (from + to) / 2)),
    1e-11,
  );
  return {
    values: likelihood.valuesAt(optimum.position),
    profileOf: (quantity) => profile(likelihood, optimum, quantity),
  };
}

describe('a profile', () => {
  const y = [2.1, 2.4, 4.3, 4.6, 6.4, 6.7, 8.5, 8.6];
  const line = ([a, b], i) => a + b * i;
  // The closed form of a straight line's least squares, in which the times 0 to 7 have Σ(t − 3.5)² = 42.
  const average = y.reduce((a, b) => a + b) / 8;
  const slope = y.reduce((sum, value, i) => sum + (i - 3.5) * value, 0) / 42;
  const variance =
    y.reduce((sum, value, i) => sum + (value - average - slope * (i - 3.5)) ** 2, 0) / 6;

  it.each([[[-10, 10]], [[0, 100]], [[0.01, 100]], [[-1e6, 1e6]]])(
    "gives Student's interval of a line's slope, and of its value at t = 10, within %j",
    (bounds) => {
      const { values, profileOf } = fit('normal', y, [bounds, bounds], line);
      expect(values[1]).toBeCloseTo(slope, 6);
      for (const [quantity, value, error] of [
        [1, slope, Math.sqrt(variance / 42)],
        [
          (own) => line(own, 10),
          average + 6.5 * slope,
          Math.sqrt(variance * (1 / 8 + 6.5 ** 2 / 42)),
        ],
      ]) {
        const { ends, expectedError } = profileOf(quantity);
        expect(expectedError / error).toBeCloseTo(1, 4);
        expect(ends.map((end) => (end.value - value) / error)).toEqual(
          [-2.4469119, 2.4469119].map((t) => expect.closeTo(t, 3)),
        );
      }
    },
  );

  it('gives the interval of a Poisson mean, also where that is 0', () => {
    const some = fit('poisson', [2, 5, 3], [[0, 1000]], ([mean]) => mean).profileOf(0);
    expect(some.observedError).toBeCloseTo(Math.sqrt(10) / 3, 2);
    for (const { value } of some.ends)
      expect(3 * value - 10 - 10 * Math.log(0.3 * value)).toBeCloseTo(1.920729, 4);
    const none = fit('poisson', [0, 0, 0], [[0, 1000]], ([mean]) => mean);
    expect(none.values).toEqual([0]);
    expect(none.profileOf(0).ends.map(({ value }) => value)).toEqual([
      NaN,
      expect.closeTo(1.920729 / 3, 4),
    ]);
  });

  it('has no ends where only a product matters, and marks an end that a bound forces', () => {
    const product = ([a, b], i) => 2 + a * b * i;
    const open = fit(
      'normal',
      y,
      [
        [0.5, 2],
        [0.01, 100],
      ],
      product,
    );
    expect(open.profileOf(0).ends.map(({ value }) => value)).toEqual([NaN, NaN]);
    expect(open.profileOf(1).ends.map(({ isForced }) => isForced)).toEqual([true, true]);
  });

  it('finds the step of a mean that acts only in whole steps', () => {
    const steps = [1.1, 0.9, 5.2, 4.9, 5.1, 4.8, 5, 5.1, 4.9, 5];
    const { values, profileOf } = fit(
      'normal',
      steps,
      [
        [-1, 12],
        [0.1, 50],
      ],
      ([day, level], i) => (i < day ? 1 : level),
    );
    expect([Math.ceil(values[0]), values[1]]).toEqual([2, expect.closeTo(5, 5)]);
    expect(profileOf(0).ends.map(({ value }) => value)).toEqual(
      [1, 2].map((day) => expect.closeTo(day, 4)),
    );
  });
});
