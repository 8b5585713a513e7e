// Where the kept values of a point's replicas are stored. They come from the same runs as the point's
// tallies, and lie in records of their own. So no tally depends on what is kept, and to keep more, only
// the blocks that hold those replicas are run again.
import {
  blockAfter,
  type BlockIndex,
  blocksIn,
  digest,
  GROUPS,
  isRagged,
  type KeepOrder,
  keptArrayName,
  keptColumns,
  type KeptKind,
  type KeptShape,
  keptWidth,
  type Span,
  type SpanResult,
} from '@episweep/model';

/**
 * A record of several blocks is at most this long. To read blocks in their order, a record of each
 * group must be in memory.
 */
export const MOST_RECORD_VALUES: number = 32 * 1024;

/** A course whose length is not known beforehand is forecast to have this many rows. */
const LIKELY_ROWS: number = 200;

const LABEL_BYTES: number = 80;

/** What a part needs to know of the request for its point's blocks. */
interface PointBlocks {
  readonly key: string;
  readonly replicasPerBlock: number;
}

export const NOTHING_KEPT: readonly KeptPart[] = [];

/** One kind of values, such as the outcomes, of a point's first replicas. */
export class KeptPart implements KeepOrder {
  /** The number of values of one replica, or their bound if the part `isRagged`. */
  readonly width: number;
  readonly isRagged: boolean;
  readonly blocks: number;
  private cachedKey: string | undefined;

  constructor(
    private readonly point: PointBlocks,
    readonly shape: KeptShape,
    readonly kind: KeptKind,
    readonly replicas: number,
    /** Part of a block is rounded up to a power of two, so that few records can serve for any number. */
    readonly perBlock: number = Math.min(point.replicasPerBlock, powerOfTwoFrom(replicas)),
  ) {
    this.width = keptWidth(shape, kind);
    this.isRagged = isRagged(shape, kind);
    this.blocks = Math.ceil(replicas / point.replicasPerBlock);
  }

  /** The name under which the journal stores these values. */
  get key(): string {
    const { point, shape, kind, perBlock, width } = this;
    return (this.cachedKey ??= digest(
      kind,
      point.key,
      perBlock,
      width,
      ...keptColumns(shape, kind),
    ));
  }

  /** The same replicas in a longer record, if an earlier run has stored one. Otherwise this part itself. */
  asStoredIn(index: BlockIndex): KeptPart {
    const { point, shape, kind, replicas } = this;
    for (let { perBlock } = this; ; perBlock = Math.min(point.replicasPerBlock, 2 * perBlock)) {
      const part = new KeptPart(point, shape, kind, replicas, perBlock);
      if (index.everySpan(part.key).some(({ block }) => block === 0)) return part;
      if (perBlock === point.replicasPerBlock) return this;
    }
  }

  /** For each of the part's blocks, 1 if its values are stored. */
  storedBlocks(index: BlockIndex): Uint8Array {
    const isStored = new Uint8Array(this.blocks);
    for (const span of index.everySpan(this.asStoredIn(index).key))
      for (const block of blocksIn([this.within(span)])) isStored[block] = 1;
    return isStored;
  }

  /** The most values that a span of the point's blocks gives. */
  valuesIn(span: Span): number {
    return this.within(span).count * this.perBlock * (this.width + Number(this.isRagged));
  }

  /** The records for the `values` that a span has given. Undefined if they are too many or too few. */
  recordsOf(span: Span, values: Float64Array): SpanResult[] | undefined {
    const blockValues = this.perBlock * this.width;
    const most = this.isRagged ? 1 : Math.max(1, Math.floor(MOST_RECORD_VALUES / blockValues));
    const { count: blocks } = this.within(span);
    const records: SpanResult[] = [];
    let end = 0;
    for (let done = 0; done < blocks; done += most) {
      const [start, count] = [end, Math.min(most, blocks - done)];
      if (!this.isRagged) end += count * blockValues;
      else for (let replica = 0; replica < this.perBlock; replica++) end += 1 + values[end];
      const block = blockAfter({ block: span.block, count: done });
      const tally = { [keptArrayName(this.kind)]: values.subarray(start, end) };
      records.push({ key: this.key, block, count, tally });
    }
    return end === values.length ? records : undefined;
  }

  /** Those blocks of a span that belong to this part. */
  private within({ block, count }: Span): Span {
    return {
      block,
      count: Math.max(0, Math.min(count, Math.ceil((this.blocks - block) / GROUPS))),
    };
  }
}

/** The bytes of the values that a span of a point's blocks keeps, with room for the arrays' names. */
export function keptBytesIn(parts: readonly KeptPart[], span: Span): number {
  let bytes = 0;
  for (const part of parts)
    if (span.block < part.blocks) bytes += 8 * part.valuesIn(span) + LABEL_BYTES;
  return bytes;
}

/** A forecast of the values that one replica has. */
export function likelyWidth(shape: KeptShape, kind: KeptKind): number {
  const width = keptWidth(shape, kind);
  return isRagged(shape, kind)
    ? Math.min(width, LIKELY_ROWS * keptColumns(shape, kind).length)
    : width;
}

/** A forecast of the bytes that one block keeps. No block keeps more than the first. */
export function blockBytesOf({ shape, kind, perBlock }: KeptPart): number {
  return 8 * perBlock * likelyWidth(shape, kind);
}

function powerOfTwoFrom(least: number): number {
  let power = 1;
  while (power < least) power *= 2;
  return power;
}
