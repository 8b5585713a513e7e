// Curves with a known scaling law, known corrections and noise, for the tests and the benchmark of a
// collapse. Each law has its critical value at x = 0.5.
import { type Curve, power } from '../src/collapse/observation.js';

export interface Law {
  readonly inverseNu: number;
  readonly exponent: number;
  y(x: number, size: number): number;
  /** The standard error of y, for noise of strength 1. */
  error(y: number): number;
}

export interface MadeUpGrid {
  readonly law: Law;
  readonly sizes: readonly number[];
  /** The first and the last value of x, and their number. */
  readonly values: readonly [number, number, number];
  /** 0.002 if left out. */
  readonly noise?: number;
  /** The groups whose scatter gives the errors. 32 if left out. */
  readonly groups?: number;
  /** The values of one size err together, as they do on a shared substrate. */
  readonly isShared?: boolean;
}

export const CRITICAL: number = 0.5;

export const sigmoid = (u: number): number => 1 / (1 + Math.exp(-u));

/** The scaled x, in a field that is not quite linear. At size 32, a step of 0.01 in x is 1. */
function field(x: number, size: number, inverseNu: number): number {
  return 100 * (x - CRITICAL) * (1 + x - CRITICAL) * power(size / 32, inverseNu);
}

/** A spanning probability. `correction` of a size shifts its curve and widens it. */
export function probability(correction: (size: number) => number): Law {
  return {
    inverseNu: 0.75,
    exponent: 0,
    y: (x, size) => sigmoid(field(x, size, 0.75) * (1 - correction(size)) + 2 * correction(size)),
    error: (y) => 2 * Math.sqrt(Math.max(0, y * (1 - y))),
  };
}

/** A correction that is `atEight` at size 8, and falls as size^−ω. */
export const falling =
  (atEight: number, omega: number) =>
  (size: number): number =>
    atEight * power(size / 8, -omega);

export const MAGNETISATION: Law = {
  inverseNu: 1,
  exponent: -0.125,
  y(x, size) {
    const u = field(x, size, 1);
    const shape = (0.3 + 0.7 * sigmoid(u + 1)) * power(1 + Math.log(1 + Math.exp(u)), 0.125);
    const correction = falling(0.05, 2)(size) * (1 - sigmoid(u) / 2);
    return power(size, -0.125) * (1 + (x - CRITICAL) / 2) * shape * (1 + correction);
  },
  error: (y) => y,
};

/** A peak beside the critical value, on a background that does not grow. */
export const SUSCEPTIBILITY: Law = {
  inverseNu: 1,
  exponent: 1.75,
  y(x, size) {
    const u = field(x, size, 1) + 1;
    return power(size, 1.75) / (1 + (u * u) / 4) + 4;
  },
  error: (y) => 5 * y,
};

/** Shared noise is a sum of this many smooth waves along the curve, the longest the strongest. */
const WAVES: number = 6;

export function madeUpCurves(grid: MadeUpGrid, random: () => number): Curve[] {
  const { law, sizes, values, noise = 0.002, groups = 32, isShared } = grid;
  const [first, last, count] = values;
  const normals = (length: number): number[] =>
    Array.from(
      { length },
      () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()),
    );
  return sizes.map((size) => {
    const amplitudes = Array.from({ length: groups }, () => normals(WAVES));
    const sharedNoise = (x: number): number[] => {
      const phase = Math.PI * sigmoid(field(x, size, law.inverseNu));
      const waves = amplitudes[0].map((_, k) => Math.sin((k + 1) * phase) / (k + 1));
      const norm = Math.hypot(...waves) || 1;
      return amplitudes.map((own) => own.reduce((sum, a, k) => sum + (a * waves[k]) / norm, 0));
    };
    return Array.from({ length: count }, (_, i) => {
      const x = first + ((last - first) * i) / (count - 1);
      const truth = law.y(x, size);
      const spread = noise * law.error(truth) * Math.sqrt(groups);
      const draws = (isShared ? sharedNoise(x) : normals(groups)).map((z) => spread * z);
      const mean = draws.reduce((sum, draw) => sum + draw, 0) / groups;
      const shifts = draws.map((draw) => (draw - mean) / Math.sqrt(groups * (groups - 1)));
      const shared = isShared ? { name: String(size), shifts } : undefined;
      return {
        size,
        x,
        y: truth + mean,
        error: Math.hypot(...shifts),
        freedom: groups - 1,
        shared,
      };
    });
  });
}

/** Runs a computation that pauses, without the pauses. */
export function finish<Result>(steps: Iterator<unknown, Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
