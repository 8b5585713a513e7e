/** Enough to tell apart the few roots and peaks of a smooth fit. */
const CELLS: number = 64;

/** Halvings that take a cell down to the last bit. */
const HALVINGS: number = 48;

/** Each x in the range at which `f` goes from positive to zero or below. */
export function fallingRoots(f: (x: number) => number, low: number, high: number): number[] {
  const roots: number[] = [];
  for (let cell = 0; cell < CELLS; cell++) {
    let [above, below] = [cell, cell + 1].map((i) => low + ((high - low) * i) / CELLS);
    if (!(f(above) > 0 && f(below) <= 0)) continue;
    for (let i = 0; i < HALVINGS; i++) {
      const middle = (above + below) / 2;
      if (f(middle) > 0) above = middle;
      else below = middle;
    }
    roots.push(below);
  }
  return roots;
}

/** Where `f` is least in the range: a scan, and then ever finer scans around the best value. */
export function minimum(f: (x: number) => number, low: number, high: number): number {
  let best = low;
  let least = f(low);
  for (
    let reach = high - low, cells = CELLS;
    reach > 1e-9 * (high - low);
    reach /= cells, cells = 4
  ) {
    const centre = best;
    for (let i = -cells; i <= cells; i++) {
      const x = centre + (reach * i) / cells;
      const value = x >= low && x <= high ? f(x) : Infinity;
      if (value < least) [best, least] = [x, value];
    }
  }
  return best;
}
