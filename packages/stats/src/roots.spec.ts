import { expect, it } from 'vitest';
import { fallingRoots, newtonRoot, secantRoot } from './roots.js';

it('finds by bisection each root at which the function falls, and no other', () => {
  expect(fallingRoots(Math.sin, 1, 10)).toEqual(
    [Math.PI, 3 * Math.PI].map((root) => expect.closeTo(root, 13)),
  );
});

it("climbs to the root of a convex function by Newton's method", () => {
  expect(newtonRoot((x) => ({ value: 1 / x - 0.25, slope: -1 / (x * x) }), 0.01)).toBeCloseTo(
    4,
    12,
  );
});

it.each([0.01, 2, 50])(
  'finds a root by the secant method from %f, past flat stretches',
  (guess) => {
    const f = (x) => Math.tanh(x - 3);
    expect(secantRoot(f, f(0), guess, 1e-12)).toBeCloseTo(3, 9);
  },
);

it('gives NaN by the secant method where there is no root, or no value', () => {
  expect(secantRoot(() => -1, -1, 1, 1e-9)).toBeNaN();
  expect(secantRoot(() => NaN, -1, 1, 1e-9)).toBeNaN();
});
