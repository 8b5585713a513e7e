import { blockStream } from '@episweep/model';
import { expect, it } from 'vitest';
import { generatorFrom, emptyKernel } from './kernel.js';

function toss(probability, reservations) {
  const kernel = emptyKernel();
  const coins = kernel.newCoins(probability, generatorFrom(kernel, blockStream('coins', 0)));
  return reservations.flatMap((count) =>
    Array.from({ length: count }, (_, i) => kernel.toss(coins, i === 0 ? count : 0)),
  );
}

it.each([0, 0.001, 0.125, 0.25, 0.8215, 1])(
  'lands heads with probability %f, each coin alone',
  (p) => {
    const tosses = toss(p, [400_000]);
    const share = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
    const pairs = tosses.filter((_, i) => i % 2 === 0).map((first, i) => first & tosses[2 * i + 1]);
    expect(Math.abs(share(tosses) - p)).toBeLessThanOrEqual(4 * Math.sqrt((p * (1 - p)) / 400_000));
    expect(Math.abs(share(pairs) - p * p)).toBeLessThanOrEqual(
      4 * Math.sqrt((p * p * (1 - p * p)) / 200_000),
    );
  },
);

it('repeats no coin when a larger reservation moves the unread ones', () => {
  const tosses = toss(0.5, [1, 4000, 95, 4065, 1839, 20_000]).join('');
  const stretches = Array.from({ length: tosses.length - 63 }, (_, i) => tosses.slice(i, i + 64));
  expect(new Set(stretches).size).toBe(stretches.length);
});
