import type { Graph } from '../graph/graph.js';

/** What a file lists, loops and repeats included. */
export interface Listing {
  readonly nodes: number;
  readonly ends: Int32Array;
  readonly nameOf: (node: number) => string;
  /** How it was read, for the user. */
  readonly form: string;
}

export type NamedGraph = Graph & { readonly nameOffsets: Int32Array; readonly names: Uint8Array };

// The layout is in docs/networks.md. It is part of the result folder's format.
const HEADER_INTS: number = 2;

export function pack({ offsets, targets }: Graph, nameOf: Listing['nameOf']): Uint8Array {
  const nodes = offsets.length - 1;
  const ints = new Int32Array(HEADER_INTS + 2 * offsets.length + targets.length);
  ints.set([nodes, targets.length]);
  ints.set(offsets, HEADER_INTS);
  ints.set(targets, HEADER_INTS + offsets.length);
  const nameOffsets = ints.subarray(-offsets.length);
  const encoder = new TextEncoder();
  let names = new Uint8Array(8 * nodes);
  for (let node = 0; node < nodes; node++) {
    const name = nameOf(node);
    if (nameOffsets[node] + 3 * name.length > names.length) {
      const larger = new Uint8Array(2 * names.length + 3 * name.length);
      larger.set(names);
      names = larger;
    }
    nameOffsets[node + 1] =
      nameOffsets[node] + encoder.encodeInto(name, names.subarray(nameOffsets[node])).written;
  }
  const bytes = new Uint8Array(ints.byteLength + nameOffsets[nodes]);
  bytes.set(new Uint8Array(ints.buffer));
  bytes.set(names.subarray(0, nameOffsets[nodes]), ints.byteLength);
  return bytes;
}

/** Views of the same memory. */
export function unpack(bytes: Uint8Array): NamedGraph {
  let read = 0;
  const take = (length: number): Int32Array =>
    new Int32Array(bytes.buffer, bytes.byteOffset + 4 * ((read += length) - length), length);
  const [nodes, ends] = take(HEADER_INTS);
  const graph = { offsets: take(nodes + 1), targets: take(ends), nameOffsets: take(nodes + 1) };
  return {
    ...graph,
    names: new Uint8Array(bytes.buffer, bytes.byteOffset + 4 * read, bytes.length - 4 * read),
  };
}
