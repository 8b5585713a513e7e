import { expect, it } from 'vitest';
import { run, sir } from '../../test/run.js';

const RING = { network: 'ring', size: 400 };
const definition = { ...sir('2 * S * I', 100), variables: { twice: '2 * I', N: 'S + I + R' } };

it.each([
  ['contagion', { ...RING, solver: 'agents', dt: 0.1 }, 0],
  ['contagion', RING, 0.02],
  ['contagion', { ...RING, duration: 1000 }, 0.02],
  ['metapopulation', { network: 'complete', nodes: 2, seeds: 0, d: 1 }, 0.02],
])("gives a multiple of a stock that stock's results, in %s with %o", (model, settings, loss) => {
  const stocks = { S: model === 'contagion' ? 0 : 100, I: 100, R: 0 };
  const [plain, recorded] = [0, 1].map((record_every) =>
    run({
      model,
      definition: { ...definition, stocks },
      parameters: { duration: 2, ...settings, record_every },
      replicas: 1,
      keep: { outcomes: 8, courses: 0 },
    }),
  );
  expect(recorded.points[0]).toEqual({ ...plain.points[0], record_every: 1 });
  for (const row of [...plain.points, ...plain.outcomes]) {
    expect(row.final_twice).toBe(2 * row.final_I);
    expect(row.peak_twice).toBeLessThanOrEqual(2 * row.peak_I);
    expect(row.peak_twice).toBeGreaterThanOrEqual(2 * row.peak_I * (1 - loss));
    expect(row).toMatchObject({ peak_N: 400, peak_time_N: 0 });
  }
});
