// The WebAssembly functions that compute a system's initial values and its rates. A system is a
// model's stocks (compartments) and flows, with their expressions as one list of instructions.
import type { System } from '../system.js';
import { compute, SINGLE } from './arithmetic.js';
import { type Code, F64, get, load, type Routine, set, store } from './wasm.js';

/** Where each array starts in the memory, counted in doubles. */
export type Slots = Readonly<
  Record<'parameters' | 'stocks' | 'variables' | 'rates' | 'changes' | 'extras', number>
>;

/** Loads consecutive doubles, from `slot` on, into the locals of these instructions. Local `firstLocal` is that of instruction 0. */
export const loadAll = (instructions: Iterable<number>, firstLocal: number, slot: number): Code =>
  Array.from(instructions, (instruction, i) => set(firstLocal + instruction, load(slot + i)));
const storeAll = (instructions: readonly number[], firstLocal: number, slot: number): Code =>
  instructions.map((instruction, i) => store(slot + i, get(firstLocal + instruction)));

/** A function without arguments, which stores the initial stocks and the extras. */
export function startRoutine(
  { calculation, parameters, initial, extras }: System,
  slots: Slots,
): Routine {
  const body = [
    loadAll(parameters.values(), 0, slots.parameters),
    compute(calculation, calculation.needed([...initial, ...extras]), 0, SINGLE),
    storeAll(initial, 0, slots.stocks),
    storeAll(extras, 0, slots.extras),
  ];
  return { parameters: [], locals: [[calculation.instructions.length, F64]], body };
}

/** A function of the time, which stores the variables, the rates and the changes. */
export function evaluateRoutine(system: System, slots: Slots): Routine {
  const { calculation, variables, rates, changes } = system;
  // Local 0 is the argument t, so the locals of the instructions start at 1.
  const body = [
    set(1 + system.time, get(0)),
    loadAll(system.parameters.values(), 1, slots.parameters),
    loadAll(system.stocks, 1, slots.stocks),
    compute(calculation, calculation.needed([...variables, ...rates, ...changes]), 1, SINGLE),
    (['variables', 'rates', 'changes'] as const).map((part) =>
      storeAll(system[part], 1, slots[part]),
    ),
  ];
  return { parameters: [F64], locals: [[calculation.instructions.length, F64]], body };
}
