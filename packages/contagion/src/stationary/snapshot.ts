// Turns lists of numbers into the bytes of a saved run, and back.

/** Each list is written as its length in bytes, in a double, and then its bytes. Those must be a multiple of 8. */
export function packLists(lists: readonly (Int32Array | Float64Array)[]): Uint8Array {
  const bytes = new Uint8Array(lists.reduce((sum, { byteLength }) => sum + 8 + byteLength, 0));
  const doubles = new Float64Array(bytes.buffer);
  let at = 0;
  for (const { buffer, byteOffset, byteLength } of lists) {
    doubles[at / 8] = byteLength;
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at + 8);
    at += 8 + byteLength;
  }
  return bytes;
}

/** The bytes of each list that was packed. */
export function unpackLists(packed: Uint8Array): ArrayBuffer[] {
  const { buffer } = new Uint8Array(packed);
  const doubles = new Float64Array(buffer);
  const lists: ArrayBuffer[] = [];
  for (let at = 0; at < buffer.byteLength; at += 8 + doubles[at / 8])
    lists.push(buffer.slice(at + 8, at + 8 + doubles[at / 8]));
  return lists;
}
