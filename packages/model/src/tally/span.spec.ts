import fc from 'fast-check';
import { expect, it } from 'vitest';
import { blocksIn, chooseSpans, countBlocks, divideSpans, GROUPS, missingSpans } from './span.js';

const span = fc
  .tuple(fc.nat(1), fc.nat(5), fc.integer({ min: 1, max: 4 }))
  .map(([group, row, count]) => ({ block: group + GROUPS * row, count }));
const sorted = (spans) => [...blocksIn(spans)].sort((a, b) => a - b);

it('chooses the spans with most blocks, as trying every choice does, and names the rest', () => {
  const property = fc.property(fc.array(span, { maxLength: 7 }), fc.nat(1200), (stored, end) => {
    const chosen = chooseSpans(stored, end);
    expect(sorted([...chosen, ...missingSpans(chosen, end)])).toEqual([...Array(end).keys()]);
    for (let choice = 0; choice < 1 << stored.length; choice++) {
      const other = stored.filter((_, i) => choice & (1 << i));
      const blocks = sorted(other);
      if (blocks.at(-1) >= end || new Set(blocks).size < blocks.length) continue;
      const lead = countBlocks(chosen) - blocks.length || other.length - chosen.length;
      if (lead < 0) expect.fail(`${JSON.stringify(other)} is better`);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('divides blocks evenly, and keeps their order', () => {
  const spans = fc.array(span, { minLength: 1 });
  const property = fc.property(spans, fc.integer({ min: 1, max: 20 }), (all, count) => {
    const parts = divideSpans(all, count);
    const sizes = parts.map(countBlocks);
    expect([...blocksIn(parts.flat())]).toEqual([...blocksIn(all)]);
    expect(parts).toHaveLength(Math.min(count, countBlocks(all)));
    expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
  });
  fc.assert(property, { seed: 1 });
});
