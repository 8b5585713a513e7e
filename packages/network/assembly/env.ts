// Reads a graph that is too large to copy, in the memory that threads share. src/sis/look-up.ts gives
// these functions. Each does what the one of the same name in graph.ts describes.

export declare function linksBefore(node: i32): i32;
export declare function targetOf(link: i32, aliasBits: i32): i32;

// In the queries of these two, and in the targets that come back, nodes and links are numbered from 0.
export declare function readOffsets(steps: i32): void;
export declare function readTargets(steps: i32): void;
