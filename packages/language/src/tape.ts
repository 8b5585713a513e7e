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

export interface Step {
  readonly operation: Operation;
  /** Earlier steps. */
  readonly args: readonly number[];
  /** For a number. */
  readonly value: number;
  readonly onTime: boolean;
  readonly onStocks: boolean;
}

/**
 * Expressions as one list of steps, each computed once from earlier ones. No name and no text of the
 * user's is left in it, so nothing that is made from it can be the user's code.
 */
export class Tape {
  readonly steps: Step[] = [];
  private readonly known: Map<string, number> = new Map();

  input(kind: 'parameter' | 'time' | 'stock'): number {
    const [onTime, onStocks] = [kind === 'time', kind === 'stock'];
    return this.steps.push({ operation: 'input', args: [], value: 0, onTime, onStocks }) - 1;
  }

  number(value: number): number {
    return this.intern({ operation: 'number', args: [], value, onTime: false, onStocks: false });
  }

  apply(operation: Operation, ...args: number[]): number {
    const onTime = args.some((arg) => this.steps[arg].onTime);
    const onStocks = args.some((arg) => this.steps[arg].onStocks);
    return this.intern({ operation, args, value: 0, onTime, onStocks });
  }

  copy(): Tape {
    const copy = new Tape();
    for (const step of this.steps) copy.steps.push(step);
    for (const [key, step] of this.known) copy.known.set(key, step);
    return copy;
  }

  /** The steps that these results need, in order. */
  needed(results: readonly number[]): number[] {
    const isNeeded = new Uint8Array(this.steps.length);
    for (const result of results) isNeeded[result] = 1;
    for (let i = isNeeded.length - 1; i >= 0; i--)
      if (isNeeded[i]) for (const arg of this.steps[i].args) isNeeded[arg] = 1;
    return [...isNeeded.keys()].filter((i) => isNeeded[i]);
  }

  private intern(step: Step): number {
    const key = `${step.operation} ${step.args.join()} ${step.value}`;
    if (!this.known.has(key)) this.known.set(key, this.steps.push(step) - 1);
    return this.known.get(key) as number;
  }
}
