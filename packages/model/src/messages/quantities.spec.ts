import { expect, it } from 'vitest';
import { formatBytes, formatDuration } from './quantities.js';

it('carries when it rounds', () => {
  expect([9.97, 59.7, 3599.8, 7190, 1e6].map(formatDuration)).toEqual([
    '10 s',
    '1 min 0 s',
    '1 h 0 min',
    '2 h 0 min',
    '12 days',
  ]);
  expect([999_000, 12_345_678].map(formatBytes)).toEqual(['1 MB', '12 MB']);
});
