import { expect, it } from 'vitest';
import { expectAgreement, summary } from './agreement.js';

it('passes a true estimate with a true error bar', () => {
  expectAgreement({ x: 1.003, x_se: 0.001 }, 'x', 1, 0, 0.001);
  expectAgreement({ x: 0.55, x_se: 0.025 }, 'x', ...summary([0, 1, 0, 1], 400));
});

it.each([
  ['a wrong estimate', { x: 1.005, x_se: 0.001 }, /x is 1.005/],
  ['an error bar twice too large', { x: 1, x_se: 0.002 }, /error of 0.002/],
  ['a missing error bar', { x: 1, x_se: NaN }, /error of NaN/],
])('fails on %s', (_, row, message) => {
  expect(() => expectAgreement(row, 'x', 1, 0, 0.001)).toThrow(message);
  expect(() => expectAgreement(row, 'x', 1, 0.0005)).toThrow();
});

it('fails on a huge error bar where it is told of none to expect', () => {
  expect(() => expectAgreement({ x: 3, x_se: 1 }, 'x', 1)).toThrow(/error of 1/);
});
