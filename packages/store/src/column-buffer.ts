import type { ColumnType, TableRows } from '@episweep/model';
import { Bool, type Data, type DataType, Float64, Int32, makeData, Utf8 } from 'apache-arrow';

export const ARROW_TYPES: Readonly<Record<ColumnType, DataType>> = {
  integer: new Int32(),
  real: new Float64(),
  text: new Utf8(),
  boolean: new Bool(),
};

/** Most tables are short, so a column gets its full capacity only once it outgrows this. */
const FIRST_CAPACITY: number = 1024;

/**
 * One column of the record batch that is being filled. Equal values give equal bytes: there is no
 * NaN, no negative zero and no dictionary, and the slot under a null is zero.
 */
export class ColumnBuffer {
  private numbers: Float64Array = new Float64Array(FIRST_CAPACITY);
  /** Each text with the row before which its run of equal texts ends. A null counts as empty. */
  private runs: { text: string; end: number }[] = [];

  constructor(
    private readonly type: ColumnType,
    private readonly capacity: number,
  ) {}

  /**
   * Sets the next `count` rows, starting at row `at`, which is 0 for a new batch. `source` is one value for all of them, or an array
   * that is read from index `from`.
   */
  set(at: number, count: number, source: TableRows['columns'][string], from: number): void {
    if (at + count > this.numbers.length) {
      const grown = new Float64Array(this.capacity);
      grown.set(this.numbers);
      this.numbers = grown;
    }
    if (at === 0) this.runs = [];
    if (typeof source !== 'object' || source === null) {
      if (this.type === 'text') this.setText(at, count, source);
      else if (count === 1) this.numbers[at] = Number(source ?? NaN);
      else this.numbers.fill(Number(source ?? NaN), at, at + count);
    } else if (this.type === 'text') {
      for (let i = 0; i < count; i++) this.setText(at + i, 1, source[from + i]);
    } else if (source instanceof Float64Array && count > 1 && from + count <= source.length) {
      this.numbers.set(source.subarray(from, from + count), at);
    } else {
      for (let i = 0; i < count; i++) this.numbers[at + i] = source[from + i] as number;
    }
  }

  private setText(at: number, count: number, value: unknown): void {
    const text = typeof value === 'string' ? value : '';
    this.numbers.fill(typeof value === 'string' ? 0 : NaN, at, at + count);
    const last = this.runs.at(-1);
    if (last?.text === text) last.end = at + count;
    else this.runs.push({ text, end: at + count });
  }

  /** The first `length` rows as Arrow data, which stays valid until the next `set`. */
  toData(length: number): Data {
    const values = this.numbers.subarray(0, length);
    const nullBitmap = new Uint8Array(Math.ceil(length / 8));
    const shape = { length, nullCount: clearNulls(values, nullBitmap), nullBitmap };
    switch (this.type) {
      case 'real':
        return makeData({ ...shape, type: new Float64(), data: values });
      case 'integer':
        return makeData({ ...shape, type: new Int32(), data: new Int32Array(values) });
      case 'boolean': {
        const data = new Uint8Array(nullBitmap.length);
        packBits(values, data);
        return makeData({ ...shape, type: new Bool(), data });
      }
      case 'text': {
        const valueOffsets = new Int32Array(length + 1);
        const texts = (length > 0 ? this.runs : []).map(({ text, end }, i, runs) => {
          const start = i > 0 ? runs[i - 1].end : 0;
          addOffsets(valueOffsets, start, end, Buffer.byteLength(text));
          return text.repeat(end - start);
        });
        return makeData({
          ...shape,
          type: new Utf8(),
          valueOffsets,
          data: Buffer.from(texts.join('')),
        });
      }
    }
  }
}

/** Sets the bit of each finite value, and makes the others 0. Returns how many those are. */
function clearNulls(values: Float64Array, isValid: Uint8Array): number {
  let nulls = 0;
  for (let i = 0; i < values.length; i++) {
    const isNull = !Number.isFinite(values[i]);
    // Adding 0 turns a negative zero into zero.
    values[i] = isNull ? 0 : values[i] + 0;
    if (isNull) nulls++;
    else isValid[i >> 3] |= 1 << (i & 7);
  }
  return nulls;
}

function packBits(values: Float64Array, bits: Uint8Array): void {
  for (let i = 0; i < values.length; i++) bits[i >> 3] |= values[i] << (i & 7);
}

function addOffsets(offsets: Int32Array, start: number, end: number, bytesEach: number): void {
  for (let row = start; row < end; row++) offsets[row + 1] = offsets[row] + bytesEach;
}
