import { expect, it } from 'vitest';
import { solve } from '../../test/run.js';

const SIR = {
  stocks: { S: 999_999, I: 1, R: 0 },
  flows: [
    { from: 'S', to: 'I', rate: '3 * gamma * S * I / 1e6', infection: true },
    { from: 'I', to: 'R', rate: 'gamma * I' },
  ],
};

it('flags every step of rk4 at which the peak of an epidemic is off by 1.5%, and no short one', () => {
  // For r0 = 3 the peak is 1 − (1 + ln 3)/3 of the population.
  const exact = 1e6 * (1 - (1 + Math.log(3)) / 3);
  const gamma = [0.5, 1, 2, 3, 5, 7, 10];
  const { points, warnings } = solve(SIR, { solver: 'rk4', gamma, duration: 40, record_every: 0 });
  const wrong = points.filter(({ peak_I }) => Math.abs(peak_I / exact - 1) > 0.015);
  expect(wrong.length).toBeGreaterThan(0);
  for (const { coarse_step } of wrong) expect(coarse_step).toBe(1);
  expect(points.slice(0, 3).map(({ coarse_step }) => coarse_step)).toEqual([0, 0, 0]);
  expect(warnings).toEqual([expect.stringContaining('dt is too long for rk4')]);
});

it('flags a fast rate that acts only during a pulse', () => {
  const vaccination = {
    stocks: { S: 1000 },
    flows: [{ from: 'S', rate: 'if(t >= 3, if(t < 3.1, 10 * S, 0), 0)' }],
  };
  const { points } = solve(vaccination, { solver: 'rk4', dt: [0.01, 0.1], duration: 20 });
  expect(points.map(({ coarse_step }) => coarse_step)).toEqual([0, 1]);
  expect(points[0].final_S).toBeCloseTo(1000 / Math.E, 2);
});
