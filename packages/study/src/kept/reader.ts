import {
  blockAfter,
  type BlockStore,
  groupOf,
  GROUPS,
  keptArrayName,
  keptColumns,
  type Span,
} from '@episweep/model';
import type { KeptPart } from './part.js';

/** The kept replicas of one block. */
export interface BlockValues {
  readonly block: number;
  readonly replicas: number;
  /** One replica after the other. There may be more values than the replicas have. */
  readonly values: Float64Array;
}

/** Reads a point's kept values of one kind, block after block, with a few megabytes in memory. */
export class KeptReader {
  readonly part: KeptPart;
  /** The number of values that each replica is given with. */
  readonly width: number;
  /** How many of the part's replicas are stored. */
  readonly replicas: number = 0;

  /** Courses that differ in length are brought to the number of `rows` that the point's `series` has. */
  constructor(
    wanted: KeptPart,
    readonly replicasPerBlock: number,
    private readonly store: BlockStore,
    private readonly rows: number,
  ) {
    this.width = wanted.isRagged
      ? rows * keptColumns(wanted.shape, wanted.kind).length
      : wanted.width;
    this.part = wanted.asStoredIn(store);
    for (const [block, isStored] of this.part.storedBlocks(store).entries())
      if (isStored) this.replicas += this.replicasIn(block);
  }

  *blocks(): Generator<BlockValues, void> {
    const { part, store } = this;
    const blockValues = part.perBlock * part.width;
    // Each group's spans, with the first at the end of the list. They may overlap.
    const queues = Array.from({ length: Math.min(GROUPS, part.blocks) }, (): Span[] => []);
    for (const span of store.everySpan(part.key).toSorted((a, b) => b.block - a.block))
      queues.at(groupOf(span))?.push(span);
    const records: (Float64Array | undefined)[] = [];
    for (let block = 0; block < part.blocks; block++) {
      const group = block % GROUPS;
      const queue = queues[group];
      while (queue.length > 0 && blockAfter(queue[queue.length - 1]) <= block) {
        queue.pop();
        records[group] = undefined;
      }
      const span = queue.at(-1);
      if (!span || span.block > block) continue;
      const record = records[group] ?? store.read(part.key, span).tally[keptArrayName(part.kind)];
      // The record of a single block may be of any length, and is not needed again.
      records[group] = span.count > 1 ? record : undefined;
      const replicas = this.replicasIn(block);
      const values = part.isRagged
        ? this.evened(record, replicas)
        : record.subarray(((block - span.block) / GROUPS) * blockValues);
      yield { block, replicas, values };
    }
  }

  private evened(record: Float64Array, replicas: number): Float64Array {
    const { rows, width } = this;
    const values = new Float64Array(replicas * width);
    for (let start = 0, to = 0; to < values.length; start += 1 + record[start]) {
      const ownRows = record[start] / (width / rows);
      for (let from = start + 1; from <= start + record[start]; from += ownRows)
        for (let row = 0; row < rows; row++)
          values[to++] = record[from + Math.min(row, ownRows - 1)];
    }
    return values;
  }

  private replicasIn(block: number): number {
    return Math.min(this.replicasPerBlock, this.part.replicas - block * this.replicasPerBlock);
  }
}
