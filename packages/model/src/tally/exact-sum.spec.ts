import fc from 'fast-check';
import { expect, it } from 'vitest';
import { mergeSpans, roundTally } from './span-tally.js';

const SHAPE = { x: 1 };
const blockOf = (x) => ({ tally: { x: Float64Array.of(x) } });
const sumOf = (spans) => roundTally(mergeSpans(SHAPE, spans)).x[0];

/** The double nearest to the exact sum, by integer arithmetic in units of 2⁻¹⁰⁷⁴. */
function sumByBigInt(terms) {
  let sum = 0n;
  for (const term of terms) {
    const [bits] = new BigUint64Array(Float64Array.of(term).buffer);
    const [exponent, fraction] = [(bits >> 52n) & 0x7ffn, bits & ((1n << 52n) - 1n)];
    const size = exponent === 0n ? fraction : (fraction | (1n << 52n)) << (exponent - 1n);
    sum += bits >> 63n ? -size : size;
  }
  // JavaScript rounds a decimal numeral correctly, and 2⁻¹⁰⁷⁴ is 5¹⁰⁷⁴ times 10⁻¹⁰⁷⁴.
  let decimal = sum;
  for (let i = 0; i < 1074; i++) decimal *= 5n;
  return Number(`${decimal}e-1074`);
}

const term = fc.oneof(
  fc.double({ min: -1e300, max: 1e300, noNaN: true }),
  fc.integer().map((n) => n / 7),
  // Powers of two this far apart make ties.
  fc.constantFrom(1, -1, 1 / 9007199254740992, -1 / 9007199254740992, 1e-40, -1e-40, 1e-90),
);

it('gives the correctly rounded sum, however the terms are bracketed', () => {
  const parts = fc.array(fc.array(term, { minLength: 1 }), { minLength: 1 });
  const property = fc.property(parts, (lists) => {
    const exact = sumByBigInt(lists.flat());
    expect(sumOf(lists.flat().map(blockOf))).toBe(exact);
    const spans = lists.map((list) => mergeSpans(SHAPE, list.map(blockOf)));
    expect([sumOf(spans), sumOf(spans.toReversed())]).toEqual([exact, exact]);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

it('lets a tiny term decide a tie', () => {
  const half = Number.EPSILON / 2;
  expect([1e-60, -1e-60].map((tiny) => sumOf([1, half, tiny].map(blockOf)))).toEqual([
    1 + Number.EPSILON,
    1,
  ]);
});

it.each([
  [[1, 1e-30, 1e-60, Infinity], Infinity],
  [[-Infinity, 0.1, 1e-30], -Infinity],
  [[Infinity, 0.1, -Infinity], NaN],
  [[0.1, 1e-30, NaN], NaN],
])('gives %j the sum %d in either order', (terms, sum) => {
  expect([sumOf(terms.map(blockOf)), sumOf(terms.toReversed().map(blockOf))]).toEqual([sum, sum]);
});

it('stores whole numbers in one array, and other numbers in two', () => {
  const layersFor = (divisor) =>
    1 +
    (mergeSpans(
      SHAPE,
      Array.from({ length: 10_000 }, (_, i) => blockOf((i * i) / divisor)),
    ).remainders?.length ?? 0);
  expect([layersFor(1), layersFor(7)]).toEqual([1, 2]);
});

it('lengthens counts by bin, joins kept values, and takes one copy of those without noise', () => {
  const shape = {
    bins: { atMost: 5 },
    kept: { merge: 'keep', perReplica: 1 },
    fixed: { merge: 'once', atMost: 1 },
  };
  const block = (bins, kept) => ({
    tally: {
      bins: Float64Array.from(bins),
      kept: Float64Array.of(kept),
      fixed: Float64Array.of(7),
    },
  });
  const blocks = [block([1], 3), block([1e-20], 1), block([-1, 2, 3], 2)];
  expect(roundTally(mergeSpans(shape, blocks))).toEqual({
    bins: Float64Array.of(1e-20, 2, 3),
    kept: Float64Array.of(3, 1, 2),
    fixed: Float64Array.of(7),
  });
});
