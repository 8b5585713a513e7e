import { resolutionAt, type TimeScale } from '../timing/stepping.js';

/**
 * Moves the stocks from one time to a later one. Returns false if a stock is no longer finite, or
 * if the solver gives up.
 */
export type Advance = (from: number, to: number) => boolean;

/** Makes a solver end a step at each of the times `stops`, which are in rising order. */
export function stoppingAt(stops: Float64Array, advance: Advance, stepping: TimeScale): Advance {
  if (stops.length === 0) return advance;
  let next = 0;
  return (from, to) => {
    // A caller may go back in time, to run a span again.
    while (next > 0 && stops[next - 1] > from) next--;
    for (; next < stops.length && stops[next] < to - resolutionAt(to, stepping); next++) {
      const stop = stops[next];
      if (stop > from + resolutionAt(stop, stepping)) {
        if (!advance(from, stop)) return false;
        from = stop;
      }
    }
    return advance(from, to);
  };
}
