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
  private readonly texts: (string | null)[] = [];

  constructor(
    private readonly type: ColumnType,
    private readonly capacity: number,
  ) {}

  /**
   * Sets `count` rows, starting at row `at`. `source` is one value for all of them, or an array
   * that is read from index `from`.
   */
  set(at: number, count: number, source: TableRows['columns'][string], from: number): void {
    if (at + count > this.numbers.length) {
      const grown = new Float64Array(this.capacity);
      grown.set(this.numbers);
      this.numbers = grown;
    }
    if (this.type === 'text') {
      for (let i = 0; i < count; i++) {
        const text = typeof source === 'object' ? source?.[from + i] : source;
        this.texts[at + i] = typeof text === 'string' ? text : null;
        this.numbers[at + i] = typeof text === 'string' ? 0 : NaN;
      }
    } else if (typeof source === 'object' && source !== null) {
      for (let i = 0; i < count; i++) this.numbers[at + i] = source[from + i] as number;
    } else {
      const value = Number(source ?? NaN);
      for (let i = 0; i < count; i++) this.numbers[at + i] = value;
    }
  }

  /** The first `length` rows as Arrow data, which stays valid until the next `set`. */
  toData(length: number): Data {
    const values = this.numbers.subarray(0, length);
    const nullBitmap = new Uint8Array(Math.ceil(length / 8));
    let nullCount = length;
    for (let i = 0; i < length; i++) {
      const isNull = !Number.isFinite(values[i]);
      // Adding 0 turns a negative zero into zero.
      values[i] = isNull ? 0 : values[i] + 0;
      if (isNull) continue;
      nullBitmap[i >> 3] |= 1 << (i & 7);
      nullCount--;
    }
    const shape = { length, nullCount, nullBitmap };
    switch (this.type) {
      case 'real':
        return makeData({ ...shape, type: new Float64(), data: values });
      case 'integer':
        return makeData({ ...shape, type: new Int32(), data: new Int32Array(values) });
      case 'boolean': {
        const data = new Uint8Array(nullBitmap.length);
        values.forEach((value, i) => (data[i >> 3] |= value << (i & 7)));
        return makeData({ ...shape, type: new Bool(), data });
      }
      case 'text': {
        const texts = this.texts.slice(0, length).map((text) => text ?? '');
        const valueOffsets = new Int32Array(length + 1);
        texts.forEach(
          (text, i) => (valueOffsets[i + 1] = valueOffsets[i] + Buffer.byteLength(text)),
        );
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
