import { expect, it } from 'vitest';
import { bestR2 } from './best-r2.js';

/** Plays a search on made-up estimates, whose r² is best at c = 0.215. `cOf` gives c for a value of p. */
function search(growsUpward, low, high, cOf) {
  const task = { cell: {}, control: 'p', low, high, tolerance: () => 0.001, leastBlocks: 4 };
  const routine = bestR2(undefined, () => growsUpward).search(task);
  let step = routine.next();
  while (!step.done)
    step = routine.next(
      step.value.probes.map(({ values, blocks }) => {
        const offset = cOf(values.p) - 0.215;
        const exact = { theta: 0.7 - 20 * offset, r2: 1 - 20 * offset ** 2 };
        const estimates = { ...exact, theta_se: 1e-6, r2_se: 1e-6 };
        return { parameters: values, replicas: blocks, estimates, leftOut: [exact, exact] };
      }),
    );
  return step.value;
}

it.each([
  [false, 0.1, 0.4, (p) => p, 0.215],
  [true, 0.6, 0.9, (p) => 1 - p, 0.785],
])('finds the best r² where growth upward is %s', (growsUpward, low, high, cOf, best) => {
  const { status, location } = search(growsUpward, low, high, cOf);
  expect(status).toBe('converged');
  expect(location.row.p).toBeCloseTo(best, 6);
  expect(location.nearest.parameters.p).toBeCloseTo(best, 1);
});
