// The figures that a model can ask the report to draw.

/** What a model wants plotted, as data. The report adds error bars, and menus for the other parameters. */
export type Figure = Curves | HeatMap;

interface AnyFigure {
  readonly title: string;
  readonly caption?: string;
  /** A figure whose table has no rows is left out. */
  readonly table: string;
  /** A column or a parameter. If it is left out, the reader chooses among the swept parameters. */
  readonly x?: string;
}

/** Columns of a table, plotted against `x`. */
export interface Curves extends AnyFigure {
  readonly kind: 'curves';
  /** Columns to choose among, or to draw `together`. */
  readonly y: readonly string[];
  readonly together?: boolean;
  /** The parameter, or a column such as a node's name, that gets a curve for each of its values, unless the reader chooses another. */
  readonly by?: string;
  /** Columns drawn as broken lines, such as theories. With `together`, there is one for each of `y`, drawn wide and pale. */
  readonly beside?: readonly string[];
  readonly log?: 'x' | 'y' | 'xy';
  /** `path` joins the rows in their own order, and `dots` joins none. */
  readonly style?: 'path' | 'dots';
  /** Plots the local slope of ln y on ln x, in place of y. */
  readonly slope?: boolean;
  /** Adds the power law whose exponent is in this column of `points`, over a window of x. */
  readonly fit?: { readonly exponent: string; readonly from: number; readonly to?: number };
  /** Marks the places that another table lists for the same point. */
  readonly marks?: { readonly table: string; readonly x: string; readonly y: string };
}

/** A column of a table, shown as a colour over `x` and `y`. */
export interface HeatMap extends AnyFigure {
  readonly kind: 'map';
  readonly y?: string;
  /** Columns to choose among. */
  readonly value: readonly string[];
  /** A column whose values are chosen from a menu, as the time of a field is. */
  readonly frame?: string;
  /** Names for the values 0, 1, 2 and so on. An empty name is left out of the legend. */
  readonly labels?: readonly string[];
}
