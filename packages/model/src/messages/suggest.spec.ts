import { expect, it } from 'vitest';
import { nearMiss, suggest } from './suggest.js';

const NAMES = ['size', 'steps', 'dilution', 'mobility', 'c', 'max_replicas', 'k_min', 'gamma'];

it.each([
  ['mobilty', 'mobility'],
  ['Mobility (%)', 'mobility'],
  ['mob', 'mobility'],
  ['szie', 'size'],
  ['step', 'steps'],
  ['C', 'c'],
  ['maxReplicas', 'max_replicas'],
  ['replicas', 'max_replicas'],
  ['kmin', 'k_min'],
  ['gamma2', 'gamma'],
])('takes %s for %s', (typed, meant) => expect(nearMiss(typed, NAMES)).toBe(meant));

it.each(['x', 'mu', 'beta', 'comment', 'source', 'temperature', 'lambda', '', '?'])(
  'takes "%s" for no other name',
  (typed) => expect(nearMiss(typed, NAMES)).toBeUndefined(),
);

it('names a near miss, and otherwise only lists the choices', () => {
  expect(suggest('szie', ['size', 'c'])).toBe('Did you mean "size"? The choices are size, c.');
  expect(suggest('beta', ['size', 'c'])).toBe('The choices are size, c.');
  expect(suggest('beta', ['size'])).toBe('The only choice is size.');
});
