// Arrays of 32-bit integers, which also serve as arrays of bits, and plain stretches of memory.

export type Ints = StaticArray<i32>;

export function ints(length: i32): Ints {
  return new StaticArray<i32>(length);
}

/** No loop computes an address farther than this beyond the memory that it works on. */
const OVERSHOOT_BYTES: i32 = 1 << 14;

/**
 * The address of so many bytes. Addresses are signed, and turn negative at 2 GiB. So that two
 * addresses in one stretch compare rightly, a stretch that lies across that place is left unused.
 */
export function allocate(bytes: i32): i32 {
  let address = i32(heap.alloc(bytes));
  while (address > address + bytes + OVERSHOOT_BYTES)
    address = i32(heap.alloc(max(bytes, OVERSHOOT_BYTES)));
  return address;
}

/** The address of so many zero bytes. It is a multiple of 16. */
export function zeros(bytes: i32): i32 {
  const address = allocate(bytes);
  memory.fill(address, 0, bytes);
  return address;
}

/** Bit k of the bits that start at an address. A shift takes its count modulo 32. */
// @inline
export function bitOf(bits: i32, k: i32): i32 {
  return (load<i32>(bits + ((k >>> 5) << 2)) >>> k) & 1;
}

/** Memory that grows on demand. Its address changes when it does. */
export class List {
  start: i32 = 0;
  private capacity: i32 = 0;

  /** Makes room for so many bytes, and keeps what the list holds. */
  @inline
  reserve(bytes: i32): void {
    if (bytes > this.capacity) this.grow(bytes + (bytes >>> 1));
  }

  private grow(capacity: i32): void {
    const start = allocate(capacity);
    memory.copy(start, this.start, this.capacity);
    this.start = start;
    this.capacity = capacity;
  }
}

/**
 * The address of 16 shuffles, one for each set of a vector's four numbers. The shuffle at 16 · set
 * moves the numbers in that set to the front.
 */
export function compactingShuffles(): i32 {
  const shuffles = zeros(256);
  for (let set = 0; set < 16; set++)
    for (let rest = set, at = 16 * set; rest !== 0; rest &= rest - 1, at += 4)
      store<i32>(shuffles + at, 0x03020100 + 0x04040404 * ctz(rest));
  return shuffles;
}
