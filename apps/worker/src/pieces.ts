// A worker runs a shard in pieces, one on each of several threads, and merges what they give. So a
// worker with many threads sends the coordinator no more than a worker with one.
import {
  divideSpans,
  type KeepOrder,
  type KeepOrders,
  KEPT_KINDS,
  mergeSpans,
  type Model,
  resultShape,
  type Span,
  type SpanResult,
  type Values,
} from '@episweep/model';
import type { Assignment } from '@episweep/protocol';

/** The spans of blocks that an assignment asks for. */
export function spansOf({ spans, firstBlock, blockCount }: Assignment): Span[] {
  return spans.length > 0
    ? spans
    : Array.from({ length: blockCount }, (_, i) => ({ block: firstBlock + i, count: 1 }));
}

/** The replicas that an assignment keeps. A kind that only a later release knows is left out. */
export function keepOrdersOf({ keep }: Assignment): KeepOrders {
  const orders: KeepOrder[][] = [];
  for (const { point, kind: name, blocks, perBlock } of keep) {
    const kind = KEPT_KINDS.find((known) => known === name);
    if (kind) (orders[point] ??= []).push({ kind, blocks, perBlock });
  }
  return orders;
}

export function piecesOf(assignment: Assignment): Span[][] {
  return divideSpans(spansOf(assignment), assignment.pieces || 1);
}

/**
 * Puts together the spans that were cut between pieces. Both `results` and the returned list go span
 * by span, and within a span in the order of the points.
 */
export function joinPieces(
  model: Model,
  points: readonly Values[],
  spans: readonly Span[],
  results: readonly SpanResult[],
): SpanResult[] {
  let next = 0;
  return spans.flatMap(({ block, count }) => {
    const parts: SpanResult[][] = [];
    for (let blocks = 0; blocks < count; next += points.length) {
      parts.push(results.slice(next, next + points.length));
      blocks += results[next].count;
    }
    if (parts.length === 1) return parts[0];
    return points.map((values, i) => {
      const merged = mergeSpans(
        resultShape(model, values)[0],
        parts.map((part) => part[i]),
      );
      return { key: parts[0][i].key, block, count, ...merged };
    });
  });
}
