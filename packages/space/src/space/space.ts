// A lattice or a network, as a model reads it when it runs on either.
import type { Lattice } from '../lattice/periodic.js';

/** The arrays of a space, as the threads share them. */
export type SpaceArrays = {
  readonly offsets: Int32Array;
  readonly targets: Int32Array;
  /** Only a lattice has these. See `LatticeLinks`. */
  readonly rows?: Uint8Array;
  /** Random words that tell this space from any other, so that a thread can keep what it made for it. */
  readonly identity: Int32Array;
  /** Only a network has these: each node's degree class. */
  readonly degreeClasses?: Uint8Array;
  /** For each degree class: its number of nodes, and its smallest and largest degree. */
  readonly classSizes: Int32Array;
  readonly smallestDegrees: Int32Array;
  readonly largestDegrees: Int32Array;
  /** Only a network has these. See `Network`. */
  readonly aliases?: Int32Array;
  /** The members of `Weights`, as bytes. */
  readonly inward?: Uint8Array;
  readonly outward?: Uint8Array;
  readonly strengths?: Uint8Array;
  readonly weightScale?: Uint8Array;
  readonly inDegrees?: Int32Array;
};

/**
 * The weights of a network's links, times a power of ten that makes them whole. Sums of them are
 * then exact, however often weights are added and taken away.
 */
export interface Weights {
  /** For each link, the weight with which its target acts on its node. 0 if it points only the other way. */
  readonly inward: Float64Array;
  /** The same for the way from the node to the target. */
  readonly outward: Float64Array;
  /** For each node: the sum of its inward weights, and the number of them that are above 0. */
  readonly strengths: Float64Array;
  readonly inDegrees: Int32Array;
  readonly scale: number;
  readonly largestStrength: number;
}

export const doublesIn = ({ buffer, byteOffset, length }: Uint8Array): Float64Array =>
  new Float64Array(buffer, byteOffset, length / 8);

/**
 * A node's links run from `firstLink(node)` up to `endLink(node)`, and the node at a link's far end
 * is `baseOf(node) + targets[link]`.
 */
export class Space {
  readonly nodes: number;
  readonly targets: Int32Array;
  readonly largestDegree: number;
  /** Whether every node has the same number of links, all of the same weight. */
  readonly isRegular: boolean;
  readonly weights: Weights | undefined;
  private readonly offsets: Int32Array;
  private readonly rows: Uint8Array | undefined;

  constructor(
    readonly arrays: SpaceArrays,
    readonly lattice: Lattice | undefined,
  ) {
    const { offsets, targets, rows, smallestDegrees, largestDegrees } = arrays;
    const { inward, outward, strengths, inDegrees, weightScale } = arrays;
    [this.offsets, this.targets, this.rows] = [offsets, targets, rows];
    this.nodes = rows?.length ?? offsets.length - 1;
    this.largestDegree = largestDegrees[largestDegrees.length - 1];
    this.isRegular = smallestDegrees[0] === this.largestDegree && !inward;
    if (inward && outward && strengths && inDegrees && weightScale) {
      const [scale, largestStrength] = doublesIn(weightScale);
      this.weights = {
        inward: doublesIn(inward),
        outward: doublesIn(outward),
        strengths: doublesIn(strengths),
        inDegrees,
        scale,
        largestStrength,
      };
    }
  }

  get meanDegree(): number {
    return this.lattice?.degree ?? this.targets.length / this.nodes;
  }

  firstLink(node: number): number {
    return this.offsets[this.rows === undefined ? node : this.rows[node]];
  }

  endLink(node: number): number {
    return this.offsets[(this.rows === undefined ? node : this.rows[node]) + 1];
  }

  baseOf(node: number): number {
    return this.rows === undefined ? 0 : node;
  }

  /** The number of nodes that have a link to this one. */
  neighbourCount(node: number): number {
    return this.weights === undefined
      ? this.endLink(node) - this.firstLink(node)
      : this.weights.inDegrees[node];
  }

  /** The weight with which a link's target acts on its node, times `Weights.scale`. */
  inwardWeight(link: number): number {
    return this.weights === undefined ? 1 : this.weights.inward[link];
  }
}
