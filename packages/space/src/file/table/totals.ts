// A row and a column of totals in a square matrix, which would be read as a node with a link to every other.

/** As spreadsheets, R's addmargins and pandas' crosstab call them. */
const TOTAL_LABEL: RegExp = /^((grand|row|col(umn)?)[ ._]?)?(totals?|sums?|all|soma|degree|Σ)$/i;

/** Entries and totals are rounded apart, so they may differ by this share. */
const ROUNDING_SHARE: number = 0.005;

/** In a smaller matrix, weights add up by chance. */
const FEWEST_ROWS: number = 5;

export interface Margin {
  /** The place of its row and of its column: the first or the last. */
  readonly index: number;
  readonly hasTotalLabel: boolean;
  /** Each of its entries is the sum of the others in that row or column. */
  readonly addsUp: boolean;
  /** Where its row and column meet stands the sum of all entries. */
  readonly hasGrandTotal: boolean;
}

/** Sums a matrix's entries as they are read. */
export class Totals {
  /** For the rows and then the columns: the sum of each, its first entry, and its last. */
  private readonly sums: Float64Array;
  private readonly firsts: Float64Array;
  private readonly lasts: Float64Array;
  private lowest: number = Infinity;
  private highest: number = -Infinity;

  constructor(private readonly size: number) {
    [this.sums, this.firsts, this.lasts] = [0, 1, 2].map(() => new Float64Array(2 * size));
  }

  /** Takes an entry that is not 0. */
  add(row: number, column: number, value: number): void {
    const { size } = this;
    this.sums[row] += value;
    this.sums[size + column] += value;
    if (column === 0) this.firsts[row] = value;
    if (row === 0) this.firsts[size + column] = value;
    if (column === size - 1) this.lasts[row] = value;
    if (row === size - 1) this.lasts[size + column] = value;
    if (value < this.lowest) this.lowest = value;
    if (value > this.highest) this.highest = value;
  }

  /** The row and column that their label or their entries show to be totals, if there are any. */
  margin(labels: readonly string[] | undefined): Margin | undefined {
    const { size, sums } = this;
    // A hub whose neighbours are linked in pairs adds up too, but all its entries are alike.
    if (this.lowest === this.highest && !labels?.some((label) => TOTAL_LABEL.test(label)))
      return undefined;
    return [size - 1, 0]
      .map((index): Margin => {
        const entries = index === 0 ? this.firsts : this.lasts;
        // A sum includes the total itself, so it is twice a true total.
        const isSum = (at: number): boolean =>
          Math.abs(sums[at] - 2 * entries[at]) <= ROUNDING_SHARE * Math.abs(entries[at]);
        return {
          index,
          hasTotalLabel: TOTAL_LABEL.test(labels?.[index] ?? ''),
          addsUp: sums.every((_, at) => at % size === index || isSum(at)),
          hasGrandTotal: entries[index] !== 0 && isSum(index),
        };
      })
      .find(({ hasTotalLabel, addsUp }) => hasTotalLabel || (addsUp && size >= FEWEST_ROWS));
  }
}

/** The ends of the links that remain without a node, whose later nodes move up by one. */
export function withoutNode(ends: Int32Array, node: number): Int32Array {
  return ends
    .filter((end, at) => end !== node && ends[at ^ 1] !== node)
    .map((end) => end - Number(end > node));
}
