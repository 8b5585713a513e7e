// What can be kept of one quasi-stationary run: its own density, and samples of the number infected,
// whose histogram is the quasi-stationary distribution.
import type { KeptReplicas, KeptShape, Tally } from '@episweep/model';
import { STRETCHES } from './sampling.js';

/** A run stops to store its configuration at most about this often during its average. */
const MOST_SAMPLES: number = 32_768;

/** `periods` is the time of the average, in infectious periods. A run stops about once in each. */
export function stationaryKeptShape(periods: number): KeptShape {
  const count = Math.min(MOST_SAMPLES, STRETCHES * Math.ceil(periods / STRETCHES) || STRETCHES);
  return {
    outcomes: { density: "The run's own mean share of infected" },
    samples: { of: 'infected', count },
    areIndependent: true,
  };
}

/**
 * Samples a run where it stops anyway, to store its configuration. The times of those stops do not
 * depend on the present state, so each state is met in proportion to the time that is spent in it.
 */
export class RunSamples {
  /** The number infected at the last stop in each of some equal times. Empty if the run is not kept. */
  readonly values: Float64Array;

  constructor(
    private readonly kept: KeptReplicas | undefined,
    private readonly window: { readonly relax: number; readonly average: number },
  ) {
    this.values = kept?.samples(0)?.fill(NaN) ?? new Float64Array(0);
  }

  add(time: number, infected: number): void {
    const { values, window } = this;
    const place = Math.floor(((time - window.relax) / window.average) * values.length);
    if (place >= 0 && place < values.length) values[place] = infected;
  }

  /**
   * Takes over the samples of a saved run. Returns false if they are wanted and that run took none,
   * so that it must start again.
   */
  resume(saved: Float64Array): boolean {
    if (saved.length === this.values.length) this.values.set(saved);
    return saved.length === this.values.length || this.values.length === 0;
  }

  /** Keeps the outcome of the finished run, and returns its tally. */
  finish(tally: Tally): Tally {
    const total = (sums: Float64Array): number => sums.reduce((sum, value) => sum + value, 0);
    this.kept?.outcomes(0)?.fill(total(tally.infected) / total(tally.nodes));
    return tally;
  }
}
