// The data that is embedded in a page for its figures, and small functions for reading it.
import type { DesignSpec } from '@episweep/campaign';
import type { TableValue, Curves, HeatMap, Values } from '@episweep/model';

/**
 * A result table as a page holds it. A point is one value for each parameter of the model. The rows
 * of one point are a group, whose parameters are kept once.
 */
export interface PageTable {
  /** The table's name, such as `points` or `series`. */
  readonly table: string;
  /** The parameters that differ between groups, with a value for each group. */
  readonly keys: readonly PageColumn[];
  /** The index of each group's first row, followed by the total number of rows. */
  readonly starts: readonly number[];
  readonly columns: readonly PageColumn[];
  /** What was left out to keep the page small. */
  readonly note?: string;
}

export interface PageColumn {
  readonly name: string;
  readonly description: string;
  readonly values: readonly TableValue[];
}

/**
 * A model's figure, or one that the report adds. With `isScalingFit`, it also draws the law
 * that the campaign's `analysis.scaling` fitted, which is in the result table named `scaling`.
 */
export type PageFigure = (Curves & { readonly isScalingFit?: boolean }) | HeatMap;

/** A figure of a design or of a precision study. `y` names the columns that it reads. */
export type StudyFigure = Pick<Curves, 'title' | 'caption' | 'table' | 'y'> &
  (
    | { readonly kind: 'indices' }
    | { readonly kind: 'precision'; readonly tolerance: number | string }
    | {
        readonly kind: 'scatter';
        readonly ranges: DesignSpec['ranges'];
        /** The parameters that the campaign gives values to, as opposed to those that follow from others. */
        readonly listed: readonly string[];
      }
  );

/** A figure of single replicas. It shows one of the quantities `names`, at first one that is `preferred`. */
export interface KeptFigure {
  readonly kind: 'runs' | 'bins';
  readonly title: string;
  readonly caption?: string;
  readonly table: string;
  readonly names: readonly string[];
  readonly preferred: readonly string[];
  /** The point that is shown until the reader chooses another. */
  readonly point?: Values;
  /** The quantity whose shares are of a long run's time, and not of the replicas. */
  readonly stationary?: string;
}

/** A figure of a fit. It shows one of `names`, which are columns of the data or parameters. */
export interface FitFigure {
  readonly kind: 'fit' | 'residuals' | 'profile';
  readonly title: string;
  readonly caption?: string;
  readonly table: string;
  readonly names: readonly string[];
}

/** All that the report's script is given. */
export interface PageData {
  readonly figures: readonly (PageFigure | StudyFigure | KeptFigure | FitFigure)[];
  readonly pageTables: readonly PageTable[];
  /** The parameter whose critical value is sought, if the model has a transition. */
  readonly control?: string;
  /** The parameters to which the campaign gives more than one value. */
  readonly swept: readonly string[];
}

export function columnNamed(
  list: readonly PageColumn[],
  name: string | undefined,
): PageColumn | undefined {
  return list.find((column) => column.name === name);
}

/** A column's description, as a sentence for a caption. */
export function columnCaption({ columns }: PageTable, name: string): string | undefined {
  const { description = name } = columnNamed(columns, name) ?? {};
  if (description === name) return undefined;
  return description.split(' ').includes(name) ? `${description}.` : `${name}: ${description}.`;
}

/** At most `most` of some items, evenly spaced, with the first and the last. */
export function evenlySpaced<T>(items: readonly T[], most: number): T[] {
  if (items.length <= most) return [...items];
  return Array.from(
    { length: most },
    (_, i) => items[Math.round((i * (items.length - 1)) / Math.max(1, most - 1))],
  );
}

/** Each value once. Numbers are put in rising order, and texts keep their order. */
export function sortedDistinct(values: Iterable<TableValue>): TableValue[] {
  return [...new Set(values)].sort((a, b) =>
    typeof a === 'number' && typeof b === 'number' ? a - b : 0,
  );
}
