// Finds the parts of the rates that can jump or make a pulse as the time passes, while the stocks
// are held fixed.
import type { Instruction, Operation, System } from '@episweep/language';

/** An instruction that is searched for jumps or pulses, and the instructions that it needs. */
export interface SearchTarget {
  readonly instruction: number;
  /** The needed instructions that do not depend on the time. */
  readonly constant: readonly number[];
  /** The needed instructions that do, ending with the target itself. */
  readonly varying: readonly number[];
}

export interface TimeDependence {
  /** Comparisons, floors, choices and tables of something that changes gradually with the time. */
  readonly switches: readonly SearchTarget[];
  /**
   * Nonlinear functions of something that changes gradually with the time. Only these can make a
   * smooth pulse.
   */
  readonly curves: readonly SearchTarget[];
}

/** The operations whose result jumps while their arguments change gradually. */
export const SWITCHES: readonly Operation[] = ['less', 'atMost', 'equal', 'floor'];

/** Whether an instruction is one of those, or reads a table with steps. */
export function isStepwise(
  { calculation, tables }: System,
  { operation, args }: Instruction,
): boolean {
  return operation === 'lookUp'
    ? tables[calculation.instructions[args[0]].value].steps
    : SWITCHES.includes(operation);
}

export function timeDependenceOf(system: System): TimeDependence {
  const { calculation, time, rates } = system;
  const gradual = new Set([time]);
  const switches: SearchTarget[] = [];
  const curves: SearchTarget[] = [];
  const targetOf = (instruction: number): SearchTarget => {
    const needed = calculation.needed([instruction]);
    const varying = needed.filter((i) => calculation.instructions[i].onTime);
    return {
      instruction,
      varying,
      constant: needed.filter((i) => !calculation.instructions[i].onTime),
    };
  };
  for (const i of calculation.needed(rates)) {
    const { operation, args } = calculation.instructions[i];
    const isGradual = args.map((arg) => gradual.has(arg));
    if (!isGradual.includes(true)) continue;
    const jumps = isStepwise(system, calculation.instructions[i]);
    if (jumps || operation === 'lookUp' || (operation === 'choose' && isGradual[0]))
      switches.push(targetOf(i));
    if (jumps) continue;
    gradual.add(i);
    if (
      !keepsShape(
        operation,
        args.map((arg) => calculation.instructions[arg].onTime),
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
