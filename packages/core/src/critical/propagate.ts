import type { Estimates } from '../model.js';
import type { Sample } from './method.js';

export function errorColumn(name: string): string {
  return `${name}_se`;
}

/** A sample's estimates, with each group of its blocks pulling by the weight that it is given. */
export function pulled(
  { estimates, leftOut }: Sample,
  weights: Iterable<[number, number]>,
): Estimates {
  const moved = { ...estimates };
  const scale = Math.sqrt(1 - 1 / leftOut.length);
  for (const [group, weight] of weights) {
    const without = leftOut[group];
    for (const name in without) moved[name] += scale * weight * (without[name] - estimates[name]);
  }
  return moved;
}

/**
 * Numbers derived from several points, with their jackknife errors added as `_se`. A group of blocks
 * is left out of all points at once, which keeps the correlation that a shared substrate gives them.
 */
export function propagate(
  samples: readonly Sample[],
  derive: (points: readonly Estimates[]) => Estimates,
): Estimates {
  const whole = derive(samples.map(({ estimates }) => estimates));
  const groups = Math.max(...samples.map(({ leftOut }) => leftOut.length));
  const partials = Array.from({ length: groups }, (_, group) =>
    derive(samples.map((sample) => pulled(sample, [[group, 1]]))),
  );
  const errors = Object.entries(whole).map(([name, value]): [string, number] => {
    const squares = partials.reduce(
      (sum, other) => sum + (other[name] - value) * (other[name] - value),
      0,
    );
    return [errorColumn(name), groups > 0 ? Math.sqrt(squares) : NaN];
  });
  return { ...whole, ...Object.fromEntries(errors) };
}
