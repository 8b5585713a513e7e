// What a model provides so that it can be fitted to data, and the form in which the data reach it.
import type { Series } from '@episweep/stats';
import type { Values } from '../definition/parameter.js';

export interface Fittable {
  /** The parameters that a fit may find. Settings of the solver are not among them. */
  readonly parameters: readonly string[];
  /** What the campaign compares with each column of its data. */
  readonly observed: readonly Observed[];
  /** Why a point cannot be fitted, if it cannot. */
  check(point: Values): { key: string; cause: string } | undefined;
  /** Why a point has no value at a time, if it has none, as a map has none between its steps. */
  objectionTo(point: Values, t: number): string | undefined;
  /** For each of `observed`, its values at these rising times. Undefined if the run diverges. */
  predict(point: Values, rows: Pick<FitData, 'times' | 'intervalStarts'>): Series | undefined;
  /** The basic reproduction number, for a model that has one. */
  r0?(point: Values): number;
  /** A rough forecast of the CPU time of one `predict`. */
  seconds(point: Values, rows: number, lastTime: number): number;
}

export interface Observed {
  /** The name of the column in the data. */
  readonly column: string;
  readonly expression: string;
  /** Whether it counts what has happened in an interval, by default since the row before. */
  readonly isIncidence: boolean;
}

/** The data of a fit, as the content of an input. It is the same for any file that holds the same numbers. */
export interface FitData {
  /** In rising order, from 0 on. */
  readonly times: readonly number[];
  /** For each of the model's `observed`, a value or null at each time. */
  readonly columns: readonly (readonly (number | null)[])[];
  /** For data with dates: when t is 0, in days since 1 January 1970. */
  readonly origin?: number;
  /**
   * For each column, the row at which the interval of each row starts, or −1 for t = 0. It is null for a
   * column that counts since the row before, and left out if all do.
   */
  readonly intervalStarts?: readonly (readonly number[] | null)[];
}

export function encodeFitData({ times, columns, origin, intervalStarts }: FitData): Uint8Array {
  return new TextEncoder().encode(JSON.stringify({ times, columns, origin, intervalStarts }));
}

export function decodeFitData(content: Uint8Array): FitData {
  return JSON.parse(new TextDecoder().decode(content.slice())) as FitData;
}
