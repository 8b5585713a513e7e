import { expect, it } from 'vitest';
import { runInMemory } from '../../test/in-memory.js';

it("warns of the columns of a user's model that are never known, never vary, or vary although exact", () => {
  const exact = { description: '', exact: 'real' };
  const model = {
    name: 'slips',
    module: {},
    parameters: { p: { type: 'real' } },
    tables: { points: { sound: '', constant: exact, unknown: '', unwritten: '', noisy: exact } },
    replica({ p }, random, tally) {
      tally.sound[0] = tally.noisy[0] = Number(random() < p);
      tally.constant[0] = 0.1;
    },
    estimate: (mean) => ({ points: { ...mean, unknown: mean.sound[1] } }),
  };
  // At p = 0 no column has noise, which alone is no slip.
  expect(runInMemory(model, { parameters: { p: [0, 0.5] } }).warnings).toEqual([
    expect.stringMatching(/^unknown is null at every point/),
    expect.stringMatching(/^unwritten is the same in every block/),
    expect.stringMatching(/^noisy is declared exact/),
  ]);
});
