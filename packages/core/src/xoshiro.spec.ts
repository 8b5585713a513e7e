import { expect, it } from 'vitest';
import { Xoshiro } from './xoshiro.js';

it("matches the reference implementation's output from the state 1, 2, 3, 4", () => {
  let word = 0;
  const generator = new Xoshiro({ int32: () => ++word });
  expect(Array.from({ length: 10 }, () => generator.int32() >>> 0)).toEqual([
    11520, 0, 5927040, 70819200, 2031721883, 1637235492, 1287239034, 3734860849, 3729100597,
    4258142804,
  ]);
});
