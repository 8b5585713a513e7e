import { toy } from '@episweep/model/test/toy';

/** Adds up the bytes of a file, after keeping its thread busy for a while. */
const reader = {
  ...toy,
  name: 'reader',
  parameters: {
    path: { type: 'file', description: 'A file' },
    busy_ms: { type: 'integer', description: 'Time to spin', default: 0, min: 0, max: 60_000 },
  },
  transition: undefined,
  substrate: undefined,
  tallyShape: () => ({ sum: 1 }),
  keptShape: () => ({}),
  simulate: (blocks, _, { readInput }) =>
    blocks.map(({ parameters: { path, busy_ms } }) => {
      for (const end = performance.now() + busy_ms; performance.now() < end;);
      return { sum: Float64Array.of(10 * readInput(path).reduce((sum, byte) => sum + byte, 0)) };
    }),
};

/** Its substrate is a counter in shared memory, which each block raises and reports. */
const sharer = {
  ...toy,
  name: 'sharer',
  transition: undefined,
  substrate: {
    key: ({ noise }) => ({ noise }),
    cost: () => ({ seconds: 1, bytes: 4 }),
    build: () => ({ counter: new Int32Array(new SharedArrayBuffer(4)) }),
  },
  cost: () => ({ seconds: 10, bytes: 0 }),
  simulate: (blocks, _, { built }) =>
    blocks.map(() => ({ sum: Float64Array.of(10 * Atomics.add(built.counter, 0, 1)) })),
};

/** The same, as a model that is made from a campaign's definition. */
const family = {
  name: 'family',
  version: 1,
  summary: '',
  presets: { plain: { summary: '', text: 'stocks: 1' } },
  define: () => ({ ...sharer, name: 'family' }),
};

export const catalogue = [
  { ...toy, version: Number(process.env.TOY_VERSION ?? 1) },
  reader,
  sharer,
  family,
];
