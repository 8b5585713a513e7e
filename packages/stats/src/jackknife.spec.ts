import { expect, it } from 'vitest';
import { Jackknife } from './jackknife.js';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function errorOf(statistic, groups) {
  const all = groups.flat();
  const jackknife = new Jackknife([statistic(all)]);
  groups.forEach((group, i) =>
    jackknife.add([statistic(groups.toSpliced(i, 1).flat())], group.length / all.length),
  );
  return jackknife.errors()[0];
}

it('gives the textbook standard error of a mean', () => {
  expect(errorOf(mean, [[2], [4], [4], [4], [5], [5], [7], [9]])).toBeCloseTo(
    Math.sqrt(32 / 7 / 8),
    12,
  );
});

it('is the ordinary jackknife for a non-linear statistic', () => {
  // The mean squared, without each of 1, 2 and 6, is 16, 12.25 and 2.25.
  const leftOut = [16, 12.25, 2.25];
  const variance = 2 * mean(leftOut.map((value) => (value - mean(leftOut)) ** 2));
  expect(errorOf((values) => mean(values) ** 2, [[1], [2], [6]])).toBeCloseTo(
    Math.sqrt(variance),
    12,
  );
});

it('is unbiased for the variance of a mean when groups differ in size', () => {
  // Every sample of six fair signs: the mean's variance is exactly 1/6.
  const variances = Array.from({ length: 64 }, (_, bits) => {
    const signs = [0, 1, 2, 3, 4, 5].map((i) => ((bits >> i) & 1 ? 1 : -1));
    return errorOf(mean, [signs.slice(0, 1), signs.slice(1, 3), signs.slice(3)]) ** 2;
  });
  expect(mean(variances)).toBeCloseTo(1 / 6, 12);
});

it('has no error for one group, or for an estimate that one group carries alone', () => {
  expect(new Jackknife([1]).errors()[0]).toBeNaN();
  expect(errorOf((values) => Math.log(mean(values)), [[0], [0], [3]])).toBeNaN();
});
