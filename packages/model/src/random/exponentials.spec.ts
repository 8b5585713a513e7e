import { expect, it } from 'vitest';
import { Exponentials } from './exponentials.js';
import { blockStream } from './streams.js';
import { Xoshiro } from './xoshiro.js';

it('has the exponential distribution, into the tail', () => {
  const count = 4_000_000;
  const exponentials = new Exponentials(new Xoshiro(blockStream('exponentials', 0)));
  const edges = [0.001, 0.03, 0.06, 0.1, 0.3, 0.7, 1, 2, 3, 5, 7, 7.7, 9, 11];
  const beyond = new Float64Array(edges.length);
  for (let i = 0; i < count; i++) {
    const x = exponentials.next();
    for (let k = 0; x > edges[k]; k++) beyond[k]++;
  }
  edges.forEach((edge, k) => {
    const p = Math.exp(-edge);
    expect(Math.abs(beyond[k] - count * p)).toBeLessThan(4 * Math.sqrt(count * p * (1 - p)));
  });
});
