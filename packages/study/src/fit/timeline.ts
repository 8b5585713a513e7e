// The times of a data file's rows, and the arithmetic of the intervals between them.

/** The rows on the model's time, with the words that messages need. */
export interface Timeline {
  readonly times: readonly number[];
  /** The file and line of each time. */
  readonly places: readonly string[];
  /** The date or time of a row before the first, as the file would give it. */
  readonly before: string;
  /** A time of the model, as the file would give it. */
  label(t: number): string;
  /** A length of time with its unit, such as "7 days". */
  span(length: number): string;
}

/** An interval is unusual if it is this many times as long as the usual one. A month is never that. */
export const LONG_INTERVAL: number = 1.25;

/** Takes the error of a subtraction out of a time. */
export const rounded = (t: number): number => Number(t.toPrecision(12));

/** The interval that comes most often, and the shortest of those. It is 1 if there are none. */
export function commonest(intervals: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const interval of intervals) counts.set(interval, (counts.get(interval) ?? 0) + 1);
  return [...counts].sort(([a, m], [b, n]) => n - m || a - b).at(0)?.[0] ?? 1;
}
