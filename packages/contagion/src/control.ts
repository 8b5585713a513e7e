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
export function growsUpward(rules: Rules, task: SearchTask): boolean {
  const [atLow, atHigh] = [task.low, task.high].map(
    (value) => new Scales(ratesAt(rules, task, value)).reproduction,
  );
  return !(atLow > atHigh);
}

/** The rates at one value of a search's control parameter. */
export function ratesAt(rules: Rules, { cell, control }: SearchTask, value: number): Rates {
  // The size of the lattice or the file is not known here, and any will do.
  const point = { size: 100, path_bytes: 1e4, ...cell, [control]: value } as unknown as Point;
  return new Rates(rules, point, 1);
}
