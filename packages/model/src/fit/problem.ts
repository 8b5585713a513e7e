// A fit of one model to one set of data, with the model's other parameters fixed.
import { Axis, Likelihood, type NoiseName, type Series } from '@episweep/stats';
import type { Values } from '../definition/parameter.js';
import type { FitData, Fittable } from './fittable.js';

/** Each free parameter's lower and upper bound. */
export type FreeParameters = Readonly<Record<string, readonly [number, number]>>;

export class FitProblem {
  readonly likelihood: Likelihood;
  /** For each observed column, the rows of the data in which it has a value. */
  readonly rows: readonly (readonly number[])[];

  constructor(
    readonly fittable: Fittable,
    readonly data: FitData,
    private readonly fixed: Values,
    noise: NoiseName,
    private readonly free: FreeParameters,
  ) {
    const rows = (this.rows = data.columns.map((column) =>
      [...column.keys()].filter((row) => column[row] !== null),
    ));
    const inRows = (columns: readonly ArrayLike<number | null>[]): Series =>
      rows.map((own, c) => {
        const values = new Float64Array(own.length);
        for (let i = 0; i < own.length; i++) values[i] = columns[c][own[i]] as number;
        return values;
      });
    const axes = Object.values(free).map(([low, high]) => new Axis(low, high));
    this.likelihood = new Likelihood(noise, inRows(data.columns), axes, (values) => {
      const means = fittable.predict(this.pointAt(values), data);
      return means && inRows(means);
    });
  }

  /** The point with these values of the free parameters. */
  pointAt(values: ArrayLike<number>): Values {
    const point = { ...this.fixed };
    Object.keys(this.free).forEach((name, j) => (point[name] = values[j]));
    return point;
  }
}
