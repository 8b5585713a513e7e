// Finds the times at which a switch in a rate jumps. A switch is a test, a floor, a choice or a
// look-up table.
import type { Bounds, Instruction } from '@episweep/language';

/** The times that a search has found, in rising order. */
export interface FoundTimes {
  readonly times: number[];
  /**
   * The search has covered the run up to this time, which is before the end if its budget ran out.
   */
  readonly until: number;
}

/** A jump is located to this share of its time, which is the spacing of doubles. */
const PRECISION: number = 4e-16;

/** Rounding may leave a test undecided this long, as a share of the time, around one jump. */
const SAME_JUMP: number = 1e-13;

/**
 * Finds every time at which a switch changes its branch, however briefly. The search halves the run
 * until interval arithmetic shows that the switch keeps to one branch in each span. The switch is
 * the last of `instructions`, and `budget` is the number of spans that may be bounded. Times below
 * `unit` are located as closely as `unit` itself.
 */
export function findJumps(
  bounds: Bounds,
  instructions: readonly number[],
  { operation, args }: Instruction,
  { duration, unit, budget }: { duration: number; unit: number; budget: number },
): FoundTimes {
  const { low, high } = bounds;
  const last = instructions[instructions.length - 1];
  const times: number[] = [];
  let until = duration;

  function keepsToOneBranch(): boolean {
    if (operation === 'lookUp') return high[last] < Infinity;
    if (operation !== 'choose') return low[last] === high[last];
    return !bounds.holdsZero(args[0]) || low[args[0]] === high[args[0]];
  }

  function visit(start: number, end: number): void {
    if (budget-- <= 0) {
      until = Math.min(until, start);
      return;
    }
    bounds.compute(instructions, start, end);
    if (keepsToOneBranch()) return;
    const scale = Math.max(end, unit);
    if (end - start > PRECISION * scale) {
      visit(start, (start + end) / 2);
      visit((start + end) / 2, end);
    } else if (end - (times.length > 0 ? times[times.length - 1] : 0) > SAME_JUMP * scale) {
      times.push(end);
    }
  }

  visit(0, duration);
  return { times, until };
}
