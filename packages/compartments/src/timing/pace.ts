/** What a solver needs of its schedule. */
export interface Pace {
  readonly duration: number;
  /** Its longest step. */
  readonly dt: number;
  /** How far a rate may bend between two stops, as a share of its range. */
  readonly bend: number;
  /** It looks at the rates only at whole steps, as a map does, and so cannot stop. */
  readonly isDiscrete: boolean;
}

/** Times that are closer to t than this are one time. */
export const grainAt = (t: number, { dt, duration }: Pick<Pace, 'dt' | 'duration'>): number =>
  1e-12 * Math.max(t, Math.min(dt, duration));

/** Whether a time is a whole number of steps, allowing for rounding. */
export const isWholeStep = (t: number, dt: number): boolean =>
  Math.abs(t - Math.round(t / dt) * dt) <= 1e-12 * t;
