import type { Xoshiro } from '@episweep/model';

/** Puts some sites into a uniformly random order (Fisher and Yates), and returns the same array. */
export function shuffle(sites: Int32Array, generator: Xoshiro): Int32Array {
  for (let i = sites.length - 1; i > 0; i--) {
    const other = generator.below(i + 1);
    [sites[i], sites[other]] = [sites[other], sites[i]];
  }
  return sites;
}
