// The noise of correlated observations, and the weights that a fit gives them.
//
// A covariance matrix that was measured from a few groups cannot be inverted safely. So the weights
// undo only its leading modes, which are well measured. No error assumes that the weights are right:
// each follows the measured noise through the fit.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { dot } from '../least-squares.js';
import { curvesOf, groupBy, type Observation, power, rootMeanSquare } from './observation.js';

/** The weights undo one mode of the noise for so many groups that measured it. */
const GROUPS_PER_MODE: number = 16;

/** No mode counts as having less than this share of the variance of the first. */
const WEAKEST_MODE: number = 0.01;

/**
 * A saturated probability has an error of 0, and must not weigh without limit. So no error counts as
 * less than these shares of the usual error of its curve, and of all curves.
 */
const LEAST_SHARE_OF_CURVE: number = 0.3;
const LEAST_SHARE_OF_ALL: number = 0.05;

/**
 * An error with fewer degrees of freedom is too often small by chance, and would get too much
 * weight. Its weight comes from the errors of this many neighbours on each side.
 */
const STEADY_FREEDOM: number = 30;
const NEIGHBOURS: number = 2;

/** A direction that holds less than this share of an observation's error is left out. */
const NEGLIGIBLE_SHARE: number = 0.003;

/** Observations that are correlated with each other, and with no others. */
interface NoiseSet {
  /** Their places in the list of observations. */
  readonly members: readonly number[];
  readonly freedom: number;
  /** For each independent source of noise, how far it moves each member once weighted. */
  readonly sources: readonly Float64Array[];
  /** The leading modes, as unit vectors, and the share of each that the weights take away. */
  readonly modes: readonly { readonly direction: Float64Array; readonly removed: number }[];
  /** The weight of what is left. */
  readonly weight: number;
}

/** A variance, and the sum that gives its degrees of freedom by Welch and Satterthwaite's rule. */
export interface Variance {
  readonly variance: number;
  readonly squaresOverFreedom: number;
}

/** The weights of some observations, and their noise once they are weighted. */
export class WeightedNoise {
  private readonly scales: number[];
  private readonly sets: NoiseSet[];

  /** The errors of different sizes are compared after division by size^`exponent`. */
  constructor(observations: readonly Observation[], exponent: number) {
    this.scales = steadyErrors(observations, exponent);
    const places = observations.map((_, i) => i);
    const sets = groupBy(places, (i) => observations[i].shared?.name ?? i);
    this.sets = Array.from(sets.values(), (members) =>
      noiseSet(
        members,
        members.reduce((least, i) => Math.min(least, observations[i].freedom), Infinity),
        members.map((i) => {
          const { shared, error } = observations[i];
          return Float64Array.from(shared?.shifts ?? [error], (shift) => shift / this.scales[i]);
        }),
      ),
    );
  }

  /** Weights a column in place. It has one number for each observation. */
  weigh(column: Float64Array): Float64Array {
    for (let i = 0; i < column.length; i++) column[i] /= this.scales[i];
    for (const { members, modes, weight } of this.sets) {
      for (const { direction, removed } of modes)
        addTo(column, members, direction, -removed * along(column, members, direction));
      if (weight !== 1) for (const i of members) column[i] *= weight;
    }
    return column;
  }

  /** The variance of a sum of the weighted observations, each times its number in `influence`. */
  varianceOf(influence: Float64Array): Variance {
    let [variance, squaresOverFreedom] = [0, 0];
    for (const { members, sources, freedom } of this.sets) {
      let own = 0;
      for (const source of sources) {
        const shift = along(influence, members, source);
        own += shift * shift;
      }
      variance += own;
      squaresOverFreedom += (own * own) / freedom;
    }
    return { variance, squaresOverFreedom };
  }

  /** The covariance matrix of the weighted observations, times a column. */
  covarianceTimes(column: Float64Array): Float64Array {
    const product = new Float64Array(column.length);
    for (const { members, sources } of this.sets)
      for (const source of sources) addTo(product, members, source, along(column, members, source));
    return product;
  }

  /** The traces of that matrix and of its square, and the mean degrees of freedom of its entries. */
  traces(): { ofMatrix: number; ofSquare: number; freedom: number } {
    let [ofMatrix, ofSquare, overFreedom] = [0, 0, 0];
    for (const { sources, freedom } of this.sets) {
      for (const one of sources) {
        ofMatrix += dot(one, one);
        overFreedom += dot(one, one) / freedom;
        for (const other of sources) {
          const product = dot(one, other);
          ofSquare += product * product;
        }
      }
    }
    return { ofMatrix, ofSquare, freedom: ofMatrix / overFreedom };
  }
}

/**
 * The standard error from a variance that was itself measured. It is widened so that two errors
 * hold 95%, as Student's t demands; the series is good to 5% from one degree of freedom up.
 */
export function widenedError({ variance, squaresOverFreedom }: Variance): number {
  const overFreedom = squaresOverFreedom / (variance * variance) || 0;
  return Math.sqrt(variance) * (1 + overFreedom * (1.25 + overFreedom * (1.5 + 3 * overFreedom)));
}

/** The error by which each observation is weighted. */
function steadyErrors(observations: readonly Observation[], exponent: number): number[] {
  const usual = rootMeanSquare(
    observations.map(({ size, error }) => error / power(size, exponent)),
  );
  const steady = new Map<Observation, number>();
  for (const curve of curvesOf(observations)) {
    const errors = curve.map(({ error }) => error);
    const least = Math.max(
      LEAST_SHARE_OF_CURVE * rootMeanSquare(errors),
      LEAST_SHARE_OF_ALL * usual * power(curve[0].size, exponent),
    );
    curve.forEach((observation, i) => {
      const { error, freedom } = observation;
      const nearby = [
        ...errors.slice(Math.max(0, i - NEIGHBOURS), i),
        ...errors.slice(i + 1, i + 1 + NEIGHBOURS),
      ];
      const isSteady = freedom >= STEADY_FREEDOM || nearby.length === 0;
      const own = isSteady ? error : Math.max(rootMeanSquare(nearby), error / 2);
      steady.set(observation, Math.max(least, own) || 1);
    });
  }
  return observations.map((observation) => steady.get(observation) ?? NaN);
}

/** `shifts` has a row for each member, in units of the error by which it is weighted. */
function noiseSet(members: number[], freedom: number, shifts: Float64Array[]): NoiseSet {
  const sources = fewerSources(shifts);
  if (members.length === 1 || sources.length === 0)
    return { members, freedom, sources, modes: [], weight: 1 };

  const overlaps = new Matrix(sources.map((one) => sources.map((other) => dot(one, other))));
  const eigen = new EigenvalueDecomposition(overlaps, { assumeSymmetric: true });
  const ranked = eigen.realEigenvalues
    .map((variance, k) => ({ variance, mixture: eigen.eigenvectorMatrix.getColumn(k) }))
    .reverse()
    .map(({ variance, mixture }) => ({
      variance,
      mode: sources[0].map((_, i) => mixture.reduce((sum, x, j) => sum + x * sources[j][i], 0)),
    }));
  const level = Math.max(
    ranked.at(Math.floor((freedom + 1) / GROUPS_PER_MODE))?.variance ?? 0,
    WEAKEST_MODE * Math.max(1, ranked[0].variance),
  );
  const modes = ranked
    .filter(({ variance }) => variance > level)
    .map(({ variance, mode }) => ({
      direction: mode.map((x) => x / Math.sqrt(variance)),
      removed: 1 - Math.sqrt(level / variance),
    }));
  // The weights were made from the same groups as the noise, and so hide one group's worth of it
  // for each mode (Hartlap, Simon and Schneider, 2007).
  const hidden = Math.sqrt(1 - modes.length / freedom);
  return {
    members,
    freedom,
    sources: ranked.map(({ variance, mode }) =>
      mode.map((x) => x / Math.sqrt(Math.max(level, variance)) / hidden),
    ),
    modes,
    weight: 1 / Math.sqrt(level),
  };
}

/**
 * As few sources as give the same covariance, by Gram and Schmidt's method with the longest row
 * first. The noise of a smooth curve needs only a handful.
 */
function fewerSources(shifts: Float64Array[]): Float64Array[] {
  const length = shifts.reduce((most, row) => Math.max(most, row.length), 0);
  const rows = shifts.map((row) => Float64Array.from({ length }, (_, k) => row[k] ?? 0));
  const sources: Float64Array[] = [];
  for (;;) {
    const norms = rows.map((row) => Math.sqrt(dot(row, row)));
    const longest = norms.reduce((best, norm, i) => (norm > norms[best] ? i : best), 0);
    if (!(norms[longest] > NEGLIGIBLE_SHARE)) return sources;
    const direction = rows[longest].map((x) => x / norms[longest]);
    const source = Float64Array.from(rows, (row) => dot(row, direction));
    rows.forEach((row, i) => {
      for (let k = 0; k < length; k++) row[k] -= source[i] * direction[k];
    });
    sources.push(source);
  }
}

/** The scalar product of a vector with some members of a column. */
function along(column: Float64Array, members: readonly number[], vector: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < members.length; i++) sum += column[members[i]] * vector[i];
  return sum;
}

function addTo(
  column: Float64Array,
  members: readonly number[],
  vector: Float64Array,
  factor: number,
): void {
  for (let i = 0; i < members.length; i++) column[members[i]] += factor * vector[i];
}
