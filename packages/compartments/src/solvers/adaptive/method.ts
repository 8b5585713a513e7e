/**
 * A way to take one step and estimate its error. It works on the `Step` and the `Equations` that it
 * was made with.
 */
export interface Method {
  /** The estimate of the error grows with this power of the step's length. */
  readonly errorOrder: number;
  /**
   * Prepares steps from `step.start`, at which the equations have been evaluated. `continues` is true
   * if the last attempt ended there, and no rate has jumped since.
   */
  begin(continues: boolean): void;
  /**
   * Fills in the step, leaves the equations evaluated at its end, and returns its error in units of
   * the tolerance. NaN means that the step is of no use, however short it is.
   */
  attempt(): number;
}
