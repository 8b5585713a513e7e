import { defineModel } from '@episweep/model';
import { mean, scatterOverError } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { runInMemory } from '../../test/in-memory.js';
import { MemoryStore } from '../in-memory.js';

const parameters = { x: { type: 'real' } };

it('keeps the values of each replica, and gives an estimate from them its true error', () => {
  const model = defineModel({
    name: 'median',
    parameters,
    tables: { points: { median: '', count: '' } },
    replicasPerBlock: () => 32,
    tallyShape: () => ({ draws: { merge: 'keep', perReplica: 2 } }),
    replica: (_, random, { draws }) => draws.set([random(), random()]),
    estimate: ({ draws }) => ({
      points: { median: draws.sort()[draws.length >> 1], count: draws.length },
    }),
  });
  const x = Array.from({ length: 200 }, (_, i) => i);
  const { points } = runInMemory(model, { replicas: 512, parameters: { x } });
  expect(points[0].count).toBe(1024);
  // The median of n uniform numbers has the error 1 / (2√n).
  expect(Math.abs(mean(points.map(({ median }) => median)) - 0.5)).toBeLessThan(
    4 / 64 / Math.sqrt(200),
  );
  expect(Math.abs(scatterOverError(points, 'median') - 1)).toBeLessThan(4 * 0.05);
});

it.each([1, 7])('takes values and text without noise as they are, from %i blocks', (replicas) => {
  const names = ['', 'two\nlines', 'José 🦠'];
  const model = defineModel({
    name: 'labels',
    parameters,
    tables: {
      points: { third: { description: '', exact: 'real' } },
      list: { names: { description: '', exact: 'text' } },
    },
    replicasPerBlock: () => 1,
    tallyShape: () => ({
      third: { merge: 'once', atMost: 1 },
      names: { merge: 'once', atMost: 30, text: true },
    }),
    simulate: (blocks) => blocks.map(() => ({ third: Float64Array.of(0.1 / 3), names })),
    estimate: (_, __, ___, once) => ({
      points: { third: once.third },
      list: { names: once.names },
    }),
  });
  const { points, list } = runInMemory(model, { replicas, parameters: { x: 0 } });
  expect([points[0].third, list.map((row) => row.names)]).toEqual([0.1 / 3, names]);
});

it('computes a result once for the points that share it, and only when it is wanted', () => {
  const computed = [];
  const model = defineModel({
    name: 'square',
    parameters: { ...parameters, y: { type: 'real' } },
    analysis: { wanted: { type: 'boolean' } },
    tables: { points: { square: { description: '', exact: 'real' } } },
    replica: () => undefined,
    computations: {
      square: {
        key: ({ x }, { wanted }) => (wanted ? { x } : undefined),
        shape: () => ({ result: { merge: 'once', atMost: 1 } }),
        compute: ({ x }) => (computed.push(x), { result: Float64Array.of(x * x) }),
      },
    },
    estimate: (_, __, ___, { result }) => ({ points: { square: result?.[0] ?? NaN } }),
  });
  const store = new MemoryStore();
  const run = (wanted) =>
    runInMemory(
      model,
      { parameters: { x: [2, 3], y: [0, 1] }, analysis: { wanted } },
      store,
    ).points.map(({ square }) => square);
  expect([run(false), run(true), run(true)]).toEqual([
    Array(4).fill(NaN),
    [4, 4, 9, 9],
    [4, 4, 9, 9],
  ]);
  expect(computed).toEqual([2, 3]);
});
