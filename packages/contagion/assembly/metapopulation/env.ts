// The functions that src/metapopulation/routines.ts compiles from the definition.
import { Node } from './node';

/** Renews the ceilings of two nodes. */
export declare function measure(node: Node, other: Node): void;

/**
 * Plays the event that `pick` chooses, if any, in which a mover goes to `target`. It renews both
 * ceilings, and leaves the node's rate before the event at the address HANDED.
 */
export declare function play(node: Node, target: Node, time: f64, pick: f64): void;
