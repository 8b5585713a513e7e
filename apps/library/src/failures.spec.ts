import { expect, it } from 'vitest';
import { describeFailures } from './failures.js';

it('names the failed block of a model without parameters', () => {
  expect(describeFailures([{ point: {}, block: 2, error: 'bad' }], 1)).toBe(
    '  seed 1, block 2: bad',
  );
});
