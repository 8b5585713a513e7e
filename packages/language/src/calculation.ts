// The form that a definition's expressions take between parsing and compiling.

/** The operations that all others are made of. A comparison gives 1 or 0. */
export type Operation =
  | 'input'
  | 'number'
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'divide'
  | 'negate'
  | 'abs'
  | 'sqrt'
  | 'floor'
  | 'min'
  | 'max'
  | 'less'
  | 'atMost'
  | 'equal'
  | 'choose'
  | 'exp'
  | 'expm1'
  | 'tanh'
  | 'log'
  | 'sin'
  | 'cos'
  | 'asin'
  | 'acos'
  | 'atan'
  | 'power'
  | 'powerLessOne'
  | 'lookUp';

/**
 * One operation and its arguments. Everywhere else, an instruction is known by its index in the
 * list.
 */
export interface Instruction {
  readonly operation: Operation;
  /** The indices of earlier instructions. */
  readonly args: readonly number[];
  /** The constant, if the operation is `number`. */
  readonly value: number;
  /** Whether the result depends on the time, and whether on any stock. */
  readonly onTime: boolean;
  readonly onStocks: boolean;
}

/**
 * Expressions as one list of instructions, each computed once from earlier ones. The list holds
 * none of the user's names or text, so nothing that is compiled from it can be the user's code.
 */
export class Calculation {
  readonly instructions: Instruction[] = [];
  private readonly known: Map<string, number> = new Map();

  /** Adds an input. Like `number` and `apply`, it returns the index of the instruction. */
  input(kind: 'parameter' | 'time' | 'stock'): number {
    const [onTime, onStocks] = [kind === 'time', kind === 'stock'];
    return this.instructions.push({ operation: 'input', args: [], value: 0, onTime, onStocks }) - 1;
  }

  number(value: number): number {
    return this.intern({ operation: 'number', args: [], value, onTime: false, onStocks: false });
  }

  apply(operation: Operation, ...args: number[]): number {
    const onTime = args.some((arg) => this.instructions[arg].onTime);
    const onStocks = args.some((arg) => this.instructions[arg].onStocks);
    return this.intern({ operation, args, value: 0, onTime, onStocks });
  }

  copy(): Calculation {
    const copy = new Calculation();
    for (const instruction of this.instructions) copy.instructions.push(instruction);
    for (const [key, instruction] of this.known) copy.known.set(key, instruction);
    return copy;
  }

  /** The instructions that these results need, in the order in which they are computed. */
  needed(results: readonly number[]): number[] {
    const isNeeded = new Uint8Array(this.instructions.length);
    for (const result of results) isNeeded[result] = 1;
    for (let i = isNeeded.length - 1; i >= 0; i--)
      if (isNeeded[i]) for (const arg of this.instructions[i].args) isNeeded[arg] = 1;
    return [...isNeeded.keys()].filter((i) => isNeeded[i]);
  }

  /** Adds an instruction unless an equal one exists, so that a shared part is computed once. */
  private intern(instruction: Instruction): number {
    const key = `${instruction.operation} ${instruction.args.join()} ${instruction.value}`;
    if (!this.known.has(key)) this.known.set(key, this.instructions.push(instruction) - 1);
    return this.known.get(key) as number;
  }
}
