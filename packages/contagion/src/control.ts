import type { SearchTask } from '@episweep/model';
import { Rates } from './rules/rates.js';
import type { Rules } from './rules/rules.js';
import { Scales } from './rules/scales.js';
import type { Point } from './settings.js';

/**
 * Whether the epidemic is stronger at the upper end of a search's interval, by the number of neighbours
 * that one individual infects. A parameter that leaves this number alone, as mobility and waning do, is
 * taken to help the epidemic.
 */
export function growsUpward(rules: Rules, { cell, control, low, high }: SearchTask): boolean {
  const [atLow, atHigh] = [low, high].map((value) => {
    // The size of the lattice or the file is not known here, and any will do.
    const point = { size: 100, path_bytes: 1e4, ...cell, [control]: value } as unknown as Point;
    return new Scales(new Rates(rules, point, 1)).reproduction;
  });
  return !(atLow > atHigh);
}
