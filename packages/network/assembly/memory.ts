// What the contagion kernel keeps, and where. A node is stored as its number plus one, so that 0 is nobody.

export const MOST_CLASSES: i32 = 24;
export const LONGEST_BATCH: i32 = 256;

/** What a snapshot needs beside the infected: the generator, the plan's steps left, each class's places. */
export const GENERATOR: i32 = 0;
export const STEPS_LEFT: i32 = GENERATOR + 64;
export const PLACES: i32 = STEPS_LEFT + 4;
export const SAVED_BYTES: i32 = PLACES + 4 * MOST_CLASSES;

/** Doubles: the time; the integrals of n, n² and [n = 1] over it; the changes of state. */
export const SUMS: i32 = 192;

/** For each class but the first, four copies of the last random value before its own. */
export const LASTS: i32 = 256;

/** A record for each degree class, with the fields below. */
export const CLASSES: i32 = 1024;
export const CLASS_SHIFT: i32 = 6;
/** Doubles: a place's rate, and the shares of it up to the end of healing and of moving. */
export const RATE: i32 = 0;
export const HEALS: i32 = 8;
export const MOVES: i32 = 16;
/** Doubles that turn a uniform number into a place. */
export const LOW: i32 = 24;
export const SCALE: i32 = 32;
/** The addresses of its list, and of the ends of the infected, the planned places and the room in it. */
export const START: i32 = 40;
export const TOP: i32 = 44;
export const LIMIT: i32 = 48;
export const END: i32 = 52;
/** The links that each place acts as if it had. */
export const BOUND: i32 = 56;

/** For each step of a batch: a uniform double in [1, 2) for its place and kind, and 32 random bits for its link. */
export const UNIFORMS: i32 = 4096;
export const WORDS: i32 = UNIFORMS + 8 * LONGEST_BATCH;

// More arrays with a 32-bit number for each step.
const ROW: i32 = 4 * LONGEST_BATCH;
/** Its class's record, its place's address, and the node that was there. */
export const GROUPS: i32 = WORDS + ROW;
export const ADDRESSES: i32 = GROUPS + ROW;
export const NODES: i32 = ADDRESSES + ROW;
/** Its kind as drawn (0 to infect, 1 to move, 2 to heal); and the same, or 0 where that node cannot. */
export const KINDS: i32 = NODES + ROW;
export const DEEDS: i32 = KINDS + ROW;
/** The links that an infection chooses among; 0 for the node's own. */
export const SPANS: i32 = DEEDS + ROW;
/** All ones if it goes along a link. */
export const EXISTS: i32 = SPANS + ROW;
/** Indices that the caller replaces with what the graph has there: a node's offset, then a link's far end. */
export const QUERIES: i32 = EXISTS + ROW;
/** The node's next offset; then, for a move, 31 random bits for an alias table. */
export const EXTRAS: i32 = QUERIES + ROW;

/** A byte for each node: 1 if it is infected, and its class above that. The lists come after these. */
export const CELLS: i32 = EXTRAS + ROW;
