// Where the kernel's state lies in memory. The addresses are constants, so that the compiler can write
// them into the instructions. The other files reach the state by name, through the views named here.

export const MOST_CLASSES: i32 = 8;

/** The most steps that are drawn at once. */
export const LONGEST_BATCH: i32 = 256;

// A degree class has three records of 16 bytes, each in a table of its own. The address of its `List`
// fits in a byte, and has that byte's top bit set.
export const RECORD_SHIFT: i32 = 4;
export const LISTS: i32 = 128;
export const CHOICES: i32 = LISTS + (MOST_CLASSES << RECORD_SHIFT);
export const RATES: i32 = CHOICES + (MOST_CLASSES << RECORD_SHIFT);

/** The plan's vector for each class. */
export const CLASS_BOUNDARIES: i32 = RATES + (MOST_CLASSES << RECORD_SHIFT);

// What a snapshot holds beside the infected nodes. Snapshots on disk have these three in this order.
export const SNAPSHOT: i32 = CLASS_BOUNDARIES + 16 * MOST_CLASSES;
export const GENERATOR: i32 = SNAPSHOT;
export const STEPS_LEFT: i32 = GENERATOR + 64;
export const PLACE_COUNTS: i32 = STEPS_LEFT + 4;
export const SNAPSHOT_BYTES: i32 = PLACE_COUNTS + 4 * MOST_CLASSES - SNAPSHOT;

// The single records `Integrals` and `Counts`, and a word for what is written only to avoid a branch.
export const INTEGRALS: i32 = SNAPSHOT + 128;
export const COUNTS: i32 = INTEGRALS + 48;
export const DISCARDED: i32 = COUNTS + 16;

// The batch is a table with a column for each step, which `Step` and `FourSteps` read and write. A row
// has 32 bits for each step.
const ROW_BYTES: i32 = 4 * LONGEST_BATCH;
export const LIST_ROW: i32 = 1024;
export const PLACE_ROW: i32 = LIST_ROW + ROW_BYTES;
export const NODE_ROW: i32 = PLACE_ROW + ROW_BYTES;
export const DRAWN_EVENT_ROW: i32 = NODE_ROW + ROW_BYTES;
export const EVENT_ROW: i32 = DRAWN_EVENT_ROW + ROW_BYTES;
export const LINK_CHOICES_ROW: i32 = EVENT_ROW + ROW_BYTES;
export const HAS_QUERY_ROW: i32 = LINK_CHOICES_ROW + ROW_BYTES;
/** These two rows hold indices into the graph, and then what the graph has there. */
export const QUERY_ROW: i32 = HAS_QUERY_ROW + ROW_BYTES;
export const SECOND_QUERY_ROW: i32 = QUERY_ROW + ROW_BYTES;

/** Four steps have four vectors of random words: for their classes, places, events and links. */
export const RANDOM_WORDS: i32 = SECOND_QUERY_ROW + ROW_BYTES;
export const LINK_WORDS: i32 = RANDOM_WORDS + 48;

/** A byte for each node. The lists of the infected come after these, and then any copy of the graph. */
export const NODE_STATES: i32 = RANDOM_WORDS + 4 * ROW_BYTES;
