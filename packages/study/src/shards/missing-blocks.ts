// Turns what the points of a batch lack into shards. The points may lack different blocks, because
// they were asked for different numbers of them, or because an earlier run finished some.
import {
  blockAfter,
  type BlockIndex,
  groupOf,
  GROUPS,
  missingSpans,
  type Span,
} from '@episweep/model';
import { spansToRerun } from '../kept/reruns.js';
import type { BlockRequest } from '../requests.js';
import { type Batch, type PlannedPoint, PlannedShard } from './planned-shard.js';

/** Some spans of blocks, and the points that lack them. */
interface Lack {
  readonly points: PlannedPoint[];
  readonly spans: Span[];
}

/** Each missing block goes into one shard, together with that block of all points that lack it. */
export function shardsOfBatch(batch: Batch, finished: BlockIndex | undefined): PlannedShard[] {
  const alike = new Map<number | string, Lack>();
  for (const point of batch.points) {
    const { request } = point;
    const { blocks } = request;
    const missing =
      finished && (point.missingBlocks < blocks || request.kept.length > 0)
        ? lackingSpans(request, finished)
        : undefined;
    const name = missing ? JSON.stringify(missing) : blocks;
    const same = alike.get(name);
    if (same) same.points.push(point);
    else alike.set(name, { points: [point], spans: missing ?? missingSpans([], blocks) });
  }
  // Without a substrate to share, nothing is gained by running unlike points together.
  const sets = [...alike.values()];
  return (batch.substrate.seconds > 0 && sets.length > 1 ? intersect(sets) : sets).map(
    ({ points, spans }) => new PlannedShard(batch, points, spans),
  );
}

/** The blocks to run again, and then those that are unfinished. Undefined if no block is finished. */
function lackingSpans(request: BlockRequest, finished: BlockIndex): Span[] | undefined {
  const stored = finished.spans(request.key, request.blocks);
  if (stored.length === 0) return undefined;
  return [...spansToRerun(request, finished), ...missingSpans(stored, request.blocks)];
}

/** Cuts the spans wherever one of them begins or ends, and sorts the pieces by who lacks them. */
function intersect(sets: readonly Lack[]): Lack[] {
  const byGroup = new Map<number, { set: number; span: Span }[]>();
  sets.forEach(({ spans }, set) => {
    for (const span of spans)
      byGroup.set(groupOf(span), [...(byGroup.get(groupOf(span)) ?? []), { set, span }]);
  });
  const bySets = new Map<string, Lack>();
  for (const lacks of byGroup.values()) {
    const edges = [...new Set(lacks.flatMap(({ span }) => [span.block, blockAfter(span)]))];
    edges.sort((a, b) => a - b);
    edges.slice(0, -1).forEach((block, i) => {
      const lacking = lacks
        .filter(({ span }) => span.block <= block && block < blockAfter(span))
        .map(({ set }) => set);
      if (lacking.length === 0) return;
      const shard = bySets.get(lacking.join()) ?? {
        points: lacking.flatMap((set) => sets[set].points),
        spans: [],
      };
      shard.spans.push({ block, count: (edges[i + 1] - block) / GROUPS });
      bySets.set(lacking.join(), shard);
    });
  }
  return [...bySets.values()];
}
