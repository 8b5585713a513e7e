/**
 * A model's guess at the critical point of one cell, from which the cost of its search is forecast. No
 * result depends on it.
 */
export interface RoughSpreading {
  /** The critical value of the control parameter. */
  readonly value: number;
  /** By how much the local θ at this time changes for each unit of the control parameter. */
  readonly responseAt: (time: number) => number;
  /** The root-mean-square distance of the infected from the origin. */
  readonly radiusAt: (time: number) => number;
  readonly survivalAt: (time: number) => number;
  /** Why the guess may be far off, if it may. */
  readonly doubt?: string;
}
