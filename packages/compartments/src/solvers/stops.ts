import { grainAt, type Pace } from '../timing/pace.js';

/** Moves the stocks from one time to a later one. False if they have left the numbers, or cannot be followed. */
export type Advance = (from: number, to: number) => boolean;

/** Makes a solver end a step at each of these times, which are in rising order. */
export function stoppingAt(
  stops: Float64Array,
  advance: Advance,
  pace: Pick<Pace, 'dt' | 'duration'>,
): Advance {
  if (stops.length === 0) return advance;
  let next = 0;
  return (from, to) => {
    while (next > 0 && stops[next - 1] > from) next--;
    for (; next < stops.length && stops[next] < to - grainAt(to, pace); next++) {
      const stop = stops[next];
      if (stop > from + grainAt(stop, pace) && !advance(from, (from = stop))) return false;
    }
    return advance(from, to);
  };
}
