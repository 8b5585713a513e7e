// Adds what one replica of a spreading experiment does to its block's tally.
import { type KeptSpreading, type SpreadingTally, spreadRows } from '@episweep/experiments';
import type { Lattice } from '@episweep/space';
import type { Epidemic } from '../engine/epidemic.js';

/** What is watched of an engine. */
export type Outbreak = Pick<Epidemic, 'infected' | 'visitInfected'>;

export class Watch {
  /** By row: its place among the rows at which the spread is measured, or −1. */
  static spreadPlaces(lastRow: number): Int32Array {
    const places = new Int32Array(lastRow + 1).fill(-1);
    spreadRows(lastRow).forEach((row, place) => (places[row] = place));
    return places;
  }

  /** Set if the present replica is kept. */
  private kept: KeptSpreading | undefined;
  private origin: number = 0;
  private hasWrapped: boolean = false;
  private squares: number = 0.5;

  constructor(
    private readonly epidemic: Outbreak,
    private readonly lattice: Lattice | undefined,
    private readonly tally: SpreadingTally,
    private readonly spreadPlaces: Int32Array,
  ) {}

  /** A replica starts on the node `origin`. */
  begin(origin: number, kept: KeptSpreading | undefined): void {
    [this.origin, this.hasWrapped, this.kept] = [origin, false, kept];
  }

  /** Adds the epidemic as it now is to a row. Returns whether anyone is still infected. */
  record(row: number): boolean {
    const { tally, epidemic } = this;
    const { infected } = epidemic;
    if (infected === 0) return false;
    tally.infected[row] += infected;
    tally.alive[row]++;
    this.kept?.record(row, infected);
    if (this.lattice && this.spreadPlaces[row] >= 0) {
      this.squares = 0;
      epidemic.visitInfected(this.addSquare);
      tally.squares[this.spreadPlaces[row]] += this.squares;
    }
    return true;
  }

  private readonly addSquare = (node: number): void => {
    this.squares += (this.lattice as Lattice).squareDistance(this.origin, node);
    this.checkWrap(node);
  };

  /** On a lattice, it must be told of each node on which someone is infected. */
  checkWrap(node: number): void {
    if (this.hasWrapped || !(this.lattice as Lattice).areOpposite(this.origin, node)) return;
    this.hasWrapped = true;
    this.tally.wrapped[0]++;
  }
}
