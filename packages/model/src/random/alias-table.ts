// Walker's alias method (1977) draws one of n outcomes in constant time: pick a column i uniformly, keep
// i with probability `shares[i]`, and otherwise take `aliases[i]`.
//
// A table is built by topping up each column that holds less than 1 from one that holds more. Any order
// of doing so gives the right probabilities, but each turns the same random numbers into other outcomes.
// So a model that changes its order must raise its version.

/** Builds alias tables of up to `capacity` columns, one after another in the same memory. */
export class AliasTable {
  /** Before a build, set these to n times each outcome's probability. After it, they are as above. */
  readonly shares: Float64Array;
  readonly aliases: Int32Array;
  /** The columns that are still to be filled. */
  private readonly pending: Int32Array;

  constructor(capacity: number) {
    this.shares = new Float64Array(capacity);
    this.aliases = new Int32Array(capacity);
    this.pending = new Int32Array(capacity);
  }

  /** Vose's order (1991), which takes a time proportional to the number of columns. */
  buildInLinearTime(columns: number): void {
    const { shares, aliases, pending } = this;
    // Two stacks: the columns below 1 grow from the front, and the others from the back.
    let small = 0;
    let large = columns;
    for (let i = 0; i < columns; i++) pending[shares[i] < 1 ? small++ : --large] = i;
    while (small > 0 && large < columns) {
      const donor = pending[large];
      this.topUp(pending[--small], donor);
      if (shares[donor] < 1) pending[small++] = pending[large++];
    }
    // What is left differs from 1 only by rounding.
    while (small > 0 || large < columns) {
      const column = pending[small > 0 ? --small : large++];
      shares[column] = 1;
      aliases[column] = column;
    }
  }

  /** Always tops up the smallest column from the largest. It sorts at each turn, so it suits small tables. */
  buildSmallestFirst(columns: number): void {
    const { shares, aliases, pending } = this;
    for (let i = 0; i < columns; i++) pending[i] = i;
    for (let left = columns; left > 1; left--) {
      pending.subarray(0, left).sort((a, b) => shares[b] - shares[a] || a - b);
      this.topUp(pending[left - 1], pending[0]);
    }
    aliases[pending[0]] = pending[0];
  }

  private topUp(column: number, donor: number): void {
    this.aliases[column] = donor;
    this.shares[donor] -= 1 - this.shares[column];
  }
}
