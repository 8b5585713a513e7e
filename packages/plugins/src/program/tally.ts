// Turns the rows that a program printed into a block's tally, and the mean tally into tables.
import { type Columns, ModelMistake, type Tally, type TallyShape } from '@episweep/model';
import { type Description, TIME } from './description.js';
import { describeEarlyEnd, describeOtherTime, type Printed } from './row-reader.js';

// These arrays have a value for each time. Their names have a space, which no column's has.
const REACHED: string = 'replicas reached';
const TIMES: string = 'sum of t';
const SQUARES: string = 'sum of squares of t';
const courseOf = (name: string): string => `course of ${name}`;
/** The last values of the replicas that have just ended. */
const endingsOf = (name: string): string => `endings of ${name}`;

/** A time is found again as a mean, whose further digits may suffer from rounding. */
const TIME_DIGITS: number = 13;

export function hasTimes({ columns }: Description): boolean {
  return Object.hasOwn(columns, TIME);
}

export function measuredColumns({ columns }: Description): string[] {
  return Object.keys(columns).filter((name) => name !== TIME);
}

export function tallyShapeOf(description: Description): TallyShape {
  const measured = measuredColumns(description);
  const { afterEnd, mostTimes } = description;
  const byTime = hasTimes(description) ? [REACHED, TIMES, SQUARES, ...measured.map(courseOf)] : [];
  const endings = afterEnd === 'last' ? measured.map(endingsOf) : [];
  return Object.fromEntries<TallyShape[string]>([
    ...measured.map((name) => [name, 1] as const),
    ...byTime.map((name) => [name, { atMost: mostTimes }] as const),
    ...endings.map((name) => [name, { atMost: mostTimes + 1 }] as const),
  ]);
}

/** The times of a call's longest replica. Those of the others are the first of them. */
export function timesIn({ columns }: Description, { values, starts }: Printed): Float64Array {
  const names = Object.keys(columns);
  let longest = 0;
  for (let i = 1; i + 1 < starts.length; i++)
    if (starts[i + 1] - starts[i] > starts[longest + 1] - starts[longest]) longest = i;
  const first = starts[longest] * names.length + names.indexOf(TIME);
  return new Float64Array(starts[longest + 1] - starts[longest]).map(
    (_, row) => values[first + row * names.length],
  );
}

/** Why the times of two calls cannot be averaged together, if they cannot. */
export function findTimesMismatch(
  { afterEnd }: Description,
  one: Float64Array,
  other: Float64Array,
): string | undefined {
  const at = one.findIndex((time, i) => i < other.length && time !== other[i]);
  if (at >= 0) return describeOtherTime(one[at], other[at]);
  return afterEnd || one.length === other.length
    ? undefined
    : describeEarlyEnd(one.length, other.length);
}

/** `outcomes` are those of each call. `times` are those of the block's longest replica, or none. */
export function tallyOf(
  description: Description,
  calls: readonly Printed[],
  outcomes: readonly Float64Array[],
  times: Float64Array,
): Tally {
  const names = Object.keys(description.columns);
  const width = names.length;
  const { afterEnd } = description;
  const tally: Record<string, Float64Array> = {};
  names.forEach((name, column) => {
    if (name === TIME) return;
    let sum = 0;
    for (const rows of outcomes)
      for (let at = column; at < rows.length; at += width) sum += rows[at];
    tally[name] = Float64Array.of(sum);
    if (times.length === 0) return;
    const course = new Float64Array(times.length);
    // Another block may go on for longer, even beyond the present max_times.
    const endings = new Float64Array(times.length + 1);
    for (const { values, starts } of calls)
      for (let i = 1; i < starts.length; i++) {
        const rows = starts[i] - starts[i - 1];
        const first = starts[i - 1] * width + column;
        for (let row = 0; row < rows; row++) course[row] += values[first + row * width];
        endings[rows] += values[first + (rows - 1) * width];
      }
    tally[courseOf(name)] = course;
    if (afterEnd === 'last') tally[endingsOf(name)] = endings;
  });
  if (times.length === 0) return tally;

  const reached = new Float64Array(times.length);
  for (const { starts } of calls)
    for (let i = 1; i < starts.length; i++) reached[starts[i] - starts[i - 1] - 1]++;
  for (let row = reached.length - 1; row > 0; row--) reached[row - 1] += reached[row];
  const rounded = times.map(roundTime);
  return {
    ...tally,
    [REACHED]: reached,
    [TIMES]: rounded.map((time, row) => reached[row] * time),
    [SQUARES]: rounded.map((time, row) => reached[row] * time * time),
  };
}

export function tablesOf(description: Description, mean: Tally): Record<string, Columns> {
  const measured = measuredColumns(description);
  const points = Object.fromEntries(measured.map((name) => [name, mean[name]]));
  if (!hasTimes(description)) return { points };

  const reached = mean[REACHED];
  const times = reached.map((share, row) => mean[TIMES][row] / share);
  // A thread compares the times of its own blocks only.
  const areAlike = times.every(
    (time, row) =>
      !(Math.abs(mean[SQUARES][row] / reached[row] - time * time) > 1e-9 * time * time) &&
      (description.afterEnd !== undefined || reached[row] === reached[0]),
  );
  if (!areAlike)
    throw new ModelMistake(
      `${description.name} printed other times in some calls than in others. Means need the same times in all replicas, and after_end in the description if some end early.`,
    );
  const series: Record<string, Float64Array> = { [TIME]: times.map(roundTime) };
  for (const name of measured) {
    const endings = description.afterEnd === 'last' ? mean[endingsOf(name)] : undefined;
    let ended = 0;
    series[name] = mean[courseOf(name)].map((sum, row) => sum + (ended += endings?.[row] ?? 0));
  }
  return { points, series };
}

function roundTime(time: number): number {
  // Most times have few digits, and writing out each of them in every resample would be slow.
  const short = Math.round(time * 1e4) / 1e4;
  return Math.abs(time) < 1e9 && Math.abs(short - time) <= 1e-14 * Math.abs(time)
    ? short
    : Number(time.toPrecision(TIME_DIGITS));
}
