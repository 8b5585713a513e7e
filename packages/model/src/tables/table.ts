// The rows and columns of result tables, as they pass from a study to a file, and from a file to a page.
import type { Values } from '../definition/parameter.js';
import type { Estimates, Rows } from './rows.js';

export type ColumnType = 'integer' | 'real' | 'text' | 'boolean';

export interface TableColumn {
  readonly name: string;
  readonly type: ColumnType;
  readonly description: string;
}

/** NaN and null both stand for a missing value. */
export type TableValue = number | string | boolean | null;

/**
 * Rows to add to a table. A single value in place of a column stands for that value in every row.
 */
export interface TableRows {
  readonly table: string;
  readonly length: number;
  readonly columns: Readonly<Record<string, TableValue | Rows[string]>>;
  /** More columns, each with one value. */
  readonly fixed?: Readonly<Record<string, TableValue>>;
  /**
   * Given with a single row that a scaling fit may use, so that the fit can tell which rows are
   * correlated.
   */
  readonly noise?: Noise;
}

/** Where a row's noise comes from. */
export interface Noise {
  /** The point on whose substrate, such as a network, the row was measured. */
  readonly point: Values;
  /** How far each source of noise moves the row's estimates. */
  readonly noiseShifts?: readonly Estimates[];
}

/** Consecutive rows of a table. */
export interface Slice {
  readonly length: number;
  valueAt(row: number, column: number): TableValue;
}

/** A table to read, in slices of rows. */
export interface TableSource {
  readonly columns: readonly TableColumn[];
  slices(): AsyncIterable<Slice> | Iterable<Slice>;
  close(): Promise<void>;
}
