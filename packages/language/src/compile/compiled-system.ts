// A system is a model's stocks (compartments) and flows, with their expressions as one list of
// instructions.
import { memoryOf, type Values } from '@episweep/model';
import { guardRounding } from '../rounding.js';
import type { System } from '../system.js';
import { link } from './arithmetic.js';
import { evaluateRoutine, type Slots, startRoutine } from './routines.js';

/** Some instructions of a compiled system, which can be computed without its rates. */
export interface Probe {
  readonly values: Float64Array;
  /** Fills `values`, from the system's `stocks` and the time t. */
  readonly evaluate: (t: number) => void;
}

/** A system compiled to WebAssembly, and the memory that it works on. The arrays follow the system's order. */
export class CompiledSystem {
  readonly parameters: Float64Array;
  readonly stocks: Float64Array;
  readonly variables: Float64Array;
  readonly rates: Float64Array;
  readonly changes: Float64Array;
  readonly extras: Float64Array;
  /** `stocks` and `variables` as one array. */
  readonly row: Float64Array;
  /** Fills `variables`, `rates` and `changes`, from `stocks` and the time t. */
  readonly evaluate: (t: number) => void;

  protected readonly memory: WebAssembly.Memory;
  protected readonly slots: Slots;
  /** The first double of the memory after the arrays above. */
  protected readonly firstSpareSlot: number;
  /** The system that was compiled, which `guardRounding` has rewritten. */
  protected readonly guarded: System;
  private readonly computeStart: () => void;

  /** The memory gets `spareSlots` further doubles, for the routines of a subclass. */
  constructor(
    readonly system: System,
    spareSlots: number = 0,
  ) {
    let used = 0;
    const reserve = (length: number): number => (used += length) - length;
    const slots = (this.slots = {
      parameters: reserve(system.parameters.size),
      stocks: reserve(system.stocks.length),
      variables: reserve(system.variables.length),
      rates: reserve(system.rates.length),
      changes: reserve(system.changes.length),
      extras: reserve(system.extras.length),
    });
    this.firstSpareSlot = used;
    this.memory = memoryOf(8 * (used + spareSlots));
    this.parameters = this.arrayAt(slots.parameters, system.parameters.size);
    this.stocks = this.arrayAt(slots.stocks, system.stocks.length);
    this.variables = this.arrayAt(slots.variables, system.variables.length);
    this.rates = this.arrayAt(slots.rates, system.rates.length);
    this.changes = this.arrayAt(slots.changes, system.changes.length);
    this.extras = this.arrayAt(slots.extras, system.extras.length);
    this.row = this.arrayAt(slots.stocks, system.stocks.length + system.variables.length);
    const guarded = (this.guarded = guardRounding(system));
    const routines = {
      start: startRoutine(guarded, slots),
      evaluate: evaluateRoutine(guarded, slots),
    };
    ({ start: this.computeStart, evaluate: this.evaluate } = link(system, routines, this.memory));
  }

  /** Takes a point's parameters, and sets `stocks` and `extras` to their values at t = 0. */
  reset(point: Values): void {
    let i = 0;
    for (const name of this.system.parameters.keys()) this.parameters[i++] = Number(point[name]);
    this.computeStart();
  }

  /** Compiles these instructions of `guarded`. Their values take the spare doubles from `slot` on. */
  protected probeAt(slot: number, results: readonly number[]): Probe {
    const values = this.arrayAt(slot, results.length);
    if (results.length === 0) return { values, evaluate: () => undefined };
    const routine = evaluateRoutine(
      { ...this.guarded, variables: results, rates: [], changes: [] },
      { ...this.slots, variables: slot },
    );
    return { values, evaluate: link(this.system, { routine }, this.memory).routine };
  }

  protected arrayAt(slot: number, length: number): Float64Array {
    return new Float64Array(this.memory.buffer, 8 * slot, length);
  }
}
