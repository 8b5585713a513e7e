import type { Xoshiro } from '@episweep/model';

/**
 * How many random picks it takes until one does something, if each does with probability `chance`.
 * Drawing this count at once is exactly the same as making the idle picks one by one.
 */
export function picksUntilEvent(chance: number, generator: Xoshiro): number {
  if (chance <= 0) return Infinity;
  if (chance >= 1) return 1;
  return 1 + Math.floor(Math.log(1 - generator.uniform()) / Math.log1p(-chance));
}
