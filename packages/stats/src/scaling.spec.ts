import { expect, it } from 'vitest';
import { fitExponential, fitLimit, fitScaling } from './scaling.js';

const SIZES = [8, 16, 32, 64, 128, 256];
const exact = (law, error) => SIZES.map((x) => ({ x, y: law(x), error: error(law(x)) }));

/** The error that a fit's result inherits, from moving each datum by a little of its own error. */
function inherited(fit, data, name) {
  const pulls = data.map((_, moved) => {
    const at = (sign) =>
      fit(data.map((d, i) => (i === moved ? { ...d, y: d.y + sign * 0.1 * d.error } : d)))[name];
    return (at(1) - at(-1)) / 0.2;
  });
  return Math.hypot(...pulls);
}

it.each([
  [
    fitExponential,
    { exponent: 0.03, prefactor: 2 },
    exact(
      (x) => 2 * Math.exp(0.03 * x),
      (y) => y / 100,
    ),
  ],
  [
    fitScaling,
    { exponent: -1.027, prefactor: 0.52 },
    exact(
      (x) => 0.52 * x ** -1.027,
      (y) => y / 100,
    ),
  ],
  [
    fitLimit,
    { exponent: -1.75, prefactor: -0.42, limit: 0.5927 },
    exact(
      (x) => 0.5927 - 0.42 * x ** -1.75,
      () => 1e-4,
    ),
  ],
])('%o recovers an exact law, with the errors that the data pass on', (fit, law, data) => {
  const found = fit(data);
  expect(found.r2).toBeCloseTo(1, 9);
  for (const [name, value] of Object.entries(law)) {
    expect(found[name]).toBeCloseTo(value, 6);
    expect(found[`${name}Error`] / inherited(fit, data, name)).toBeCloseTo(1, 2);
  }
});

it('takes the error from the scatter where that is larger, or the only guide', () => {
  // ln y is 0, 1, 0 at ln x = 0, 1, 2: the residuals' variance is 2/3, over a spread in x of 2.
  const data = [0, 1, 0].map((v, u) => ({ x: Math.exp(u), y: Math.exp(v) }));
  for (const share of [1e-3, NaN]) {
    const { exponent, exponentError } = fitScaling(data.map((d) => ({ ...d, error: share * d.y })));
    expect([exponent, exponentError]).toEqual([
      expect.closeTo(0, 9),
      expect.closeTo(Math.sqrt(1 / 3), 9),
    ]);
  }
});
