// What can be kept of one replica of a spreading experiment.
import type { KeptReplicas, KeptShape } from '@episweep/model';

/** `last` is the last row of the time course. */
export function spreadingKeptShape(last: number, areIndependent: boolean): KeptShape {
  return {
    outcomes: {
      infected: 'Number infected at the end',
      survival: '1 if anyone is infected at the end, and else 0',
    },
    course: { rows: last + 1, columns: { infected: 'Number infected' } },
    areIndependent,
    headline: 'infected',
  };
}

/** Writes down what one kept replica does. Until a row is recorded, nobody is infected in it. */
export class KeptSpreading {
  private constructor(
    private readonly outcomes: Float64Array | undefined,
    private readonly course: Float64Array | undefined,
    private readonly last: number,
  ) {
    this.record(0, 1);
  }

  /** Undefined if the replica is not kept. */
  static of(
    kept: KeptReplicas | undefined,
    replica: number,
    last: number,
  ): KeptSpreading | undefined {
    const [outcomes, course] = [kept?.outcomes(replica), kept?.course(replica)];
    return (outcomes ?? course) && new KeptSpreading(outcomes, course, last);
  }

  /** Whether the rows before the last are of any use. */
  get hasCourse(): boolean {
    return this.course !== undefined;
  }

  record(row: number, infected: number): void {
    if (this.course) this.course[row] = infected;
    if (row === this.last) this.outcomes?.set([infected, Number(infected > 0)]);
  }
}
