// How each step of a tape changes with the time while the stocks stand still.
import type { Operation, Step, System } from '@episweep/language';

/** A step that is searched for jumps or pulses, and the steps that it needs, ending with itself. */
export interface Target {
  readonly step: number;
  /** Those that do not depend on the time. */
  readonly constant: readonly number[];
  readonly varying: readonly number[];
}

export interface Shapes {
  /** Comparisons, floors, choices and tables of something that changes gradually with the time. */
  readonly switches: readonly Target[];
  /** Steps that bend or cut what changes gradually. Only these can make a smooth pulse. */
  readonly curves: readonly Target[];
}

const SWITCHES: readonly Operation[] = ['less', 'atMost', 'equal', 'floor'];

/** Their results may stay the same for a while, although an argument changes. */
const LEVELLING: readonly Operation[] = [...SWITCHES, 'min', 'max', 'choose', 'lookUp'];

export function shapesOf({ tape, time, rates, tables }: System): Shapes {
  const gradual = new Set([time]);
  const switches: Target[] = [];
  const curves: Target[] = [];
  const targetOf = (step: number): Target => {
    const needed = tape.needed([step]);
    const varying = needed.filter((i) => tape.steps[i].onTime);
    return { step, varying, constant: needed.filter((i) => !tape.steps[i].onTime) };
  };
  for (const i of tape.needed(rates)) {
    const { operation, args } = tape.steps[i];
    const isGradual = args.map((arg) => gradual.has(arg));
    if (!isGradual.includes(true)) continue;
    const hasSteps = operation === 'lookUp' && tables[tape.steps[args[0]].value].steps;
    const isStepwise = hasSteps || SWITCHES.includes(operation);
    if (isStepwise || operation === 'lookUp' || (operation === 'choose' && isGradual[0]))
      switches.push(targetOf(i));
    if (isStepwise) continue;
    gradual.add(i);
    if (
      !keepsShape(
        operation,
        args.map((arg) => tape.steps[arg].onTime),
      )
    )
      curves.push(targetOf(i));
  }
  return { switches, curves };
}

/** Whether an operation only adds or scales curves, given which of its arguments change with the time. */
function keepsShape(operation: Operation, [first, second]: readonly boolean[]): boolean {
  if (operation === 'multiply') return !(first && second);
  if (operation === 'divide') return !second;
  return ['add', 'subtract', 'negate', 'lookUp'].includes(operation);
}

/** Whether a rate has a test such as `t == 20` or `mod(t, 7) == 0`, which holds only at single instants. */
export function testsInstants({ tape, time, rates }: System): boolean {
  // These steps never keep one value for a span of time.
  const moving = new Set([time]);
  const movesWith = ({ operation, args }: Step): boolean =>
    !LEVELLING.includes(operation) &&
    args.some((arg) => moving.has(arg)) &&
    (operation === 'add' ||
      operation === 'subtract' ||
      args.every(
        (arg) => moving.has(arg) || !(tape.steps[arg].onTime || tape.steps[arg].onStocks),
      ));
  return tape.needed(rates).some((i) => {
    const step = tape.steps[i];
    if (movesWith(step)) moving.add(i);
    return step.operation === 'equal' && moving.has(step.args[0]) !== moving.has(step.args[1]);
  });
}

/** The refusal of such a test, by a solver whose time is continuous. */
export const instantsCause = (solver: string): string =>
  `a test such as t == 20 or mod(t, 7) == 0 holds only for an instant, and so moves nothing with ${solver}. Give it a span, as in 20 <= t < 21 or mod(t, 7) < 1.`;
