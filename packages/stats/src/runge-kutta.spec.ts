import { expect, it } from 'vitest';
import { RungeKutta } from './runge-kutta.js';

it('gives the Taylor series of cosine and sine up to the fourth order', () => {
  const [y, h] = [Float64Array.of(1, 0), 0.5];
  new RungeKutta(2, ([cosine, sine], slope) => slope.set([-sine, cosine])).step(y, h);
  expect(y[0]).toBeCloseTo(1 - h ** 2 / 2 + h ** 4 / 24, 15);
  expect(y[1]).toBeCloseTo(h - h ** 3 / 6, 15);
});
