/** What decides the resolution of time. */
export interface TimeScale {
  readonly duration: number;
  /** The solver's longest step. */
  readonly dt: number;
  readonly solver?: string;
}

/** What the search for jumps and pulses must know about how a solver steps. */
export interface Stepping extends TimeScale {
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

/**
 * Earlier times than this are resolved as finely as this one. The longest step of `stiff` says nothing of
 * how fast its run starts.
 */
export const timeUnitOf = ({ dt, duration, solver }: TimeScale): number =>
  Math.min(dt, duration, solver === 'stiff' ? 1 : Infinity);

/** The resolution of time near t. Times that are closer together than this count as the same. */
export const resolutionAt = (t: number, scale: TimeScale): number =>
  1e-12 * Math.max(t, timeUnitOf(scale));

/** Whether a time is a whole number of steps, allowing for rounding. */
export const isWholeStep = (t: number, dt: number): boolean =>
  Math.abs(t - Math.round(t / dt) * dt) <= 1e-12 * t;
