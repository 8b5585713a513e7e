import { expect, it } from 'vitest';
import { packResults, unpackResults } from './packed-results.js';

it('gives back empty, short and long arrays after a trip between threads', () => {
  const counting = (length, from) => Float64Array.from({ length }, (_, i) => from + i);
  const results = [0, 1, 2].map((block) => ({
    key: 'a',
    block,
    tally: {
      empty: counting(0, 0),
      short: Float64Array.of(NaN, -0, block),
      long: counting(1023 + block, 0.5),
      view: counting(10, block).subarray(4, 6),
    },
  }));
  expect(unpackResults(structuredClone(packResults(results)))).toEqual(results);
});
