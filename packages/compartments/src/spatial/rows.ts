// Turns the tally of one point of `reaction-diffusion` into its rows of `points` and `fields`.
import { roundDecimal } from '@episweep/language';
import type { Rows, Tally } from '@episweep/model';
import { PATTERNS } from './pattern.js';
import { frameTimes, type GridPoint } from './run.js';

/** The blocks of version 1 have no `checks`, whose columns are then null. */
export function pointRow(columns: readonly string[], { summary, checks }: Tally): Rows {
  const values = [...summary, ...checks];
  return Object.fromEntries(
    columns.map((name, i) => [
      name,
      name === 'pattern' ? [PATTERNS[values[i]] ?? null] : [values[i] ?? NaN],
    ]),
  );
}

export function fieldRows(stocks: readonly string[], { fields }: Tally, point: GridPoint): Rows {
  const { size, dx } = point;
  const times = frameTimes(point);
  const length = times.length * size * size;
  const places = Float64Array.from({ length: size }, (_, i) => roundDecimal(i * dx));
  const column = (value: (row: number) => number): Float64Array =>
    new Float64Array(length).map((_, row) => value(row));
  return {
    t: column((row) => times[Math.floor(row / (size * size))]),
    x: column((row) => places[row % size]),
    y: column((row) => places[Math.floor(row / size) % size]),
    ...Object.fromEntries(
      stocks.map((name, i) => [name, fields.subarray(i * length, (i + 1) * length)]),
    ),
  };
}
