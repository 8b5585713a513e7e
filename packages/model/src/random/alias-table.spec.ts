import { describe, expect, it } from 'vitest';
import { AliasTable } from './alias-table.js';

describe.each(['buildInLinearTime', 'buildSmallestFirst'])('%s', (build) => {
  const table = new AliasTable(8);

  it.each([[[1, 2, 3, 4, 5, 6, 7, 1000]], [[0, 5, 0, 1]], [[1, 1, 1]], [[7]]])(
    'gives each outcome its part of the weights %j',
    (weights) => {
      const total = weights.reduce((sum, weight) => sum + weight);
      table.shares.set(weights.map((weight) => (weights.length * weight) / total));
      table[build](weights.length);
      const chances = weights.map(() => 0);
      weights.forEach((_, column) => {
        const kept = Math.max(0, Math.min(1, table.shares[column]));
        chances[column] += kept / weights.length;
        chances[table.aliases[column]] += (1 - kept) / weights.length;
      });
      expect(chances).toEqual(weights.map((weight) => expect.closeTo(weight / total, 14)));
    },
  );
});
