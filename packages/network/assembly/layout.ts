// Where the kernel's state lies in memory. The addresses are constants, so that the compiler can write
// them into the instructions. The other files reach the state by name, through the views named here.

/** Enough for degrees up to 4·2²³, which is more than a network may have nodes. */
export const MOST_CLASSES: i32 = 24;

/** The most steps that are drawn at once. */
export const LONGEST_BATCH: i32 = 256;

/** The `DegreeClass` records come first, so class c is at the address c << CLASS_SHIFT. */
export const CLASS_SHIFT: i32 = 6;

// What a snapshot holds beside the infected nodes. Snapshots on disk have these three in this order.
export const SNAPSHOT: i32 = MOST_CLASSES << CLASS_SHIFT;
export const GENERATOR: i32 = SNAPSHOT;
export const STEPS_LEFT: i32 = GENERATOR + 64;
export const PLACE_COUNTS: i32 = STEPS_LEFT + 4;
export const SNAPSHOT_BYTES: i32 = PLACE_COUNTS + 4 * MOST_CLASSES - SNAPSHOT;

// The single records `Integrals` and `Counts`, and the plan's vector for each class.
export const INTEGRALS: i32 = SNAPSHOT + 192;
export const COUNTS: i32 = INTEGRALS + 48;
export const CLASS_BOUNDARIES: i32 = COUNTS + 16;

// The batch is a table with a column for each step, which `Step` and `FourSteps` read and write. The first
// row has 64 bits for each step, and the others have 32.
const ROW_BYTES: i32 = 4 * LONGEST_BATCH;
export const UNIFORM_ROW: i32 = 4096;
export const LINK_BITS_ROW: i32 = UNIFORM_ROW + 2 * ROW_BYTES;
export const CLASS_ROW: i32 = LINK_BITS_ROW + ROW_BYTES;
export const PLACE_ROW: i32 = CLASS_ROW + ROW_BYTES;
export const NODE_ROW: i32 = PLACE_ROW + ROW_BYTES;
export const DRAWN_EVENT_ROW: i32 = NODE_ROW + ROW_BYTES;
export const EVENT_ROW: i32 = DRAWN_EVENT_ROW + ROW_BYTES;
export const LINK_CHOICES_ROW: i32 = EVENT_ROW + ROW_BYTES;
export const HAS_LINK_ROW: i32 = LINK_CHOICES_ROW + ROW_BYTES;
/** The kernel writes indices into the graph in these two rows, and src/sis/look-up.ts writes the answers. */
export const QUERY_ROW: i32 = HAS_LINK_ROW + ROW_BYTES;
export const SECOND_QUERY_ROW: i32 = QUERY_ROW + ROW_BYTES;

/** A byte for each node. The lists of the infected come after these. */
export const NODE_STATES: i32 = SECOND_QUERY_ROW + ROW_BYTES;
