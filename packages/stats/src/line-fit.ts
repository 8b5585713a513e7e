// Unweighted least-squares fits of a straight line, and of a power law.

export interface Line {
  readonly slope: number;
  readonly intercept: number;
  /** The coefficient of determination. NaN when y is constant: there is nothing to explain. */
  readonly r2: number;
}

const NO_LINE: Line = { slope: NaN, intercept: NaN, r2: NaN };

/** Any line passes through two points, so two say nothing about the law. */
export const MIN_FIT_POINTS: number = 3;

/** The least-squares line. All NaN if there are too few points, or if any is not finite. */
export function fitLine(x: ArrayLike<number>, y: ArrayLike<number>): Line {
  const n = x.length;
  if (n < MIN_FIT_POINTS) return NO_LINE;
  // Measured from the first point, so that a constant y gives exactly zero and not rounding noise.
  let meanX = 0;
  let meanY = 0;
  for (let i = 0; i < n; i++) {
    meanX += (x[i] - x[0]) / n;
    meanY += (y[i] - y[0]) / n;
  }
  let xx = 0;
  let xy = 0;
  let yy = 0;
  for (let i = 0; i < n; i++) {
    const dx = x[i] - x[0] - meanX;
    const dy = y[i] - y[0] - meanY;
    xx += dx * dx;
    xy += dx * dy;
    yy += dy * dy;
  }
  const slope = xy / xx;
  if (!Number.isFinite(slope)) return NO_LINE;
  return {
    slope,
    intercept: y[0] + meanY - slope * (x[0] + meanX),
    r2: Math.min(1, (xy * xy) / (xx * yy)),
  };
}

/** The least-squares line of ln y on ln x. All NaN if any y is zero. */
export function fitPowerLaw(x: Float64Array, y: Float64Array): Line {
  return fitLine(logarithms(x), logarithms(y));
}

/** A loop, because `map` is several times slower, and a jackknife makes a fit for each resample. */
function logarithms(values: Float64Array): Float64Array {
  const logs = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) logs[i] = Math.log(values[i]);
  return logs;
}
