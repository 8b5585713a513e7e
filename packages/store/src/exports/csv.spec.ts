import { expect, it } from 'vitest';
import { csvField } from './csv.js';

it('keeps text as text in a spreadsheet, and numbers as numbers', () => {
  expect(['=1+1', 'a,"b"', -0.5, null, false].map(csvField)).toEqual([
    "'=1+1",
    '"a,""b"""',
    '-0.5',
    '',
    'false',
  ]);
});
