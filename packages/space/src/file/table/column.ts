// What the values in one column of a network file look like, to help decide whether they are nodes.
import { type FieldKind, kindOf } from '../fields.js';
import type { Row } from './table.js';

/** Among values that are otherwise numbers, so few words are slips and not names. */
export const STRAY_SHARE: number = 0.25;

/** What a sample of rows shows of one column. */
export interface Column {
  /** Counted from 0. */
  readonly index: number;
  readonly kind: FieldKind;
  /** One for each row: a number if it spells one, and undefined if it is missing. */
  readonly values: readonly (string | number | undefined)[];
  /** How often each value occurs. */
  readonly counts: ReadonlyMap<string | number, number>;
  /** Its numbers never fall from one row to the next. */
  readonly isSorted: boolean;
  /** Its whole numbers are written as reals, such as 2.0. */
  readonly hasPoints: boolean;
}

export function columnOf(rows: readonly Row[], index: number): Column {
  const tally: Record<FieldKind, number> = { missing: 0, whole: 0, fraction: 0, time: 0, word: 0 };
  const counts = new Map<string | number, number>();
  let [isSorted, previous, withDecimalPoint] = [true, -Infinity, 0];
  const values = rows.map(({ fields }) => {
    const text = fields[index] ?? '';
    const kind = kindOf(text);
    tally[kind]++;
    if (kind === 'missing') return undefined;
    const isNumber = kind === 'whole' || kind === 'fraction';
    const value = isNumber ? Number(text.replace(',', '.')) : text.normalize();
    counts.set(value, (counts.get(value) ?? 0) + 1);
    if (typeof value === 'number') [isSorted, previous] = [isSorted && value >= previous, value];
    withDecimalPoint += Number(isNumber && text.includes('.'));
    return value;
  });
  const presentCount = rows.length - tally.missing;
  const kind =
    (['word', 'time', 'fraction'] as const).find(
      (kind) => tally[kind] > STRAY_SHARE * presentCount,
    ) ?? (presentCount > 0 ? 'whole' : 'missing');
  return {
    index,
    kind,
    values,
    counts,
    isSorted: isSorted && kind !== 'word',
    hasPoints: 2 * withDecimalPoint > presentCount,
  };
}

/** The number of distinct values that both columns have. */
export function countSharedValues(a: Column, b: Column): number {
  let shared = 0;
  for (const value of a.counts.keys()) shared += Number(b.counts.has(value));
  return shared;
}

/** The number of rows in which both columns have the same value. */
export function countLoops(a: Column, b: Column): number {
  return a.values.filter((value, row) => value !== undefined && value === b.values[row]).length;
}

/** A column's distinct numbers, rising. */
export function numbersOf({ counts }: Column): Float64Array {
  return Float64Array.from([...counts.keys()].filter((value) => typeof value === 'number')).sort();
}

/** Whether no value occurs twice, as with a row's number or id. */
export function isUnique({ counts, values }: Column): boolean {
  return counts.size === values.length;
}

/** Whether its numbers are all Unix times from 1998 to 2039, in seconds or finer, or all dates such as 20090428. */
export function isTimestamp(column: Column): boolean {
  const numbers = numbersOf(column);
  const [low, high] = [numbers[0], numbers[numbers.length - 1]];
  return (
    column.kind === 'whole' &&
    ([1, 1e3, 1e6, 1e9].some((unit) => low >= 9e8 * unit && high <= 2.2e9 * unit) ||
      numbers.every((value) => /^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d$/.test(String(value))))
  );
}
