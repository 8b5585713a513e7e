import { ModelMistake } from '../messages/errors.js';
import { concatenate, type Tally } from '../tally/tally.js';
import {
  isRagged,
  type KeepOrder,
  keptArrayName,
  keptColumns,
  type KeptKind,
  type KeptReplicas,
  type KeptShape,
  keptWidth,
} from './shape.js';

interface KeptArray {
  readonly width: number;
  /** Empty if the replicas differ in length. */
  readonly values: Float64Array;
  /** For each replica, whether the model has asked for its place. */
  readonly isWritten: Uint8Array;
}

/** The kept values of one block while it runs. */
export class KeptBlock implements KeptReplicas {
  private readonly arrays: Partial<Record<KeptKind, KeptArray>> = {};
  /** Courses that differ in length, each after its number of values. */
  private readonly ragged: Float64Array[] = [];

  /** `orders` are those that reach this block. */
  constructor(
    readonly shape: KeptShape,
    private readonly orders: readonly KeepOrder[],
  ) {
    for (const { kind, perBlock } of orders) {
      const width = keptWidth(shape, kind);
      const values = new Float64Array(isRagged(shape, kind) ? 0 : perBlock * width);
      this.arrays[kind] = { width, values, isWritten: new Uint8Array(perBlock) };
    }
  }

  outcomes(replica: number): Float64Array | undefined {
    return placeIn(this.arrays.outcomes, replica);
  }

  course(replica: number, rows: number = this.shape.course?.rows ?? 0): Float64Array | undefined {
    const { shape, ragged } = this;
    const place = placeIn(this.arrays.courses, replica);
    if (!place || !isRagged(shape, 'courses')) return place;
    if (!(Number.isInteger(rows) && rows >= 1 && rows <= (shape.course?.rows ?? 0)))
      throw new ModelMistake(
        `a course must have from 1 to ${shape.course?.rows} rows, not ${rows}`,
      );
    const length = rows * keptColumns(shape, 'courses').length;
    return (ragged[replica] ??= new Float64Array(1 + length).fill(length, 0, 1)).subarray(1);
  }

  samples(replica: number): Float64Array | undefined {
    return placeIn(this.arrays.samples, replica);
  }

  /** The values as further arrays of a tally. Throws if the model left a replica out. */
  finish(modelName: string): Tally {
    return Object.fromEntries(
      this.orders.map(({ kind }) => {
        const { values, isWritten } = this.arrays[kind] as KeptArray;
        const forgotten = isWritten.indexOf(0);
        if (forgotten >= 0)
          throw new ModelMistake(
            `${modelName}: keptShape declares ${kind}, but simulate gave none for replica ${forgotten} of a block. Write them into the arrays that the block's kept gives.`,
          );
        return [
          keptArrayName(kind),
          isRagged(this.shape, kind) ? concatenate(this.ragged) : values,
        ];
      }),
    );
  }
}

function placeIn(array: KeptArray | undefined, replica: number): Float64Array | undefined {
  if (!array || !(replica < array.isWritten.length)) return undefined;
  array.isWritten[replica] = 1;
  return array.values.subarray(replica * array.width, (replica + 1) * array.width);
}
