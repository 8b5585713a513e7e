// The addresses of what the kernel keeps in its memory. The space and the lists follow, from HEAP on.

/** States are below this. The last one is that of node 0, which stands for no node and never changes. */
export const STATES: i32 = 32;
export const UNSEEN: i32 = 0;
export const EMPTY: i32 = 1;
export const FIRST: i32 = 2;
export const NOBODY: i32 = STATES - 1;

export const MOST_ATTEMPTS: i32 = 8;
export const MOST_CLASSES: i32 = 512;
export const DEGREE_CLASSES: i32 = 64;

/** Steps whose random numbers are drawn together. */
export const BATCH: i32 = 256;
export const EDGE_LOG_ENTRIES: i32 = 1024;

/** The compiler puts its own constants below this address. */
const START: i32 = 1 << 13;

/** The states of two generators. */
export const GENERATORS: i32 = START;
/** Takes the writes that are not wanted. */
export const SCRATCH: i32 = GENERATORS + 128;
/** For each step of the batch, 8 random bytes. Then for each, an exponential waiting time. */
export const RANDOM: i32 = SCRATCH + 64;
export const WAITS: i32 = RANDOM + 8 * BATCH;
/** For each step, 4 random bytes that decide whether its attempt succeeds. They are drawn only if an attempt can fail. */
export const LUCK: i32 = WAITS + 4 * BATCH;
/** Random bytes for other needs. */
export const SPARE_BYTES: i32 = 512;
export const SPARE_BITS: i32 = LUCK + 4 * BATCH;
/** A double that the caller and the kernel hand to each other, so that a call allocates nothing. */
export const HANDED: i32 = SPARE_BITS + SPARE_BYTES;
/** For each state, its `AttemptRecord`s, and then their number. */
export const ATTEMPT_BYTES: i32 = 80;
export const ATTEMPTS: i32 = HANDED + 16;
export const ATTEMPT_COUNTS: i32 = ATTEMPTS + STATES * MOST_ATTEMPTS * ATTEMPT_BYTES;
/** For each state, a byte that is 1 if it is infected. Then for each, its `Delay`. */
export const INFECTED_FLAGS: i32 = ATTEMPT_COUNTS + STATES;
export const DELAYS: i32 = INFECTED_FLAGS + STATES;
/** The `NodeClass`es. One more comes before them, for the nodes that are in no list. */
export const CLASS_BYTES: i32 = 64;
export const NO_CLASS: i32 = DELAYS + 16 * STATES;
export const CLASSES: i32 = NO_CLASS + CLASS_BYTES;
/** For each state and degree class, the address of its class. */
export const CLASS_OF: i32 = CLASSES + MOST_CLASSES * CLASS_BYTES;
/** The plan's `Share`s, and its guide to them. */
export const SHARE_BYTES: i32 = 64;
export const SHARES: i32 = CLASS_OF + 4 * STATES * DEGREE_CLASSES;
export const GUIDE_BITS: i32 = 10;
export const GUIDE: i32 = SHARES + MOST_CLASSES * MOST_ATTEMPTS * SHARE_BYTES;
/** For each step of the batch, its `Step`. */
export const STEP_BYTES: i32 = 32;
export const STEPS: i32 = GUIDE + (4 << GUIDE_BITS) + 64;
/** The `Change`s that are yet to be counted. */
export const CHANGE_BYTES: i32 = 16;
export const CHANGES: i32 = STEPS + STEP_BYTES * BATCH;
export const CHANGES_END: i32 = CHANGES + CHANGE_BYTES * BATCH;
/** The `RunState`, and then the population's arrays by state. */
export const CENSUS: i32 = CHANGES_END;
export const COUNTS: i32 = CENSUS + 128;
export const PEAKS: i32 = COUNTS + 4 * STATES;
export const PEAK_TIMES: i32 = PEAKS + 4 * STATES;
/** The sites on a lattice's edges that have been infected. */
export const EDGE_LOG: i32 = PEAK_TIMES + 8 * STATES;
export const HEAP: i32 = EDGE_LOG + 4 * EDGE_LOG_ENTRIES;
