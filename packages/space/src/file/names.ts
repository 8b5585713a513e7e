// The names of a network's nodes, in a compact list.
import { grown, textOf } from './lines.js';

const encoder: InstanceType<typeof TextEncoder> = new TextEncoder();

/** Names, end to end in UTF-8. Millions of them take far less time and memory than as strings. */
export class NameList {
  count: number = 0;
  /** Name i is from `offsets[i]` up to `offsets[i + 1]`. */
  offsets: Int32Array = new Int32Array(256);
  bytes: Uint8Array = new Uint8Array(1024);

  static of(count: number, nameOf: (index: number) => string): NameList {
    const list = new NameList();
    for (let index = 0; index < count; index++) list.pushText(nameOf(index));
    return list;
  }

  push(source: Uint8Array, from: number, to: number): void {
    let end = this.reserve(to - from);
    const { bytes } = this;
    for (let at = from; at < to; at++) bytes[end++] = source[at];
    this.offsets[++this.count] = end;
  }

  pushText(text: string): void {
    // A UTF-16 unit takes at most three bytes of UTF-8.
    let end = this.reserve(3 * text.length);
    let done = 0;
    while (done < text.length && text.charCodeAt(done) < 128)
      this.bytes[end++] = text.charCodeAt(done++);
    if (done < text.length)
      end += encoder.encodeInto(text.slice(done), this.bytes.subarray(end)).written;
    this.offsets[++this.count] = end;
  }

  /** A list of these names, in this order. */
  select(order: Int32Array): NameList {
    const { bytes, offsets } = this;
    const list = new NameList();
    list.count = order.length;
    list.offsets = new Int32Array(order.length + 2);
    list.bytes = new Uint8Array(offsets[this.count]);
    // Two short loops let the processor overlap its loads from scattered places.
    const starts = new Int32Array(order.length);
    for (let i = 0; i < order.length; i++) {
      starts[i] = offsets[order[i]];
      list.offsets[i + 1] = list.offsets[i] + offsets[order[i] + 1] - starts[i];
    }
    for (let i = 0, to = 0; i < order.length; i++)
      for (let from = starts[i]; to < list.offsets[i + 1];) list.bytes[to++] = bytes[from++];
    return list;
  }

  text(name: number): string {
    return textOf(this.bytes, this.offsets[name], this.offsets[name + 1]);
  }

  /** Makes room for one more name, and returns where it starts. */
  private reserve(length: number): number {
    const end = this.offsets[this.count];
    if (this.count + 1 === this.offsets.length)
      this.offsets = grown(this.offsets, 2 * this.offsets.length);
    if (end + length > this.bytes.length) {
      const larger = new Uint8Array(2 * (end + length));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return end;
  }
}
