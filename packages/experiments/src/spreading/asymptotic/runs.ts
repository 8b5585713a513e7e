// What the method `asymptotic` needs to know of a model, and the runs that it makes of it.
//
// The method counts time in rows of the table `series`, and takes local slopes over each doubling of
// the time. A "time index" counts those doublings.
import type { Probe, SearchTask, Values } from '@episweep/model';
import type { RoughSpreading } from '../rough.js';
import { MAX_ROWS } from '../tally.js';

/** The rows between which local slopes are taken. The spread is measured at all of them. */
export const DOUBLING_ROWS: readonly number[] = [
  12,
  25,
  50,
  100,
  200,
  400,
  800,
  1600,
  3000,
  6000,
  12_000,
  25_000,
  50_000,
  MAX_ROWS,
];

/** The fewest doublings of the time that a fit must cover: one more than the fit has terms in t. */
export const SHORTEST_SPAN: number = 4;

/** Local slopes can be fitted after this many periods. */
const TRANSIENT_PERIODS: number = 7;

/** How a spreading model is run. A point here is a cell with a value of the control parameter. */
export interface SpreadingRuns {
  /** The parameters that `valuesOf` sets. */
  readonly chooses: readonly string[];
  /** The values for a run of so many rows, `rowTime` apart, on a lattice of at least this side. */
  valuesOf(size: number, rows: number, rowTime: number): Values;
  /** Whether the model can run this point. The method may look a little beyond the interval. */
  admits(point: Values): boolean;
  /** The mean time from an individual's infection to its last change of state. */
  period(point: Values): number;
  /** The time between two rows, which should not be much above the period. */
  rowTime(point: Values): number;
  /** The side of the lattice for one of the first, short runs, before the spread has been measured. */
  firstSize(cell: Values, rows: number): number;
  largestSize(cell: Values): number;
  /** Whether individuals move, so that a run's cost grows with the lattice. */
  hasMobility(point: Values): boolean;
  /** A guess at θ. It only places the runs, so a wrong guess costs time and changes no fit. */
  readonly likelyTheta?: number;
  /** Whether the epidemic is likely to grow at the upper end of the interval. A wrong guess only costs time. */
  growsUpward(task: SearchTask): boolean;
  /** For the forecast of a search's cost. */
  rough(task: SearchTask): RoughSpreading;
  /** Whether empty sites stay where they are, while the same individuals are infected again and again. */
  hasFrozenDisorder?(point: Values): boolean;
  /** Refuses a cell for which the method is not meant. */
  check?(cell: Values): { key: string; cause: string } | undefined;
}

/** The times of the runs near one value of the control parameter. */
export interface Clock {
  readonly rowTime: number;
  /** The first time index that is past the transient. */
  readonly first: number;
}

/** One cell's search, with its model's runs. */
export class CellRuns {
  constructor(
    readonly task: SearchTask,
    readonly model: SpreadingRuns,
  ) {}

  pointAt(value: number): Values {
    return { ...this.task.cell, [this.task.control]: value };
  }

  /** Undefined if even the longest run would not get far enough past the transient. */
  clockAt(value: number): Clock | undefined {
    const point = this.pointAt(value);
    const rowTime = this.model.rowTime(point);
    const transient = TRANSIENT_PERIODS * this.model.period(point) * (1 - 1e-12);
    const first = DOUBLING_ROWS.findIndex((rows) => rows * rowTime >= transient);
    return first >= 0 && first + SHORTEST_SPAN < DOUBLING_ROWS.length
      ? { rowTime, first }
      : undefined;
  }

  probe(value: number, { rowTime }: Clock, timeIndex: number, size: number, blocks: number): Probe {
    const run = this.model.valuesOf(size, DOUBLING_ROWS[timeIndex], rowTime);
    return { values: { [this.task.control]: value, ...run }, blocks };
  }

  /**
   * A round value about `offset` from `centre`. It is nearer if the model cannot run that one, or
   * would need a far longer time for it.
   */
  valueNear(centre: number, offset: number): number {
    const { model } = this;
    const longest = 2 * model.period(this.pointAt(centre));
    for (let halvings = 0; halvings < 8; halvings++, offset /= 2) {
      const value = roundTo(centre + offset, Math.abs(offset) / 20);
      const point = this.pointAt(value);
      if (model.admits(point) && model.period(point) <= longest) return value;
    }
    return centre;
  }
}

/** The nearest multiple of the largest power of ten that is at most `precision`. */
export function roundTo(value: number, precision: number): number {
  if (!(precision > 0)) return value;
  const exponent = Math.floor(Math.log(precision) / Math.LN10);
  return Number(`${Math.round(value / Number(`1e${exponent}`))}e${exponent}`);
}

/** The largest power of ten that is at most `x`. */
export function decimalStep(x: number): number {
  return Number(`1e${Math.floor(Math.log(x) / Math.LN10)}`);
}

export function power(x: number, exponent: number): number {
  return Math.exp(exponent * Math.log(x));
}
