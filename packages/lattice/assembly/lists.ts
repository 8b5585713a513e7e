// Arrays of 32-bit integers, which also serve as arrays of bits.

export type Ints = StaticArray<i32>;

export function ints(length: i32): Ints {
  return new StaticArray<i32>(length);
}

/** A longer copy of the list. */
export function grown(list: Ints, capacity: i32): Ints {
  const larger = ints(capacity);
  memory.copy(changetype<usize>(larger), changetype<usize>(list), 4 * list.length);
  return larger;
}

/** Bit k of a list of words. A shift takes its count modulo 32. */
export function bitOf(words: Ints, k: i32): i32 {
  return (words[k >>> 5] >>> k) & 1;
}
