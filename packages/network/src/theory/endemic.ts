// The endemic state of SIS with diffusion by mean-field theory, found by Newton's method.
//
// A theory has an unknown ρ for each node, or for each degree: the probability of being infected. It obeys
//
//   dρ/dt = −(1 + d)·ρ + (1 − ρ)·gain + d·ρ·blocked,
//
// where `gain` is the rate at which infection arrives from the neighbours, by contagion or by a swap, and
// `blocked` is the probability that a swap meets an infected neighbour, and so changes nothing.
import { addMultiple, dot } from './perron.js';

export interface MeanField {
  /** The share of the nodes that each unknown stands for. */
  readonly shares: Float64Array;
  /** Gives `gain` and `blocked`, which are linear in ρ. */
  couple(rho: Float64Array, gain: Float64Array, blocked: Float64Array): void;
}

/**
 * Newton's method ends once the equations hold to this share of the largest ρ, or every ρ is below `EXTINCT`.
 * Any closer, a component of the graph that is exactly at its threshold would leave only rounding noise to solve for.
 */
const PRECISION: number = 1e-12;
const EXTINCT: number = 1e-11;
const MOST_STEPS: number = 200;

/** One step divides no ρ by more than this, so that the error of a step cannot put out a weak epidemic. */
const STEEPEST_FALL: number = 8;

/** Each step's linear equations are solved to this share of their first residual. */
const STEP_PRECISION: number = 1e-5;

/** Only a graph like a long chain, very near its threshold, needs more. */
const MOST_ITERATIONS: number = 5000;

/** A cosine below this is rounding noise. */
const BREAKDOWN: number = 1e-12;

/** The mean of ρ in the state that is reached from all nodes infected, or NaN if that is not found. */
export function endemicDensity(theory: MeanField, d: number): number {
  const vector = (): Float64Array => new Float64Array(theory.shares.length);
  const [rho, decay, change, gain, blocked] = Array.from({ length: 5 }, vector);
  const solver = new LinearSolver(vector);
  // The negative of the Jacobian, with each row divided by its rate of decay.
  const apply = (x: Float64Array, result: Float64Array): void => {
    theory.couple(x, gain, blocked);
    for (let i = 0; i < x.length; i++)
      result[i] = x[i] - ((1 - rho[i]) * gain[i] + d * rho[i] * blocked[i]) / decay[i];
  };
  rho.fill(1);
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    theory.couple(rho, gain, blocked);
    let [largest, imbalance] = [0, 0];
    for (let i = 0; i < rho.length; i++) {
      decay[i] = 1 + d * (1 - blocked[i]) + gain[i];
      change[i] = gain[i] / decay[i] - rho[i];
      largest = Math.max(largest, rho[i]);
      imbalance = Math.max(imbalance, Math.abs(change[i]));
    }
    if (Number.isNaN(imbalance)) break;
    if (largest < EXTINCT) return 0;
    if (imbalance <= PRECISION * largest) return dot(rho, theory.shares);
    const step = solver.solve(apply, change);
    for (let i = 0; i < rho.length; i++)
      rho[i] = Math.min(1, Math.max(rho[i] / STEEPEST_FALL, rho[i] + step[i]));
  }
  return NaN;
}

/** BiCGSTAB (van der Vorst, 1992), which needs only the products of the matrix with vectors. */
class LinearSolver {
  private readonly vectors: readonly Float64Array[];

  constructor(vector: () => Float64Array) {
    this.vectors = Array.from({ length: 6 }, vector);
  }

  /** The x whose product with the matrix is `right`. It is all NaN if none is found. */
  solve(apply: (x: Float64Array, result: Float64Array) => void, right: Float64Array): Float64Array {
    const [x, residual, shadow, direction, image, residualImage] = this.vectors;
    const enough = STEP_PRECISION * STEP_PRECISION * dot(right, right);
    x.fill(0);
    residual.set(right);
    let overlap = 0;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const size = dot(residual, residual);
      if (size <= enough) return x;
      // The method breaks down where the residual has turned away from its shadow, and then starts anew.
      if (!(Math.abs(overlap) > BREAKDOWN * Math.sqrt(size * dot(shadow, shadow)))) {
        shadow.set(residual);
        direction.set(residual);
        overlap = size;
      }
      apply(direction, image);
      const alpha = overlap / dot(shadow, image);
      addMultiple(x, alpha, direction);
      addMultiple(residual, -alpha, image);
      if (dot(residual, residual) <= enough) return x;
      apply(residual, residualImage);
      const omega = dot(residualImage, residual) / dot(residualImage, residualImage);
      if (!Number.isFinite(omega)) break;
      addMultiple(x, omega, residual);
      addMultiple(residual, -omega, residualImage);
      const beta = alpha / omega / overlap;
      overlap = dot(shadow, residual);
      for (let i = 0; i < x.length; i++)
        direction[i] = residual[i] + beta * overlap * (direction[i] - omega * image[i]);
    }
    return x.fill(NaN);
  }
}
