import { blockAfter, type BlockIndex, blocksIn, GROUPS, type Span } from '@episweep/model';
import type { KeptPart } from './part.js';

interface KeptBlocks {
  readonly key: string;
  readonly blocks: number;
  readonly kept: readonly KeptPart[];
}

/**
 * The blocks that are finished, and must be run again because their replicas were not kept. Their
 * tallies then come a second time. No span here reaches into unfinished blocks, since it would overlap
 * a stored span and could not be used together with it.
 */
export function spansToRerun({ key, blocks, kept }: KeptBlocks, finished: BlockIndex): Span[] {
  const spans = kept.length > 0 ? finished.spans(key, blocks) : [];
  if (spans.length === 0) return [];
  const stored = kept.map((part) => part.storedBlocks(finished));
  const end = Math.max(...kept.map((part) => part.blocks));
  const reruns: { block: number; count: number }[] = [];
  for (const span of spans) {
    const count = Math.min(span.count, Math.ceil((end - span.block) / GROUPS));
    for (const block of blocksIn([{ block: span.block, count }])) {
      if (!stored.some((isStored) => isStored[block] === 0)) continue;
      const last = reruns.at(-1);
      if (last && blockAfter(last) === block) last.count++;
      else reruns.push({ block, count: 1 });
    }
  }
  return reruns;
}
