// Tells what the text of one field of a network file is: a number, a time, a word or a missing
// value.
import { type Lines, textOf } from './lines.js';

/** A number as a node may be spelled. `1e5` is not among them, because it is also a hexadecimal name. */
export const NUMBER: RegExp = /^[-+]?\d+(\.\d*)?(e[-+]\d+)?$/i;

/** Any number, also with a decimal comma. */
const REAL: RegExp = /^[-+]?(\d+([.,]\d*)?|\.\d+)(e[-+]?\d+)?$/i;

const DATE_OR_CLOCK: RegExp =
  /^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.](\d\d?|[a-z]{3})[-/.](\d\d){1,2})($|[T ])|(^| )\d\d?:\d\d(:\d\d([.,]\d+)?)?($|[ Z+-])/i;

/** How R, pandas, spreadsheets and databases write a value that is missing. */
export const MISSING_MARKS: readonly string[] = [
  ...['NA', 'NaN', 'nan', 'NAN', '<NA>', 'N/A', 'n/a', '#N/A'],
  ...['NULL', 'null', 'None', '\\N', '?', '.', '-'],
];

const [POINT, ZERO, NINE, LAST_ASCII] = [46, 48, 57, 127];
/** The length of the longest of `MISSING_MARKS`. */
const LONGEST_MARK: number = 4;
/** A double holds every whole number of this many digits. */
const SAFE_DIGITS: number = 15;
/** A longer field is taken for a name, without a look at it. */
const LONGEST_NUMBER: number = 32;

export type FieldKind = 'missing' | 'whole' | 'fraction' | 'time' | 'word';

/** `text` is empty for a missing value. */
export function kindOf(text: string): FieldKind {
  if (text === '') return 'missing';
  if (NUMBER.test(text)) return Number.isInteger(Number(text)) ? 'whole' : 'fraction';
  if (REAL.test(text) && /[.,]/.test(text)) return 'fraction';
  return DATE_OR_CLOCK.test(text) ? 'time' : 'word';
}

/** Whether a field is empty, or one of the marks without quotes. */
export function isMissing(lines: Lines, field: number): boolean {
  const from = lines.from(field);
  const length = lines.to(field) - from;
  if (length === 0) return true;
  const first = lines.bytes[from];
  if (length > LONGEST_MARK || (first >= ZERO && first <= NINE) || lines.isQuoted(field))
    return false;
  for (let i = 0; i < MISSING_MARKS.length; i++)
    if (fieldEquals(lines, field, MISSING_MARKS[i])) return true;
  return false;
}

/** Whether a field is this text. */
export function fieldEquals(lines: Lines, field: number, text: string): boolean {
  const from = lines.from(field);
  const length = lines.to(field) - from;
  for (let i = 0; i < Math.min(length, text.length); i++) {
    const code = text.charCodeAt(i);
    if (code > LAST_ASCII) return lines.bytes[from + i] > LAST_ASCII && lines.field(field) === text;
    if (lines.bytes[from + i] !== code) return false;
  }
  return length === text.length;
}

/** The whole number that some bytes spell, also as `7.0` or `7e+0`, or NaN. */
export function wholeNumberIn(bytes: Uint8Array, from: number, to: number): number {
  let value = to > from && to - from <= SAFE_DIGITS ? 0 : NaN;
  for (let at = from; at < to && value >= 0; at++) {
    const digit = bytes[at] - ZERO;
    value = digit >= 0 && digit <= 9 ? 10 * value + digit : NaN;
  }
  if (value >= 0 || bytes[from] > NINE || to - from > LONGEST_NUMBER) return value;
  return wholeNumberOf(textOf(bytes, from, to));
}

export function wholeNumberOf(text: string): number {
  // 1.000 is a thousand in much of the world.
  const value = NUMBER.test(text) && !/\.\d{3}$/.test(text) ? Number(text) : NaN;
  return Number.isSafeInteger(value) ? value : NaN;
}

/** The number in a field, with 1 for `TRUE` and 0 for `FALSE`, or NaN. */
export function numberIn(lines: Lines, field: number): number {
  const { bytes } = lines;
  const to = lines.to(field);
  let at = lines.from(field);
  // Most entries of a matrix are one digit, perhaps with a point and zeros after it.
  const digit = at < to ? bytes[at++] - ZERO : -1;
  if (at < to && bytes[at] === POINT) for (at++; at < to && bytes[at] === ZERO;) at++;
  if (at === to && digit >= 0 && digit <= 9) return digit;
  const text = lines.field(field);
  if (REAL.test(text)) return Number(text.replace(',', '.'));
  return /^true$/i.test(text) ? 1 : /^false$/i.test(text) ? 0 : NaN;
}
