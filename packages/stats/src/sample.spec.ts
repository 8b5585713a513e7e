import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { expect, it } from 'vitest';
import { binEdges } from './bins.js';
import { Groups, Sample } from './sample.js';
import { modesAroundMean } from './two-modes.js';

const random = seedrandom('sample');
const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
const drawn = (length, draw) => Float64Array.from({ length }, (_, i) => draw(i));
const sorted = (length, draw) => drawn(length, draw).sort();
const rootMeanSquare = (values) => Math.hypot(...values) / Math.sqrt(values.length);

it('takes the smallest value that a share of the sample does not exceed', () => {
  const sample = new Sample(drawn(1000, (i) => 1000 - i));
  const levels = [0, 0.001, 0.025, 0.07, 0.5, 0.5001, 0.975, 1];
  expect(levels.map((level) => sample.quantile(level).value)).toEqual([
    1, 1, 25, 70, 500, 501, 975, 1000,
  ]);
});

it('gives no error for a level beyond the sample, or for a single group', () => {
  const values = drawn(30, normal);
  expect(new Sample(values).quantile(0.025).error).toBeNaN();
  expect(new Sample(values).quantile(0.25).error).toBeGreaterThan(0);
  const together = new Sample(values, new Groups(new Uint8Array(30).fill(3)));
  expect(together.quantile(0.5).error).toBeNaN();
  expect([...together.shares([-9, 0, 9]).errors]).toEqual([NaN, NaN]);
});

// The values are standard normal, and those of a group share this part of their variance.
it.each([0, 0.5])('has errors as large as the scatter, at a correlation of %f', (shared) => {
  const groups = new Groups(Uint8Array.from({ length: 640 }, (_, i) => i >> 4));
  const exact = { 0.1: -1.281552, 0.5: 0, share: 0.341345 };
  const found = Array.from({ length: 400 }, () => {
    const common = drawn(40, normal);
    const sample = new Sample(
      drawn(640, (i) => Math.sqrt(shared) * common[i >> 4] + Math.sqrt(1 - shared) * normal()),
      shared ? groups : undefined,
    );
    const { shares, errors } = sample.shares([-9, 0, 1, 9]);
    const share = { value: shares[1], error: errors[1] };
    return { 0.1: sample.quantile(0.1), 0.5: sample.quantile(0.5), share };
  });
  for (const name in exact) {
    const scatter = rootMeanSquare(found.map((own) => own[name].value - exact[name]));
    const ratio = rootMeanSquare(found.map((own) => own[name].error)) / scatter;
    expect(Math.abs(ratio - 1), name).toBeLessThan(0.13);
  }
});

it('puts every finite sample into a bounded number of rising bins', () => {
  const value = fc.oneof(
    fc.double({ min: -1e300, max: 1e300, noNaN: true }),
    fc.integer(),
    fc.integer({ min: -3, max: 200 }).map((tenths) => tenths / 10),
    fc.constantFrom(0, 2 ** 53 - 1, 1e15, 1 + 2 ** -52, 1),
  );
  const withRepeats = fc.array(fc.tuple(value, fc.constantFrom(1, 1, 300)), { minLength: 1 });
  fc.assert(
    fc.property(withRepeats, (entries) => {
      const sample = new Sample(
        Float64Array.from(entries.flatMap(([own, count]) => Array(count).fill(own))),
      );
      const edges = binEdges(sample.sorted);
      const { shares } = sample.shares(edges);
      expect(edges.every((edge, i) => i === 0 || edge > edges[i - 1])).toBe(true);
      expect(edges.length).toBeLessThan(330);
      expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 12);
      expect(Math.min(shares[0], shares.at(-1))).toBeGreaterThan(0);
    }),
    { seed: 1, numRuns: 400 },
  );
});

it('gives a few whole numbers a bin each, and a long tail widening bins', () => {
  expect(binEdges(Float64Array.of(2, 2, 5))).toEqual([2, 3, 4, 5, 6]);
  const tail = binEdges(sorted(5000, () => Math.floor(1 / (1 - random()) ** 1.5)));
  expect(tail.slice(0, 15)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30]);
  const even = binEdges(sorted(5000, () => 0.3 + 0.5 * random()));
  expect(even.slice(0, 3)).toEqual([0.3, 0.305, 0.31]);
});

it.each(
  Object.entries({
    'shares of 64': (k) => k / 64,
    'printed shares of 49': (k) => Number((k / 49).toPrecision(6)),
    tenths: (k) => 0.1 * k - 3,
    'even numbers': (k) => 2 * k,
    'every third number': (k) => 3 * k - 50,
  }),
)('puts the same number of steps into each bin, for %s', (_, valueOf) => {
  for (const steps of [5, 40, 333, 2000]) {
    const sample = new Sample(drawn(2 * steps, (i) => valueOf(i >> 1)));
    const inner = sample.shares(binEdges(sample.sorted)).shares.slice(1, -1);
    expect(new Set(inner).size, `${steps} steps`).toBe(1);
    expect(inner[0]).toBeGreaterThan(0);
  }
});

it.each([0.03, 0.5, 0.8])('finds a mean between two modes, with %f in the upper', (share) => {
  const modes = modesAroundMean(
    sorted(4000, () =>
      Math.round(random() < share ? 400 + 20 * normal() : 1 / (1 - random()) ** 0.3),
    ),
  );
  expect(modes.upper.share).toBeCloseTo(share, 1);
  expect(modes.lower.median).toBe(1);
  expect(Math.abs(modes.upper.median - 400)).toBeLessThan(8);
});

it.each(
  Object.entries({
    normal,
    uniform: random,
    'yes or no': () => Number(random() < 0.5),
    'few counts': () => Math.floor(-1.5 * Math.log(1 - random())),
    'even counts': () => 2 * Math.round(3 + 1.4 * normal()),
    'shares of few sites': () => Math.floor(4 * random()) / 49,
    'power law': () => 1 / (1 - random()) ** 2,
    'cut power law': () => 1 + Math.floor(1000 * random() ** 4),
    constant: () => 0.1,
  }),
)('finds no two modes in %s', (_, draw) => {
  for (const length of [2, 16, 64, 256, 256, 256, 4000])
    expect(modesAroundMean(sorted(length, draw))).toBeUndefined();
});
