// Guesses at the curves of `spanning`, from which the cost of a search is forecast. No result depends on them.
import type { RoughCurve, SearchTask } from '@episweep/model';

/** The standard deviation of a yes or no with even odds. */
const NOISE: number = 0.5;

/** The curves of percolation narrow as size^(−1/ν), with ν = 4/3. */
function widthAt({ cell }: SearchTask): number {
  return 1.25 * Math.exp(-0.75 * Math.log(Number(cell.size)));
}

/** All values of p share their noise, so a fit through several is no better than one of them. */
export function siteCurve(task: SearchTask): RoughCurve {
  return { value: 0.593, width: widthAt(task), noise: 1.2 * NOISE };
}

export function sirCurve(task: SearchTask): RoughCurve {
  return { value: 0.177, width: widthAt(task), noise: NOISE };
}

/** The front stops at a radius in proportion to beta/epsilon, and must reach the edge. */
export function sivCurve(task: SearchTask): RoughCurve {
  const value = (0.46 * Number(task.cell.beta)) / Number(task.cell.size);
  return { value, width: 5.5 * (value || task.high) * widthAt(task), noise: NOISE };
}
