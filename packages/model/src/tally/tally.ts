// A tally is what a block, a fixed number of replicas, measured. Its shape says how long each array
// is, and how the arrays of several blocks merge.
import { quote } from '../messages/suggest.js';

/** Named arrays of numbers. */
export type Tally = Readonly<Record<string, Float64Array>>;

/** What a block or a computation returns: a tally, in which an array of text is a list of strings. */
export type Measurements = Readonly<Record<string, Float64Array | readonly string[]>>;

/**
 * One array of a tally:
 *
 * - `101`: so many sums over replicas.
 * - `{ atMost: 1000 }`: counts by bin. A shorter array counts as zero beyond its end.
 * - `{ merge: 'keep', perReplica: 1 }`: each replica's own values, one replica after the other.
 * - `{ merge: 'once', atMost: 50 }`: values without noise, which are the same in every block.
 *   With `text: true` they are strings, and `atMost` bounds their characters plus one for each.
 */
export type ArrayShape =
  | number
  | { readonly merge?: 'sum'; readonly atMost: number }
  | { readonly merge: 'keep'; readonly perReplica: number }
  | { readonly merge: 'once'; readonly atMost: number; readonly text?: boolean };

export type TallyShape = Readonly<Record<string, ArrayShape>>;

/** A generous allowance for the names and lengths that go with an array, on the wire or on disk. */
const LABEL_BYTES: number = 64;

/** The wire and the journal hold only numbers, so text is stored as UTF-16 units, with this after each string. */
const END_OF_STRING: number = 10;

export function mergeOf(shape: ArrayShape): 'sum' | 'keep' | 'once' {
  return typeof shape === 'number' ? 'sum' : (shape.merge ?? 'sum');
}

export function isText(shape: ArrayShape): boolean {
  return typeof shape === 'object' && shape.merge === 'once' && shape.text === true;
}

/** The most values that an array may have in a block of so many replicas. */
export function longestLength(shape: ArrayShape, replicas: number): number {
  if (typeof shape === 'number') return shape;
  return shape.merge === 'keep' ? shape.perReplica * replicas : shape.atMost;
}

export function tallyBytes(shape: TallyShape, replicas: number): number {
  let bytes = 0;
  for (const name in shape)
    bytes += 8 * longestLength(shape[name], replicas) + name.length + LABEL_BYTES;
  return bytes;
}

/**
 * Says how a block's tally differs from its shape, in words that complete "the tally ...".
 * Undefined if they agree.
 */
export function findShapeMismatch(
  shape: TallyShape,
  replicas: number,
  tally: Tally,
): string | undefined {
  for (const [name, array] of Object.entries(shape)) {
    const found = Object.hasOwn(tally, name) ? tally[name].length : 0;
    const longest = longestLength(array, replicas);
    const mayBeShorter = typeof array === 'object' && 'atMost' in array;
    if (mayBeShorter ? found > longest : found !== longest)
      return `has ${found} values of ${name} in place of ${longest}`;
  }
  const extra = Object.keys(tally).find((name) => !Object.hasOwn(shape, name));
  return extra === undefined ? undefined : `has an undeclared array ${quote(extra)}`;
}

export function concatenate(arrays: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const values of arrays) {
    all.set(values, at);
    at += values.length;
  }
  return all;
}

/** The form in which measurements are sent and stored. */
export function encodeMeasurements(measurements: Measurements): Tally {
  if (Object.values(measurements).every((values) => values instanceof Float64Array))
    return measurements as Tally;
  return Object.fromEntries(
    Object.entries(measurements).map(([name, values]) => [
      name,
      values instanceof Float64Array ? values : encodeText(values),
    ]),
  );
}

/** One stored array as the model gave it. An array that is missing is empty. */
export function decodeArray(
  shape: ArrayShape,
  values: Float64Array = new Float64Array(0),
): Measurements[string] {
  if (!isText(shape)) return values;
  const strings = [''];
  for (const unit of values) {
    if (unit === END_OF_STRING) strings.push('');
    else strings[strings.length - 1] += String.fromCharCode(Math.abs(unit));
  }
  return strings.slice(0, -1);
}

/** A line break within a string is the same unit as the end of one, so it is stored negative. */
function encodeText(strings: readonly string[]): Float64Array {
  const units = new Float64Array(strings.reduce((sum, { length }) => sum + length + 1, 0));
  let at = 0;
  for (const string of strings) {
    for (let i = 0; i < string.length; i++) {
      const unit = string.charCodeAt(i);
      units[at++] = unit === END_OF_STRING ? -unit : unit;
    }
    units[at++] = END_OF_STRING;
  }
  return units;
}
