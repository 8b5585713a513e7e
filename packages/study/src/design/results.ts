// Keeps one column's value and noise at every point of a design, in little memory, until the last
// point has come. A point is one value for each parameter.
import type { Estimates } from '@episweep/model';
import type { SampledResults } from '@episweep/stats';

/** A point's groups of blocks are pooled into this many sources of noise. */
const SOURCES: number = 16;

export class ColumnResults {
  /** NaN for a point without a result. */
  private readonly values: Float64Array;
  private readonly shifts: Float64Array[] = [];

  constructor(
    readonly column: string,
    points: number,
  ) {
    this.values = new Float64Array(points).fill(NaN);
  }

  get hasNoise(): boolean {
    return this.shifts.length > 0;
  }

  /**
   * `noiseShifts` come from the jackknife over the point's groups of blocks. Group i of every point
   * goes into the same source, which keeps the correlation that a shared substrate gives them.
   */
  set(point: number, row: Estimates, noiseShifts: readonly Estimates[]): void {
    const moves = noiseShifts.map((shifts) => shifts[this.column]);
    const [value, groups] = [row[this.column], moves.length];
    if (groups < 2 || !Number.isFinite(value) || !moves.every(Number.isFinite)) return;
    this.values[point] = value;
    if (moves.every((move) => move === moves[0])) return;

    const mean = moves.reduce((sum, move) => sum + move, 0) / groups;
    const sources = Math.min(SOURCES, groups);
    // The shifts add up to 0, so pooling them hides this share of the variance.
    let hidden = 0;
    for (let source = 0; source < sources; source++) {
      const share = Math.ceil((groups - source) / SOURCES) / groups;
      hidden += share * share;
    }
    const scale = Math.sqrt((1 - 1 / groups) / (1 - hidden));
    moves.forEach((move, group) => {
      const shifts = (this.shifts[group % SOURCES] ??= new Float64Array(this.values.length));
      shifts[point] += scale * (move - mean);
    });
  }

  has(point: number): boolean {
    return !Number.isNaN(this.values[point]);
  }

  /** The results of some points, in the order given. */
  at(points: readonly number[]): Pick<SampledResults, 'values' | 'noiseShifts'> {
    const pick = (all: Float64Array): Float64Array => Float64Array.from(points, (i) => all[i]);
    return { values: pick(this.values), noiseShifts: this.shifts.map(pick) };
  }
}
