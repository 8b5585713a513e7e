// The rows of the tables `outcomes` and `courses`: one for each kept replica and time.
import { keptColumns, type TableRows, type Values } from '@episweep/model';
import type { KeptReader } from './reader.js';

/** Rows are passed on in lots of about this many. */
export const LOT_ROWS: number = 4096;

/** An outcome has a single time, which is not written. */
export function* replicaRows(
  reader: KeptReader,
  times: ArrayLike<number>,
  point: Values,
): Generator<TableRows, void> {
  const { width, replicasPerBlock, part } = reader;
  const names = keptColumns(part.shape, part.kind);
  const capacity = Math.min(reader.replicas, Math.ceil(LOT_ROWS / times.length));
  const rowsOf = ({ quantities, numbers, replicas }: Lot): TableRows => {
    const columns = Object.fromEntries(names.map((name, i) => [name, quantities[i]]));
    columns.replica = numbers;
    if (part.kind === 'courses') columns.t = repeated(times, replicas);
    return { table: part.kind, length: replicas * times.length, columns, fixed: point };
  };
  let lot = new Lot(names.length, times.length, capacity);
  for (const { block, replicas, values } of reader.blocks())
    for (let done = 0; done < replicas;) {
      if (lot.replicas === capacity) {
        yield rowsOf(lot);
        lot = new Lot(names.length, times.length, capacity);
      }
      const count = Math.min(replicas - done, capacity - lot.replicas);
      lot.add(values.subarray(done * width), block * replicasPerBlock + done, count);
      done += count;
    }
  yield rowsOf(lot);
}

/** The columns of some replicas, each of which has so many `rows`. */
class Lot {
  readonly quantities: Float64Array[];
  readonly numbers: Float64Array;
  replicas: number = 0;

  constructor(
    quantities: number,
    private readonly rows: number,
    capacity: number,
  ) {
    this.quantities = Array.from({ length: quantities }, () => new Float64Array(capacity * rows));
    this.numbers = new Float64Array(capacity * rows);
  }

  /** Adds `count` replicas, which are numbered from `first` on. */
  add(values: Float64Array, first: number, count: number): void {
    const { quantities, numbers, rows } = this;
    for (let i = 0, from = 0; i < count; i++) {
      const start = this.replicas++ * rows;
      for (let column = 0; column < quantities.length; column++)
        for (let row = 0; row < rows; row++) quantities[column][start + row] = values[from++];
      for (let row = 0; row < rows; row++) numbers[start + row] = first + i;
    }
  }
}

function repeated(times: ArrayLike<number>, count: number): Float64Array {
  const all = new Float64Array(count * times.length);
  for (let i = 0; i < count; i++) all.set(times, i * times.length);
  return all;
}
