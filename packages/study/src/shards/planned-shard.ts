// A shard as the coordinator sees it: the same blocks for each of several points. The plan makes
// very large shards, and the scheduler cuts from them what each worker should get. A point is one
// value for each parameter, and a block is a fixed number of its replicas.
import { type Cost, countBlocks, cutSpans, divideSpans, type Span } from '@episweep/model';
import { keptBytesIn } from '../kept/part.js';
import type { BlockRequest } from '../requests.js';

/** A point that still lacks blocks, with the forecast cost of one block. */
export interface PlannedPoint extends Cost {
  readonly request: BlockRequest;
  readonly missingBlocks: number;
  readonly tallyBytes: number;
  /** The part of `tallyBytes` that merging does not save: values that are kept for each replica. */
  readonly keptBytes: number;
}

/** Points that share a substrate, such as a network or a history of moves, and so run together. */
export interface Batch {
  readonly points: readonly PlannedPoint[];
  /** The substrate's time for each block, and its memory. */
  readonly substrate: Cost;
  /** The key of the substrate, if a worker builds it once and keeps it. */
  readonly lastingKey?: string;
  /** Each block is a long run. It saves its state under its own name, so a shard holds only one. */
  readonly isLongRun: boolean;
  /** The costs come from a user's model or are guessed, so they may be wrong by any factor. */
  readonly isGuessed: boolean;
}

export class PlannedShard implements Cost {
  readonly requests: readonly BlockRequest[];
  /** The blocks of each point. */
  readonly blockCount: number;
  /** The forecast CPU time of one block of all points, with their substrate. */
  readonly blockSeconds: number;
  /** The forecast memory of one thread that works on the shard. */
  readonly bytes: number;
  /** The most bytes of the result for a span of one block. */
  readonly tallyBytes: number = 0;
  readonly keptBytes: number = 0;
  /** The points of which `keep` asks for single replicas. */
  private readonly keeping: readonly BlockRequest[];

  constructor(
    readonly batch: Batch,
    readonly points: readonly PlannedPoint[],
    readonly spans: readonly Span[],
  ) {
    this.requests = points.map(({ request }) => request);
    this.keeping = this.requests.filter(({ kept }) => kept.length > 0);
    this.blockCount = countBlocks(spans);
    this.blockSeconds = batch.substrate.seconds;
    this.bytes = batch.substrate.bytes;
    for (const point of points) {
      this.blockSeconds += point.seconds;
      this.bytes += point.bytes;
      this.tallyBytes += point.tallyBytes;
      this.keptBytes += point.keptBytes;
    }
  }

  get seconds(): number {
    return this.blockCount * this.blockSeconds;
  }

  /** What the single replicas that `keep` asks for add to the result of a span. */
  replicaBytesIn(span: Span): number {
    return this.keeping.reduce((sum, { kept }) => sum + keptBytesIn(kept, span), 0);
  }

  /** Whether this is one block of one point, which cannot be cut. */
  get isSingle(): boolean {
    return this.blockCount === 1 && this.points.length === 1;
  }

  /** Whether the blocks are neighbours, such as 5, 6 and 7, so that none are merged. */
  get isConsecutive(): boolean {
    return this.spans.every(
      ({ block, count }, i) => count === 1 && block === this.spans[0].block + i,
    );
  }

  /**
   * A shard of the first so many blocks, and then one of the rest, if any are left. The rest of a span
   * that is cut goes last, so that all groups advance together. A campaign that is stopped and given
   * fewer replicas can then use what was done.
   */
  cutAfter(blocks: number): PlannedShard[] {
    if (blocks >= this.blockCount) return [this];
    const [front, rest] = cutSpans(this.spans, blocks);
    const isSpanCut = front.length + rest.length > this.spans.length;
    return this.withEach([front, isSpanCut ? [...rest.slice(1), rest[0]] : rest]);
  }

  /** The same for a shard of at most so many consecutive blocks. */
  cutConsecutive(blocks: number): PlannedShard[] {
    const { spans } = this;
    let taken = 1;
    while (taken + 1 <= blocks && spans[taken]?.block === spans[0].block + taken) taken++;
    const cuts = spans.slice(0, taken).map((span) => cutSpans([span], 1));
    const rest = [...spans.slice(taken), ...cuts.flatMap(([, others]) => others)];
    return rest.length === 0 ? [this] : this.withEach([cuts.flatMap(([first]) => first), rest]);
  }

  /** At most so many shards, each with all of the points. */
  divideBlocks(parts: number): PlannedShard[] {
    return this.withEach(divideSpans(this.spans, parts));
  }

  /** At most so many shards, each with all of the blocks. Each pays for the substrate again. */
  dividePoints(parts: number): PlannedShard[] {
    const { points } = this;
    const count = Math.min(parts, points.length);
    const edge = (i: number): number => Math.floor((i * points.length) / count);
    return Array.from({ length: count }, (_, i) =>
      this.withPoints(points.slice(edge(i), edge(i + 1))),
    );
  }

  withPoints(points: readonly PlannedPoint[]): PlannedShard {
    return new PlannedShard(this.batch, points, this.spans);
  }

  private withEach(spanLists: readonly (readonly Span[])[]): PlannedShard[] {
    return spanLists.map((spans) => new PlannedShard(this.batch, this.points, spans));
  }
}
