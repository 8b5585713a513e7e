// Finds the tests that hold only at single instants, which a solver with continuous time must refuse.
import type { Instruction, Operation, System } from '@episweep/language';
import { SWITCHES } from './time-dependence.js';

/** The operations whose result may stay the same for a while, although an argument changes. */
const LEVELLING: readonly Operation[] = [...SWITCHES, 'min', 'max', 'choose', 'lookUp'];

/** Whether a rate has a test such as `t == 20` or `mod(t, 7) == 0`, which holds only at single instants. */
export function hasTestOfInstant({ calculation, time, rates }: System): boolean {
  // The instructions that never keep one value for a span of time.
  const moving = new Set([time]);
  const movesWith = ({ operation, args }: Instruction): boolean =>
    !LEVELLING.includes(operation) &&
    args.some((arg) => moving.has(arg)) &&
    (operation === 'add' ||
      operation === 'subtract' ||
      args.every(
        (arg) =>
          moving.has(arg) ||
          !(calculation.instructions[arg].onTime || calculation.instructions[arg].onStocks),
      ));
  return calculation.needed(rates).some((i) => {
    const instruction = calculation.instructions[i];
    if (movesWith(instruction)) moving.add(i);
    return (
      instruction.operation === 'equal' &&
      moving.has(instruction.args[0]) !== moving.has(instruction.args[1])
    );
  });
}

/** The refusal of such a test, by a solver whose time is continuous. */
export const instantTestRefusal = (solver: string): string =>
  `a test such as t == 20 or mod(t, 7) == 0 holds only for an instant, and so moves nothing with ${solver}. Give it a span, as in 20 <= t < 21 or mod(t, 7) < 1.`;
