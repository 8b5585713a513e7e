import { expect, it } from 'vitest';
import { analysisStream } from './streams.js';
import { Xoshiro } from './xoshiro.js';

it("matches the reference implementation's output from the state 1, 2, 3, 4", () => {
  let word = 0;
  const generator = new Xoshiro({ int32: () => ++word });
  expect(Array.from({ length: 10 }, () => generator.int32() >>> 0)).toEqual([
    11520, 0, 5927040, 70819200, 2031721883, 1637235492, 1287239034, 3734860849, 3729100597,
    4258142804,
  ]);
});

it.each([1, 3, 1000, 2 ** 26, 2 ** 31 - 1, 3 * 2 ** 29])(
  'draws below %i as exact arithmetic does',
  (bound) => {
    const [ours, exact] = [0, 1].map(() => new Xoshiro(analysisStream('below')));
    const next = () => {
      const product = BigInt(exact.int32() >>> 0) * BigInt(bound);
      return product % 2n ** 32n < 2 ** 32 % bound ? next() : Number(product >> 32n);
    };
    const draws = (draw) => Array.from({ length: 5000 }, draw);
    expect(draws(() => ours.below(bound))).toEqual(draws(next));
  },
);
