import { expect, it } from 'vitest';
import { fitLine, fitPowerLaw } from './line-fit.js';

it("gives the published line for Anscombe's first set", () => {
  const { slope, intercept, r2 } = fitLine(
    [10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5],
    [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68],
  );
  expect(slope).toBeCloseTo(0.5001, 4);
  expect(intercept).toBeCloseTo(3.0001, 4);
  expect(r2).toBeCloseTo(0.6665, 4);
});

it('recovers an exact power law', () => {
  const x = Float64Array.of(1, 2, 5, 40);
  const { slope, intercept, r2 } = fitPowerLaw(
    x,
    x.map((value) => 3 * value ** 0.75),
  );
  expect([slope, Math.exp(intercept), r2]).toEqual(
    [0.75, 3, 1].map((value) => expect.closeTo(value, 12)),
  );
});

it('gives a flat line a slope of exactly zero, and no r2', () => {
  expect(fitLine([1, 2, 3], [0.1, 0.1, 0.1])).toEqual({ slope: 0, intercept: 0.1, r2: NaN });
});

it('has no fit for two points, or for a power law that reaches zero', () => {
  expect(fitLine([1, 2], [1, 2]).slope).toBeNaN();
  expect(fitPowerLaw(Float64Array.of(1, 2, 3), Float64Array.of(2, 1, 0)).slope).toBeNaN();
});
