// The data of finite-size scaling: a quantity y, measured at several values of a control parameter x
// in systems of several sizes.

export interface Observation {
  readonly size: number;
  readonly x: number;
  readonly y: number;
  /** The standard error of y. It may be 0, as where a probability has saturated. */
  readonly error: number;
  /** The degrees of freedom of that error: one less than the groups whose scatter gave it. */
  readonly freedom: number;
  /** Given if the error is correlated with those of other observations. */
  readonly shared?: SharedNoise;
}

export interface SharedNoise {
  /** Observations with the same name have the same sources of noise. */
  readonly name: string;
  /** How far each independent source moves y. Their squares add up to the square of the error. */
  readonly shifts: readonly number[];
}

/** The observations of one size, in rising order of x. */
export type Curve = readonly Observation[];

/** The law y = size^exponent · F((x − critical) · size^inverseNu), whatever the function F. */
export interface ScalingForm {
  readonly critical: number;
  readonly inverseNu: number;
  readonly exponent: number;
}

/** Noise alone gives a curve of 30 values a range of about 4 errors. */
const LEAST_RANGE_IN_ERRORS: number = 6;

/** Sorts observations into curves, from the smallest size up. */
export function curvesOf(observations: readonly Observation[]): Curve[] {
  const sorted = observations.toSorted((a, b) => a.size - b.size || a.x - b.x);
  return [...groupBy(sorted, ({ size }) => size).values()];
}

export function groupBy<Item, Key>(
  items: readonly Item[],
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** `Math.pow` is avoided, because its last bit differs between Node versions. */
export function power(base: number, exponent: number): number {
  return Math.exp(exponent * Math.log(base));
}

/** The argument of the scaling function. */
export function scaledX({ size, x }: Observation, { critical, inverseNu }: ScalingForm): number {
  return (x - critical) * power(size, inverseNu);
}

/** The least and the greatest of some numbers. */
export function extent(values: readonly number[]): [number, number] {
  return [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
}

export function rangeOf(values: readonly number[]): number {
  const [low, high] = extent(values);
  return high - low;
}

/** Whether a curve changes by more than its noise. */
export function varies(curve: Curve): boolean {
  const usualError = rootMeanSquare(curve.map(({ error }) => error));
  return rangeOf(curve.map(({ y }) => y)) > LEAST_RANGE_IN_ERRORS * usualError;
}

export function inQuadrature(a: number, b: number): number {
  return Math.sqrt(a * a + b * b);
}

export function rootMeanSquare(values: readonly number[]): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
}

/** A curve's value at x, on the straight line between its observations. NaN beyond its ends. */
export function valueAt(curve: Curve, x: number, column: 'y' | 'error' = 'y'): number {
  let [low, high] = [0, curve.length - 1];
  if (!(x >= curve[low].x && x <= curve[high].x)) return NaN;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (curve[middle].x > x) high = middle;
    else low = middle;
  }
  const share = (x - curve[low].x) / (curve[high].x - curve[low].x);
  return curve[low][column] + share * (curve[high][column] - curve[low][column]);
}
