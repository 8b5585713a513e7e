import { completeModel, runShard } from '@episweep/model';
import { expectAgreement } from '@episweep/model/test';
import { runInMemory } from '@episweep/study/test';
import { describe, expect, it } from 'vitest';
import { sirSpreading } from './model.js';

const talliesOf = (points) =>
  runShard(completeModel(sirSpreading), 1, { points, firstBlock: 3, blockCount: 1 }).map(
    ({ tally }) => tally,
  );

it('gives a point the same block whoever rides along', () => {
  // c = 0.9 dies early, so that alone it stops its histories long before the others would.
  const points = [0.05, 0.2, 0.9].map((c) => ({
    size: 20,
    steps: 50,
    dilution: 0.2,
    mobility: 0.4,
    c,
  }));
  expect(talliesOf(points)).toEqual(points.flatMap((point) => talliesOf([point])));
});

describe.each([0, 0.5])('at the edges, with mobility %f', (mobility) => {
  const run = (parameters) =>
    runInMemory(sirSpreading, {
      parameters: { size: 10, steps: 30, dilution: 0.2, mobility, ...parameters },
    });

  it('c = 1 dies at once, and has no exponents', () => {
    const { series, points, critical, warnings } = run({ c: [0.9, 0.95, 1] });
    expect(series.filter(({ c }) => c === 1).map(({ infected }) => infected)).toEqual([
      1,
      ...Array(30).fill(0),
    ]);
    expect(points[2]).toMatchObject({
      theta: NaN,
      r2: NaN,
      delta: NaN,
      z: NaN,
      survival: 0,
      wrapped: 0,
    });
    expect(critical[0].c).toBeUndefined();
    expect(warnings).toEqual([
      expect.stringContaining('every replica died'),
      expect.stringContaining('no critical point'),
    ]);
  });

  it('c = 0 infects a whole full lattice for good', () => {
    const { series, warnings } = run({ c: 0, dilution: 0, steps: 200 });
    expect(series[200]).toMatchObject({ infected: 100, density: 1, survival: 1, spread: 17 });
    expect(warnings).toEqual([expect.stringContaining('half way round')]);
  });

  it.each([{ size: 2 }, { dilution: 0.99 }, { size: 2, dilution: 0.99 }])(
    '%j gives the exact first step',
    (edge) => {
      const {
        series: [, first],
        points: [{ replicas }],
      } = run({ c: 0.2, ...edge });
      expectAgreement(first, 'infected', 0.8 * (2 - first.dilution), 0, 1 / Math.sqrt(replicas));
    },
  );

  it('a run shorter than the fit window has a series and no fit', () => {
    const { series, points, warnings } = run({ c: 0.2, steps: 1 });
    expect([series.length, points[0].theta]).toEqual([2, NaN]);
    expect(warnings).toEqual([expect.stringContaining('before the fit window')]);
  });
});

it('fits over the window that the analysis names', () => {
  const { series, points } = runInMemory(sirSpreading, {
    parameters: { size: 40, steps: 30, c: 0.22 },
    analysis: { fit_from: 4, fit_to: 6 },
  });
  const slope = (column) => {
    const x = [4, 5, 6].map((t) => Math.log(t) - Math.log(120) / 3);
    return (
      x.reduce((sum, dx, i) => sum + dx * Math.log(series[4 + i][column]), 0) /
      Math.hypot(...x) ** 2
    );
  };
  expect(points[0].theta).toBeCloseTo(slope('infected'), 10);
  expect(points[0].delta).toBeCloseTo(-slope('survival'), 10);
  expect(points[0].z).toBeCloseTo(slope('spread'), 10);
});
