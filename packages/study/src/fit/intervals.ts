// Settles the interval that each value of a column with new() counts, and reads the key `interval`.
import {
  type Entry,
  fieldsOf,
  type Observed,
  quote,
  readNumber,
  readValue,
  refuse,
  type Warn,
} from '@episweep/model';
import { commonest, LONG_INTERVAL, rounded, type Timeline } from './timeline.js';

export const INTERVAL_NAMES = ['since-row-before', 'since-last-value', 'cumulative'] as const;

/** A number is the length of every interval. */
export type Interval = (typeof INTERVAL_NAMES)[number] | number;

type Column = readonly (number | null)[];

/** A column as it is fitted. `starts` is as in the `intervalStarts` of a fit's data. */
export interface CountedColumn {
  readonly values: Column;
  readonly starts: readonly number[] | null;
}

/** The line of a campaign file that gives a column its interval. */
export const intervalLine = (column: string, interval: Interval): string =>
  `"interval: { ${column}: ${interval} }"`;

export function readIntervals(
  entry: Entry,
  observed: readonly Observed[],
): Record<string, Interval> {
  if (entry.kind !== 'mapping')
    refuse(entry, `interval must name its column, as in ${intervalLine(observed[0].column, 7)}`);
  const columns = observed.map(({ column }) => column);
  return Object.fromEntries(
    Array.from(fieldsOf(entry, 'interval', columns), ([column, field]) => {
      const { value } = field;
      const [name, description] = [`the interval of ${column}`, ''];
      if (!observed[columns.indexOf(column)].isIncidence)
        refuse(field, `${column} has no interval, because observe has no new() for it`);
      if (value.kind !== 'scalar' || !/^[-+.\d]/.test(value.text)) {
        const choice = { type: 'choice', description, choices: INTERVAL_NAMES } as const;
        return [column, readValue(value, name, choice) as Interval];
      }
      const length = readNumber(value, name, {
        type: 'real',
        description,
        min: 0,
        max: Number.MAX_VALUE,
      });
      return [column, length || refuse(value, `${name} must be longer than 0`)];
    }),
  );
}

const rowsWithValues = (values: Column): number[] =>
  [...values.keys()].filter((row) => values[row] !== null);

/** `interval` is undefined if the campaign gives none. Where the data then leave doubt, the user is told. */
export function countedColumn(
  { name, values, areCounts }: { name: string; values: Column; areCounts: boolean },
  interval: Interval | undefined,
  timeline: Timeline,
  listeners: { warn: Warn; note: Warn },
): CountedColumn {
  const { times, places } = timeline;
  const { warn, note } = listeners;
  if (typeof interval === 'number') return ofLength(name, values, interval, timeline, warn);
  const rows = rowsWithValues(values);
  const starts = values.map(() => -1);
  rows.forEach((row, i) => (starts[row] = rows[i - 1] ?? -1));
  if (interval === 'cumulative') {
    const rises = values.map((value, row) =>
      value === null || starts[row] < 0 ? null : value - Number(values[starts[row]]),
    );
    const fall = rises.findIndex((rise) => Number(rise) < 0);
    if (areCounts && fall >= 0)
      refuse(
        { place: places[fall] },
        `${name} is cumulative, but falls here from ${values[starts[fall]]} to ${values[fall]}. Leave the wrong cell empty, or use "noise: normal".`,
      );
    return { values: rises, starts };
  }

  if (interval === undefined) refuseRegularGaps(name, rows, timeline);
  const isSinceValue = interval === 'since-last-value';
  const ends = isSinceValue ? rows : [...values.keys()];
  const lengths = ends.slice(1).map((row, i) => rounded(times[row] - times[ends[i]]));
  const usual = commonest(lengths);
  const long = ends
    .slice(1)
    .flatMap((row, i) =>
      lengths[i] > LONG_INTERVAL * usual && values[row] !== null ? { row, length: lengths[i] } : [],
    );
  if (long.length > 0 && interval !== 'since-row-before') {
    const found = `${places[long[0].row]}: ${isSinceValue ? 'a value' : 'a row'} may be missing before this one${long.length > 1 ? `, and before ${long.length - 1} more` : ''}. ${name} is here taken to count all of the ${timeline.span(long[0].length)} since ${isSinceValue ? 'its last value' : 'the row before'}, while the usual interval is ${timeline.span(usual)}.`;
    warn(
      isSinceValue
        ? `${found} If a report is missing, write ${intervalLine(name, usual)} under fit.`
        : `${found} If reports are missing, give them rows without values. If they have piled up, write ${intervalLine(name, 'since-row-before')} under fit.`,
    );
  }
  const first = times[ends[0]];
  // Among uneven intervals, none is usual enough to judge the first by.
  const isEven = 2 * lengths.filter((length) => length === usual).length > lengths.length;
  const longest = isEven ? usual : lengths.reduce((a, b) => Math.max(a, b), usual);
  if (values[ends[0]] !== null && first > LONG_INTERVAL * longest)
    warn(
      `${places[ends[0]]}: this first value of ${name} is taken to count all of the ${timeline.span(first)} since t = 0, while the usual interval is ${timeline.span(usual)}. If it counts as long as the others, ${isSinceValue ? `write ${intervalLine(name, usual)} under fit` : `add a row at ${timeline.before} without values`}.`,
    );
  const isLeftOut = times[0] === 0 && values[0] !== null;
  if (isLeftOut)
    (values[0] === 0 ? note : warn)(
      `${places[0]}: ${name} is left out at t = 0, because new() has no interval there. To use it, write "start: ${isSinceValue ? timeline.label(-usual) : timeline.before}" under fit.`,
    );
  return {
    values: isLeftOut ? values.with(0, null) : values,
    starts: isSinceValue ? starts : null,
  };
}

/** A column whose every value counts the same length of time, up to its row. */
function ofLength(
  name: string,
  values: Column,
  length: number,
  timeline: Timeline,
  warn: Warn,
): CountedColumn {
  const { times, places } = timeline;
  // Both this and the times have been rounded, so a start matches its row only so closely.
  const slack = 1e-9 * times[times.length - 1];
  let candidate = 0;
  const starts = values.map((value, row) => {
    const start = times[row] - length;
    if (value === null || start <= slack) return -1;
    while (times[candidate] < start - slack) candidate++;
    if (candidate < row && times[candidate] <= start + slack) return candidate;
    return refuse(
      { place: places[row] },
      `${name} here counts the ${timeline.span(length)} since ${timeline.label(start)}, which has no row. Add one without values.`,
    );
  });
  const early = rowsWithValues(values).filter((row) => times[row] < length - slack);
  if (early.length > 0)
    warn(
      `${places[early[0]]}: ${name} is left out before t = ${length}, because its interval there begins before the model does. To use it, write "start: ${timeline.label(times[early[0]] - length)}" under fit.`,
    );
  return {
    values: values.map((value, row) => (times[row] < length - slack ? null : value)),
    starts,
  };
}

/**
 * Empty cells here and there are missing reports. Those that stand before most values, or come back
 * at a fixed period as weekends do, may instead be days whose count is in the next value.
 */
function refuseRegularGaps(name: string, rows: readonly number[], timeline: Timeline): void {
  const { times, places } = timeline;
  const afterGaps = rows.flatMap((row, i) =>
    row - rows[i - 1] > 1 ? { row, last: rows[i - 1] } : [],
  );
  if (afterGaps.length === 0) return;
  const { row, last } = afterGaps[0];
  const isMostlyEmpty =
    2 * afterGaps.length > rows.length - 1 && (afterGaps.length > 1 || row - last > 2);
  const spacings = afterGaps
    .slice(1)
    .map((gap, i) => rounded(times[gap.row] - times[afterGaps[i].row]));
  const period = commonest(spacings);
  const repeats = spacings.filter((spacing) => spacing === period).length;
  const isPeriodic =
    repeats >= (period === 7 ? 2 : 3) &&
    2 * repeats * period >= times[rows[rows.length - 1]] - times[rows[0]];
  if (!isMostlyEmpty && !isPeriodic) return;
  const since = (from: number): string => timeline.span(rounded(times[row] - times[from]));
  refuse(
    { place: places[row] },
    `the column ${quote(name)} is regularly empty, so this value can be read in two ways. If it counts the ${since(last)} since the column's last value, write ${intervalLine(name, 'since-last-value')} under fit. If it counts only the ${since(row - 1)} since the row before, and the empty cells are missing reports, write ${intervalLine(name, 'since-row-before')}.`,
  );
}
