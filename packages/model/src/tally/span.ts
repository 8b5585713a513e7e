// Which blocks may be merged before their estimates are made. A block is a fixed number of replicas
// of one point. The jackknife puts block i into group i mod 128, and needs only each group's sum. So
// successive blocks of one group, such as 5, 133 and 261, are computed and stored together as a span.

/** With this many groups, an error bar is good to 6% of itself. */
export const GROUPS: number = 128;

/** The `count` blocks `block`, `block + GROUPS`, `block + 2 GROUPS`, and so on. */
export interface Span {
  readonly block: number;
  readonly count: number;
}

export function groupOf({ block }: Span): number {
  return block % GROUPS;
}

/** The block of the same group that follows a span. */
export function blockAfter({ block, count }: Span): number {
  return block + GROUPS * count;
}

export function countBlocks(spans: readonly Span[]): number {
  return spans.reduce((sum, { count }) => sum + count, 0);
}

export function* blocksIn(spans: readonly Span[]): Generator<number, void> {
  for (const span of spans)
    for (let block = span.block; block < blockAfter(span); block += GROUPS) yield block;
}

/** The first `blocks` blocks of some spans, and the rest. */
export function cutSpans(spans: readonly Span[], blocks: number): [front: Span[], rest: Span[]] {
  const [front, rest]: Span[][] = [[], []];
  for (const span of spans) {
    const count = Math.min(span.count, blocks);
    if (count > 0) front.push({ block: span.block, count });
    if (count < span.count)
      rest.push({ block: span.block + GROUPS * count, count: span.count - count });
    blocks -= count;
  }
  return [front, rest];
}

/** The same blocks in the same order, in at most so many parts of about equal size. */
export function divideSpans(spans: readonly Span[], parts: number): Span[][] {
  const divided: Span[][] = [];
  for (let rest = spans; rest.length > 0; parts--) {
    const [front, others] = cutSpans(rest, Math.ceil(countBlocks(rest) / parts));
    divided.push(front);
    rest = others;
  }
  return divided;
}

/**
 * Chooses the stored spans that stand for the blocks below `end`: as many blocks as can be had
 * without taking one twice, in as few spans as can be. They come in the order of their groups, and
 * within a group in the order of their blocks. Stored spans overlap after a crash in the middle of a
 * compaction, and when a point has been run with fewer replicas than before.
 */
export function chooseSpans<S extends Span>(stored: readonly S[], end: number): S[] {
  const spans = stored.filter((span) => blockAfter(span) - GROUPS < end);
  if (spans.length < 2) return spans;
  spans.sort((a, b) => groupOf(a) - groupOf(b) || blockAfter(a) - blockAfter(b));
  const overlap = (earlier: S, later: S): boolean =>
    groupOf(earlier) === groupOf(later) && later.block < blockAfter(earlier);
  if (spans.every((span, i) => i === 0 || !overlap(spans[i - 1], span))) return spans;

  // This is weighted interval scheduling: best[i] is the best choice among the first i spans.
  type Choice = { blocks: number; length: number; last?: S; before?: Choice };
  const best: Choice[] = [{ blocks: 0, length: 0 }];
  spans.forEach((span, i) => {
    let free = i;
    while (free > 0 && overlap(spans[free - 1], span)) free--;
    const before = best[free];
    const taking = { blocks: before.blocks + span.count, length: before.length + 1 };
    const gain = taking.blocks - best[i].blocks || best[i].length - taking.length;
    best.push(gain > 0 ? { ...taking, last: span, before } : best[i]);
  });
  const chosen: S[] = [];
  let choice: Choice | undefined = best[spans.length];
  for (; choice?.last; choice = choice.before) chosen.push(choice.last);
  return chosen.reverse();
}

/** The blocks below `end` that the result of `chooseSpans` lacks, in the same order. */
export function missingSpans(chosen: readonly Span[], end: number): Span[] {
  const missing: Span[] = [];
  const addGap = (block: number, gapEnd: number): void => {
    if (block < gapEnd) missing.push({ block, count: Math.ceil((gapEnd - block) / GROUPS) });
  };
  for (let group = 0, i = 0; group < Math.min(GROUPS, end); group++) {
    let next = group;
    for (; i < chosen.length && groupOf(chosen[i]) === group; i++) {
      addGap(next, chosen[i].block);
      next = blockAfter(chosen[i]);
    }
    addGap(next, end);
  }
  return missing;
}

/** The result of `chooseSpans` as one list for each group that has a span. */
export function spansByGroup<S extends Span>(chosen: readonly S[]): S[][] {
  const groups: S[][] = [];
  chosen.forEach((span, i) => {
    if (i > 0 && groupOf(chosen[i - 1]) === groupOf(span)) groups[groups.length - 1].push(span);
    else groups.push([span]);
  });
  return groups;
}
