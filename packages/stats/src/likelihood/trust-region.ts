// The best step on a quadratic model of a function, within a radius and within bounds.
import { dot } from '../least-squares.js';
import type { Quadratic } from './likelihood.js';

/** This share of the diagonal is added to it, so that parameters which the data cannot tell apart leave a system that can be solved. */
const RIDGE: number = 1e-12;

/** The damping is lowered by this factor at a time, until the step reaches the radius. */
const DAMPING_FACTOR: number = 3;
const MOST_DAMPINGS: number = 60;

/** How much the quadratic model rises over a step. */
export function riseOver({ gradient, curvature }: Quadratic, step: readonly number[]): number {
  return step.reduce((sum, part, j) => sum + part * (gradient[j] - dot(curvature[j], step) / 2), 0);
}

/** Solves (matrix + damping·I)·x = right by Cholesky's method, for the unknowns `free`. The others are 0. */
export function solveDamped(
  matrix: readonly (readonly number[])[],
  right: readonly number[],
  damping: number,
  free: readonly number[] = [...right.keys()],
): number[] {
  const lower: number[][] = [];
  const partial: number[] = [];
  free.forEach((j, a) => {
    const row: number[] = (lower[a] = []);
    for (let b = 0; b < a; b++) row.push((matrix[j][free[b]] - dot(row, lower[b])) / lower[b][b]);
    const least = RIDGE * matrix[j][j] + damping;
    row.push(Math.sqrt(least + Math.max(0, matrix[j][j] - dot(row, row))));
    partial.push((right[j] - dot(partial, row)) / row[a]);
  });
  const x = right.map(() => 0);
  for (let a = free.length - 1; a >= 0; a--) {
    for (let b = a + 1; b < free.length; b++) partial[a] -= lower[b][a] * x[free[b]];
    x[free[a]] = partial[a] / lower[a][a];
  }
  return x;
}

/** Newton's step, or else Levenberg's with about the least damping that keeps it within the radius. */
function dampedStep(
  { gradient, curvature }: Quadratic,
  free: readonly number[],
  radius: number,
): number[] {
  const fits = (step: readonly number[]): boolean => dot(step, step) <= radius * radius;
  const newton = solveDamped(curvature, gradient, 0, free);
  if (fits(newton)) return newton;
  let damping = Math.sqrt(free.reduce((sum, j) => sum + gradient[j] * gradient[j], 0)) / radius;
  let step = solveDamped(curvature, gradient, damping, free);
  for (let i = 0; i < MOST_DAMPINGS; i++) {
    const longer = solveDamped(curvature, gradient, (damping /= DAMPING_FACTOR), free);
    if (!fits(longer)) break;
    step = longer;
  }
  return step;
}

/**
 * A step of the parameters `movable` that stays within `room`, which holds each parameter's distances to
 * its bounds. The step goes as far as the first bound, and from there the other parameters go on.
 */
export function boundedStep(
  model: Quadratic,
  movable: readonly number[],
  room: readonly (readonly [down: number, up: number])[],
  radius: number,
): number[] {
  const { gradient, curvature } = model;
  const isBlocked = (j: number): boolean => room[j][gradient[j] > 0 ? 1 : 0] === 0;
  let free = movable.filter((j) => curvature[j][j] > 0 && !isBlocked(j));
  let step = gradient.map(() => 0);
  while (free.length > 0) {
    const here = gradient.map((slope, j) => slope - dot(curvature[j], step));
    const onward = dampedStep({ gradient: here, curvature }, free, radius);
    const boundOf = (j: number): number => room[j][onward[j] > 0 ? 1 : 0];
    const shares = free.map((j) =>
      onward[j] === 0 ? Infinity : (boundOf(j) - step[j]) / onward[j],
    );
    const share = Math.min(1, ...shares);
    step = step.map((part, j) => part + share * onward[j]);
    if (!(share < 1)) break;
    const first = free[shares.indexOf(share)];
    step[first] = boundOf(first);
    free = free.filter((j) => j !== first);
  }
  return step;
}
