import seedrandom from 'seedrandom';
import { describe, expect, it } from 'vitest';
import {
  CRITICAL,
  falling,
  finish,
  madeUpCurves,
  MAGNETISATION,
  probability,
  sigmoid,
  SUSCEPTIBILITY,
} from '../../test/made-up-curves.js';
import { fitCollapse } from './collapse.js';
import { CorrectedForm } from './corrected-form.js';
import { findCrossing } from './crossing.js';
import { LinearFit } from './linear-fit.js';
import { WeightedNoise, widenedError } from './noise.js';

const SPANNING = probability(falling(0.1, 1));
const GRID = { law: SPANNING, sizes: [8, 16, 32, 64], values: [0.47, 0.53, 13] };
const curvesOn = (grid, seed = 1) => madeUpCurves({ ...GRID, ...grid }, seedrandom(String(seed)));
const collapseOf = (grid, exponent, seed) => finish(fitCollapse(curvesOn(grid, seed), exponent));
const withY = (y) => ({ law: { ...SPANNING, y, error: () => 1 } });
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rootMeanSquare = (values) => Math.sqrt(mean(values.map((value) => value * value)));

describe('a collapse', () => {
  it.each([
    ['a probability', {}, 0],
    ['a probability that saturates', { values: [0.3, 0.7, 41], isShared: true }, undefined],
    ['a magnetisation', { law: MAGNETISATION, values: [0.46, 0.54, 17] }, undefined],
    ['a peak', { law: SUSCEPTIBILITY, values: [0.45, 0.53, 17] }, undefined],
  ])('finds the law of %s', (_, grid, exponent) => {
    const { verdict, fit } = collapseOf(grid, exponent);
    const truth = { ...(grid.law ?? SPANNING), critical: CRITICAL };
    expect(verdict).toBe('good');
    for (const [name, most] of Object.entries({
      critical: 1e-3,
      inverseNu: 0.06,
      exponent: 0.04,
    })) {
      expect(Math.abs(fit.form[name] - truth[name]), name).toBeLessThanOrEqual(
        3 * fit.errors[name],
      );
      expect(fit.errors[name], name).toBeLessThan(most);
    }
  });

  it('does not depend on the units or the direction of x, y and the size', () => {
    const curves = curvesOn({});
    const { fit } = finish(fitCollapse(curves, 0));
    const changed = curves.map((curve) =>
      curve.toReversed().map(({ size, x, y, error, freedom }) => ({
        size: 1e4 * size,
        x: 7 - 1e-5 * x,
        y: -1e9 * y,
        error: 1e9 * error,
        freedom,
      })),
    );
    const { form, errors } = finish(fitCollapse(changed, 0)).fit;
    expect((7 - form.critical) / 1e-5).toBeCloseTo(fit.form.critical, 4);
    expect(form.inverseNu).toBeCloseTo(fit.form.inverseNu, 2);
    expect(errors.critical / 1e-5 / fit.errors.critical).toBeCloseTo(1, 1);
  });

  it.each([
    ['flat', 'noise alone', withY(() => 0.5)],
    ['coarse', 'a jump', withY((x, size) => (x > 0.501 ? x : 0) + 1 / size)],
    ['undetermined', 'curves that ignore the size', withY((x) => sigmoid(100 * (x - 0.5)))],
    ['poor', 'ripples', withY((x, size) => SPANNING.y(x, size) + 0.05 * Math.sin(200 * x + size))],
    ['outside', 'a grid beside the transition', { values: [0.51, 0.56, 11] }],
    ['wrong exponent', 'a magnetisation', { law: MAGNETISATION, values: [0.46, 0.54, 17] }, 0],
  ])('says %s of %s', (verdict, _, grid, exponent) => {
    expect(collapseOf(grid, exponent).verdict).toBe(verdict);
  });

  it('trusts no critical value that lies where the curves are saturated', () => {
    const drifting = withY((x, size) => sigmoid(8 * (size / 30) ** 0.4 * (1 - 2 * x * size)));
    const grid = { ...drifting, sizes: [30, 40, 60, 100], values: [0, 0.025, 26], noise: 0.005 };
    expect(collapseOf(grid).verdict).not.toBe('good');
  });

  it('has errors that cover the scatter, and are not twice as large', { tags: 'slow' }, () => {
    const fits = Array.from(
      { length: 60 },
      (_, seed) => collapseOf({ isShared: true }, 0, seed).fit,
    );
    const deviations = fits.map(({ form, errors }) => (form.critical - CRITICAL) / errors.critical);
    expect(rootMeanSquare(deviations)).toBeGreaterThan(0.5);
    expect(rootMeanSquare(deviations)).toBeLessThan(1.2);
  });
});

it('has the derivatives of its law', () => {
  const guess = { critical: 0.501, inverseNu: 0.8, exponent: -0.1 };
  const options = { isExponentFixed: false, degree: 6, allowance: 1 };
  const law = new CorrectedForm(curvesOn({}).flat(), guess, options);
  const shape = { ...guess, logOmega: 0.3, bend: 2, tilt: -3 };
  const coefficients = law.spreads.map((_, k) => Math.cos(k));
  const at = law.evaluate(shape, coefficients);
  const terms = law.terms(shape);
  for (const i of [3, 19, 32, 45]) {
    expect(terms.reduce((sum, term, k) => sum + coefficients[k] * term[i], 0)).toBeCloseTo(
      at.y[i],
      9,
    );
    for (const name in shape) {
      const y = (step) => law.evaluate({ ...shape, [name]: shape[name] + step }, coefficients).y[i];
      expect((y(1e-7) - y(-1e-7)) / 2e-7, name).toBeCloseTo(at[name][i], 4);
    }
  }
});

it.each([
  ['independent', { groups: 8 }],
  ['shared', { isShared: true, groups: 8 }],
  ['well measured and shared', { isShared: true, groups: 64 }],
])('gives a true chi2 and error for a line with %s noise', (_, noiseOptions) => {
  const grid = { ...withY((x) => x), ...noiseOptions, sizes: [32, 64], values: [0.48, 0.52, 8] };
  const runs = Array.from({ length: 400 }, (_, seed) => {
    const observations = curvesOn(grid, seed).flat();
    const noise = new WeightedNoise(observations, 0);
    const column = (valueOf) => noise.weigh(Float64Array.from(observations, valueOf));
    const terms = [() => 1, ({ x }) => x].map((own) => ({ column: column(own), spread: Infinity }));
    const [fit, data] = [new LinearFit(terms), column(({ y }) => y)];
    const coefficients = fit.solve(data);
    const residuals = fit.combine(coefficients).map((fitted, i) => data[i] - fitted);
    const error = widenedError(fit.varianceOf([0, 1], noise, 1));
    return { ...fit.goodness(residuals, noise), deviation: (coefficients[1] - 1) / error };
  });
  // With 400 runs, the mean of chi2 is known to about 0.04, and a share of 5% to 1.1%.
  expect(Math.abs(mean(runs.map(({ chi2 }) => chi2)) - 1)).toBeLessThan(0.16);
  for (const isRare of [(run) => run.surprise > 1.65, (run) => Math.abs(run.deviation) > 2]) {
    expect(mean(runs.map((run) => Number(isRare(run))))).toBeGreaterThan(0.01);
    expect(mean(runs.map((run) => Number(isRare(run))))).toBeLessThan(0.09);
  }
});

describe('a crossing', () => {
  it.each([
    ['a fine grid', { values: [0.47, 0.53, 25] }],
    ['a wide grid with shared noise', { values: [0.3, 0.7, 41], isShared: true }],
  ])('has a true error on %s', (_, grid) => {
    // Without corrections, all curves cross at the critical value.
    const pair = { ...grid, law: probability(() => 0), sizes: [16, 32], groups: 16 };
    const deviations = Array.from({ length: 60 }, (_, seed) => {
      const { x, error } = findCrossing(...curvesOn(pair, seed), 0, 0);
      return (x - CRITICAL) / error;
    });
    expect(rootMeanSquare(deviations)).toBeGreaterThan(0.6);
    expect(rootMeanSquare(deviations)).toBeLessThan(1.3);
  });

  it('is not found in the noise of saturated tails', () => {
    const apart = withY((x, size) => sigmoid(300 * (x - 0.5) + size / 8));
    const curves = curvesOn({ ...apart, sizes: [8, 16], values: [0.45, 0.55, 21] });
    expect(findCrossing(...curves, 0, 0)).toBeUndefined();
  });
});
