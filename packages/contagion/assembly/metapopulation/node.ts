// A node of a metapopulation as the kernel sees it.

/** The start of a node's record. Its stocks and some of its rates follow. The address of the record stands for the node. */
@unmanaged
export class Node {
  /** A bound on the rate of all its events, for the present window of time. */
  ceiling: f64;
  /** The worth of its tickets. */
  held: f64;
  /** The address of its first exit, and the number of those, which is at least 1. */
  exits: u32;
  exitCount: u32;
}
