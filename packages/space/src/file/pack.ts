// Packs a graph and its nodes' names into one array of bytes, which is hashed and sent to the
// workers.
import type { Graph } from '../graph/graph.js';
import type { NameList } from './names.js';

/** The nodes and links as a file lists them, before self-loops and repeated links are dropped. */
export interface ParsedNetwork {
  /** One for each node. */
  readonly names: NameList;
  /** Each link's source and then its target, in the order of the file. */
  readonly ends: Int32Array;
  /** Each link's weight, if a column of them was asked for. */
  readonly weights?: readonly number[];
  /** How the file was read, in words for the user, such as "an edge list split by commas". */
  readonly form: string;
}

export type NamedGraph = Graph & { readonly nameOffsets: Int32Array; readonly names: Uint8Array };

/** For each entry of a graph's `targets`: the weight of the link from that target, and of the link to it. */
export interface LinkWeights {
  readonly inward: Float64Array;
  readonly outward: Float64Array;
}

// The layout is in docs/networks.md. It is part of the result folder's format.
const HEADER_INTS: number = 2;

export function pack(
  { offsets, targets }: Graph,
  names: NameList,
  weights?: LinkWeights,
): Uint8Array {
  const nodes = offsets.length - 1;
  const intCount = HEADER_INTS + 2 * offsets.length + targets.length;
  const plainBytes = 4 * intCount + names.offsets[nodes];
  const bytes = new Uint8Array(plainBytes + (weights ? 16 * targets.length : 0));
  if (weights) {
    bytes.set(new Uint8Array(weights.inward.buffer), plainBytes);
    bytes.set(new Uint8Array(weights.outward.buffer), plainBytes + 8 * targets.length);
  }
  const ints = new Int32Array(bytes.buffer, 0, intCount);
  ints.set([nodes, targets.length]);
  ints.set(offsets, HEADER_INTS);
  ints.set(targets, HEADER_INTS + offsets.length);
  ints.set(names.offsets.subarray(0, nodes + 1), intCount - offsets.length);
  bytes.set(names.bytes.subarray(0, names.offsets[nodes]), 4 * intCount);
  return bytes;
}

/** The graph and the names in packed bytes. The arrays are views of those bytes, not copies. */
export function unpack(bytes: Uint8Array): NamedGraph {
  let intsRead = 0;
  const takeInts = (length: number): Int32Array =>
    new Int32Array(bytes.buffer, bytes.byteOffset + 4 * ((intsRead += length) - length), length);
  const [nodes, ends] = takeInts(HEADER_INTS);
  const graph = {
    offsets: takeInts(nodes + 1),
    targets: takeInts(ends),
    nameOffsets: takeInts(nodes + 1),
  };
  return {
    ...graph,
    names: new Uint8Array(bytes.buffer, bytes.byteOffset + 4 * intsRead, graph.nameOffsets[nodes]),
  };
}

/** A copy of the weights in packed bytes. Undefined if the file was read without weights or directions. */
export function unpackWeights(bytes: Uint8Array): LinkWeights | undefined {
  const { names, targets } = unpack(bytes);
  const rest = bytes.subarray(names.byteOffset - bytes.byteOffset + names.length);
  if (rest.length === 0) return undefined;
  const doubles = new Float64Array(new Uint8Array(rest).buffer);
  return { inward: doubles.subarray(0, targets.length), outward: doubles.subarray(targets.length) };
}
