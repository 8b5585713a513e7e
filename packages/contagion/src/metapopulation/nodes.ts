// The populations of all nodes, in the memory of a kernel that runs them.
import { Bounds, link } from '@episweep/language';
import { Kernel, type Values, type Xoshiro } from '@episweep/model';
import type { Space } from '@episweep/space';
import { WASM } from '../generated/rounds.js';
import type { EventFormulas } from './event-formulas.js';
import { Exits } from './exits.js';
import { EXITS, routinesOf, STOCKS } from './routines.js';

/** See assembly/metapopulation/rounds.ts. */
interface RoundKernel {
  setUp(first: number, count: number, bytes: number, tickets: number, aliases: boolean): void;
  measureAll(): number;
  startRound(total: number, draws: number, moves: boolean): void;
  playRound(start: number, limit: number): number;
  readonly elapsed: { readonly value: number };
  readonly suspect: { readonly value: number };
}

export const KERNEL: Kernel<RoundKernel> = new Kernel(WASM, { measure: () => 0, play: () => 0 });

/** The states of the kernel's generators take this many integers. */
const SEED_INTS: number = 32;

/** The doubles in a line of the processor's cache. The records start on one, and that of SIR fills one. */
const CACHE_LINE: number = 8;

/** For forecasts and limits: what a node's tickets and one exit take at most. */
const TICKET_BYTES: number = 156;
const EXIT_BYTES: number = 12;

/** A bound on the memory for so many nodes and ends of links. */
export function memoryBytes({ recorded }: EventFormulas, nodes: number, ends: number): number {
  return (8 * (STOCKS + recorded.length) + TICKET_BYTES) * nodes + EXIT_BYTES * (nodes + ends);
}

export class Nodes {
  readonly count: number;
  readonly kernel: RoundKernel;
  /** Each stock's total, then each one's peak, the time of each peak, and the time of the last flow. */
  readonly outcome: Float64Array;
  /** The outcome and the nodes' records, which are all that a run changes between its rounds. */
  readonly state: Float64Array;

  private readonly values: Float64Array;
  private readonly constants: Float64Array;
  private readonly seed: Int32Array;
  private readonly firstRecord: number;
  private readonly width: number;
  private readonly computeConstants: () => void;
  private readonly bounds: Bounds;
  private readonly timeInstructions: readonly number[];

  constructor(
    private readonly formulas: EventFormulas,
    space: Space,
    isBiased: boolean,
  ) {
    const { system, calculation, timeInputs } = formulas;
    const count = (this.count = space.nodes);
    const rate = KERNEL.constant('HANDED') / 8;
    const slots = {
      rate,
      constants: rate + 1,
      outcome: rate + 1 + calculation.instructions.length,
    };
    const outcomeEnd = slots.outcome + 3 * system.stocks.length + 1;
    this.firstRecord = CACHE_LINE * Math.ceil(outcomeEnd / CACHE_LINE);
    this.width = STOCKS + formulas.recorded.length;
    const exits = new Exits(space, isBiased);
    const exitsAddress = 8 * this.recordOf(count);
    const ticketsAddress = exitsAddress + 4 * exits.mostInts;
    const tickets = KERNEL.constant('TICKET_LISTS') * (count + KERNEL.constant('SPARE_ROOM'));

    let routines: Record<string, () => void> = {};
    const { exports, memory } = KERNEL.start(
      ticketsAddress + 4 * tickets,
      (shared) => (routines = link(system, routinesOf(formulas, slots), shared)),
    );
    [this.kernel, this.computeConstants] = [exports, routines.computeConstants];
    this.values = new Float64Array(memory.buffer);
    this.constants = this.values.subarray(slots.constants, slots.outcome);
    this.outcome = this.values.subarray(slots.outcome, outcomeEnd);
    this.state = this.values.subarray(slots.outcome, this.recordOf(count));
    this.seed = new Int32Array(memory.buffer, KERNEL.constant('GENERATORS'), SEED_INTS);
    this.bounds = new Bounds(system, true);
    this.timeInstructions = system.calculation.needed([...timeInputs.keys()]);

    const addressOf = (node: number): number => 8 * this.recordOf(node);
    const ints = new Int32Array(memory.buffer);
    for (let node = 0, at = exitsAddress / 4; node < count; node++) {
      const found = exits.write(node, addressOf, ints, at);
      const place = 2 * (this.recordOf(node) + EXITS);
      ints[place] = 4 * at;
      ints[place + 1] = found;
      at += exits.intsEach * found;
    }
    exports.setUp(addressOf(0), count, 8 * this.width, ticketsAddress, exits.hasAliases);
  }

  /** The node that the kernel suspects of a rate that is not finite. */
  get suspect(): number {
    return (this.kernel.suspect.value / 8 - this.firstRecord) / this.width;
  }

  stock(node: number, stock: number): number {
    return this.values[this.recordOf(node) + STOCKS + stock];
  }

  fill(node: number, stocks: Float64Array): void {
    const record = this.recordOf(node);
    for (let i = 0; i < stocks.length; i++) this.values[record + STOCKS + i] = stocks[i];
  }

  setParameters(point: Values): void {
    this.constants[this.formulas.mobility] = Number(point.d);
    for (const [name, input] of this.formulas.system.parameters)
      this.bounds.fix(input, (this.constants[input] = Number(point[name])));
  }

  /** Renews the ceilings for a window of time, and returns their sum. */
  measure(start: number, end: number): number {
    const { bounds, constants } = this;
    bounds.compute(this.timeInstructions, start, end);
    for (const [instruction, [low, high]] of this.formulas.timeInputs) {
      constants[low] = bounds.low[instruction];
      constants[high] = bounds.high[instruction];
    }
    this.computeConstants();
    return this.kernel.measureAll();
  }

  seedFrom(generator: Xoshiro): void {
    for (let i = 0; i < SEED_INTS; i++) this.seed[i] = generator.int32();
  }

  private recordOf(node: number): number {
    return this.firstRecord + node * this.width;
  }
}
