// Puts the rows of a data file on the model's time, which starts at t = 0 with the initial stocks.
import { formatDate, monthEndBefore, type TimeSeries } from '@episweep/campaign';
import {
  type Entry,
  type FitData,
  formatCount,
  type FreeParameters,
  type Observed,
  parseNumber,
  quote,
  refuse,
  type Warn,
} from '@episweep/model';
import { neverFalls } from './cumulative.js';
import { countedColumn, intervalLine } from './intervals.js';
import type { FitSpec } from './spec.js';
import { commonest, rounded, type Timeline } from './timeline.js';

/** The first row is far from t = 0 if it is this many times further than the last row is from it. */
const FAR_START: number = 3;

/** `start` is what the campaign gives as the date or time of t = 0. */
export function onModelTime(
  series: TimeSeries,
  observed: readonly Observed[],
  start: Entry | undefined,
  spec: FitSpec,
  listeners: { warn: Warn; note: Warn },
): FitData {
  const { warn, note } = listeners;
  const { places, readDate } = series;
  // Dates are good to a second, which is far more than the rounding of a count of days since 1970.
  const since = (from: number, to: number): number =>
    readDate ? Math.round((to - from) * 86_400) / 86_400 : from === 0 ? to : rounded(to - from);
  const intervals = series.times.slice(1).map((t, i) => since(series.times[i], t));
  const usual = commonest(intervals.map(rounded));
  const isMonthly = readDate && usual <= 31 && !series.times.map(monthEndBefore).includes(NaN);
  // The time of a row before the first.
  const before = isMonthly ? monthEndBefore(series.times[0]) : series.times[0] - usual;
  const origin = start ? readStart(start, series) : readDate ? before : 0;
  const times = series.times.map((t) => since(origin, t));
  const [first, last] = [times[0], times[times.length - 1]];
  const earliest = readDate ? formatDate(series.times[0]) : series.times[0];
  if (first < 0)
    refuse(
      { place: places[0] },
      `this row lies before t = 0, where the model starts. Under fit, write "start: ${earliest}" or earlier.`,
    );
  if (last === 0) refuse({ place: places[0] }, 'the only row is at t = 0');
  if (readDate && !start)
    note(
      `${places[0]}: ${earliest} is t = ${first}, so the initial stocks are those of ${formatDate(origin)}. "start" under fit sets another date.`,
    );
  const inFile = (time: number): string => (readDate ? formatDate(time) : String(rounded(time)));
  const timeline: Timeline = {
    times,
    places,
    before: inFile(before),
    label: (t) => inFile(origin + t),
    span: (length) =>
      `${Number(length.toPrecision(6))} ${readDate ? 'day' : 'time unit'}${length === 1 ? '' : 's'}`,
  };
  if (!start && first > FAR_START * (last - first) && times.length > 1)
    warn(
      `${places[0]}: the model starts at t = 0, long before this first row at t = ${first}. If the data's times count from another origin, write "start: ${timeline.before}" under fit.`,
    );

  const areCounts = spec.noise !== 'normal';
  const intervalOf = new Map(Object.entries(spec.interval ?? {}));
  const counted = series.columns.map((values, c) => {
    const { column: name, isIncidence } = observed[c];
    if (!isIncidence) return { values, starts: null };
    const interval = intervalOf.get(name);
    const own = countedColumn({ name, values, areCounts }, interval, timeline, listeners);
    if (interval !== 'cumulative' && neverFalls(values.filter((value) => value !== null)))
      note(
        `${name} never falls, and is taken to count each interval by itself. If it is cumulative, write ${intervalLine(name, 'cumulative')} under fit.`,
      );
    return own;
  });
  const intervalStarts = counted.map(({ starts }) => starts);
  return {
    times,
    columns: counted.map(({ values }) => values),
    ...(readDate && { origin }),
    ...(intervalStarts.some(Boolean) && { intervalStarts }),
  };
}

function readStart(start: Entry, { readDate }: TimeSeries): number {
  const text = start.kind === 'scalar' ? start.text : '';
  const origin = readDate ? readDate(text) : parseNumber(start, 'start', 'real');
  // The order of the data's dates may never have mattered, so it settles nothing here.
  if (readDate && /^\d{1,2}\W\d{1,2}\W\d+/.test(text))
    refuse(start, `write start with its year first, as in 2020-03-21, and not as ${quote(text)}`);
  if (Number.isFinite(origin)) return origin;
  const wanted = readDate ? 'a date, such as 2020-03-21' : 'a number';
  refuse(start, `start must be ${wanted}, as the data's times are, but is ${quote(text)}`);
}

/** Refuses data that are too few to tell the noise from the parameters. */
export function checkAmount(
  { columns }: FitData,
  observed: readonly Observed[],
  { free, noise }: { free: FreeParameters; noise: string },
  where: { place: string },
): void {
  const parameters = Object.keys(free).length;
  const counts = columns.map((values) => values.filter((value) => value !== null).length);
  const total = counts.reduce((a, b) => a + b);
  counts.forEach((count, c) => {
    const column = quote(observed[c].column);
    if (count === 0) refuse(where, `the column ${column} has no value to fit`);
    // A curve through every value of one column would make its σ zero, and outweigh all other data.
    if (total <= parameters || (noise === 'normal' && count <= parameters))
      refuse(
        where,
        `the column ${column} has ${formatCount(count, 'value')}, and a fit of ${formatCount(parameters, 'parameter')} needs more than that${total > parameters ? ' in each column, because each has its own sigma' : ''}`,
      );
  });
}
