import { expect, it } from 'vitest';
import { parseMib, parseTimeLimit } from './quantities.js';

it.each([
  ['5', 5],
  ['5:01', 6],
  ['2:00:00', 120],
  ['0:0:30', 1],
  ['1-2', 26 * 60],
  ['0-2:30', 150],
  ['1-00:00:00', 1440],
  ['0', Infinity],
  ['UNLIMITED', Infinity],
])('reads the time %s as %d minutes', (text, minutes) => {
  expect(parseTimeLimit(text)).toBe(60 * minutes);
});

it.each([
  ['200', 200],
  ['4g', 4096],
  ['4GB', 4096],
  ['1500K', 2],
  ['1T', 1024 * 1024],
])('reads the memory %s as %d MiB', (text, mib) => {
  expect(parseMib(text)).toBe(mib);
});

it('leaves other text to sbatch', () => {
  expect([parseTimeLimit('2h'), parseTimeLimit('N/A'), parseMib('1.5G')]).toEqual(
    Array(3).fill(undefined),
  );
});
