import { toy } from '@episweep/core/test/toy';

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
  simulate: (blocks, _, { readInput }) =>
    blocks.map(({ parameters: { path, busy_ms } }) => {
      for (const end = performance.now() + busy_ms; performance.now() < end;);
      return { sum: Float64Array.of(10 * readInput(path).reduce((sum, byte) => sum + byte, 0)) };
    }),
};

export const catalogue = [{ ...toy, version: Number(process.env.TOY_VERSION ?? 1) }, reader];
