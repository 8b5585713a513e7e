/** What the search for jumps and pulses must know about how a solver steps. */
export interface Stepping {
  readonly duration: number;
  /** The solver's longest step. */
  readonly dt: number;
  /**
   * How far a rate may deviate from a straight line within a step, as a share of the rate's range.
   */
  readonly maxDeviation: number;
  /**
   * True if the solver evaluates the rates only at whole steps, as `map` does, and so cannot stop
   * between them.
   */
  readonly isDiscrete: boolean;
}

/** The resolution of time near t. Times that are closer together than this count as the same. */
export const resolutionAt = (
  t: number,
  { dt, duration }: Pick<Stepping, 'dt' | 'duration'>,
): number => 1e-12 * Math.max(t, Math.min(dt, duration));

/** Whether a time is a whole number of steps, allowing for rounding. */
export const isWholeStep = (t: number, dt: number): boolean =>
  Math.abs(t - Math.round(t / dt) * dt) <= 1e-12 * t;
