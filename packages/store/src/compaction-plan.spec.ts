import { chooseSpans, countBlocks, GROUPS } from '@episweep/model';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { chainRecords } from './compaction-plan.js';

const record = fc
  .tuple(fc.nat(7), fc.integer({ min: 1, max: 6 }))
  .map(([row, count]) => ({ block: GROUPS * row, count }));
const blockCount = fc.integer({ min: 1, max: 8 }).map((rows) => GROUPS * rows);

it('leaves as many blocks for each number that was asked for, and for any larger one', () => {
  const property = fc.property(
    fc.array(record, { minLength: 1, maxLength: 12, size: 'max' }),
    fc.array(blockCount, { minLength: 1, maxLength: 3 }),
    (records, blockCounts) => {
      const merged = chainRecords(records, { blockCounts, keptBytes: 0 }).map((chain) => ({
        block: chain[0].block,
        count: countBlocks(chain),
      }));
      const larger = Array.from({ length: 13 }, (_, i) => Math.max(...blockCounts) + GROUPS * i);
      const found = (spans) =>
        [...blockCounts, ...larger].map((end) => countBlocks(chooseSpans(spans, end)));
      expect(found(merged)).toEqual(found(records));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
