import { expect, it } from 'vitest';
import { formatEstimate } from './estimates.js';

it.each([
  [-0.00123, 0.09, '0.00(9)'],
  [0.174712, 0.00021, '0.1747(2)'],
  [112.934, 1.31, '112.9(13)'],
  [0.69312, 0.00996, '0.693(10)'],
  [0.1785, 0.0021, '0.1785(21)'],
  [-12345.6, 321, '-12346(321)'],
  [0.25, 0, '0.25'],
  [1 / 3, null, '0.333333'],
  [1, 1e-17, '1'],
  [3e-15, 1e-15, '3.00e-15±1e-15'],
])('writes %f ± %f as %s', (value, error, text) => {
  expect(formatEstimate(value, error)).toBe(text);
});
