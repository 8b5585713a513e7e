// The addresses of what the kernel keeps in its memory. The space and the lists follow, from HEAP on.

/** States are below this. The last one is that of node 0, which stands for no node and never changes. */
export const STATES: i32 = 16;
export const UNSEEN: i32 = 0;
export const EMPTY: i32 = 1;
export const FIRST: i32 = 2;
export const NOBODY: i32 = STATES - 1;

export const MOST_ATTEMPTS: i32 = 6;
export const MOST_CLASSES: i32 = 128;
export const DEGREE_CLASSES: i32 = 64;

/** Steps whose random numbers are drawn together. */
export const BATCH: i32 = 256;
export const EDGE_LOG_ENTRIES: i32 = 1024;

/** Of 40 random bits times a number of places, the high part is the place. The low part then picks the link. */
export const PLACE_BITS: i64 = 40;

/** The compiler puts its own constants below this address. */
const START: i32 = 1 << 13;

export const GENERATOR: i32 = START;
/** Takes the writes of a step that changes nothing. */
export const SCRATCH: i32 = GENERATOR + 64;
/** For each step of the batch, 16 random bytes. Then for each, an exponential waiting time. */
export const RANDOM: i32 = SCRATCH + 64;
export const WAITS: i32 = RANDOM + 16 * BATCH;
/** 16 random bytes for rare needs. */
export const SPARE_BITS: i32 = WAITS + 4 * BATCH;
/** For each state, its `AttemptRecord`s, and then their number. */
export const ATTEMPT_BYTES: i32 = 320;
export const ATTEMPTS: i32 = SPARE_BITS + 16;
export const ATTEMPT_COUNTS: i32 = ATTEMPTS + STATES * MOST_ATTEMPTS * ATTEMPT_BYTES;
export const INFECTED_FLAGS: i32 = ATTEMPT_COUNTS + STATES;
/** The `NodeClass`es. One more comes before them, for the nodes that are in no list. */
export const CLASS_BYTES: i32 = 64;
export const NO_CLASS: i32 = INFECTED_FLAGS + STATES;
export const CLASSES: i32 = NO_CLASS + CLASS_BYTES;
/** For each state and degree class, the address of its class. */
export const CLASS_OF: i32 = CLASSES + MOST_CLASSES * CLASS_BYTES;
/** The plan's `Share`s, and its guide to them. */
export const SHARE_BYTES: i32 = 40;
export const SHARES: i32 = CLASS_OF + 4 * STATES * DEGREE_CLASSES;
export const GUIDE_BITS: i32 = 8;
export const GUIDE: i32 = SHARES + MOST_CLASSES * MOST_ATTEMPTS * SHARE_BYTES;
/** For each step of the batch, its `Step`. */
export const STEP_BYTES: i32 = 32;
export const STEPS: i32 = GUIDE + (4 << GUIDE_BITS);
/** The `RunState`, and then the population's arrays by state. */
export const CENSUS: i32 = STEPS + STEP_BYTES * BATCH;
export const COUNTS: i32 = CENSUS + 128;
export const PEAKS: i32 = COUNTS + 4 * STATES;
export const PEAK_TIMES: i32 = PEAKS + 4 * STATES;
/** The sites on a lattice's edges that have been infected. */
export const EDGE_LOG: i32 = PEAK_TIMES + 8 * STATES;
export const HEAP: i32 = EDGE_LOG + 4 * EDGE_LOG_ENTRIES;
