// Rewrites a system so that the rounding of doubles does not change what its expressions mean.
import { type System, withTape } from './system.js';
import { type Operation, type Step, Tape } from './tape.js';

/**
 * Two values count as equal if they differ by this share of the terms that they were computed from. It covers
 * a time that was rounded to 14 digits, and is far below the margin that solvers keep from a jump.
 */
const SLACK: number = 6e-14;

/**
 * Tests on the time and the parameters get the answer that exact decimals would give, so that mod(0.3, 0.1) is 0
 * and floor(0.3 / 0.1) is 3. Also 1 − exp(−x) and 1 − p^x keep their digits where x is tiny, as in a trough.
 */
export function guardRounding(system: System): System {
  const rewriter = new Rewriter(system);
  return withTape(system, rewriter.tape, rewriter.moved);
}

class Rewriter {
  readonly tape: Tape = new Tape();
  /** For each of the system's steps, its place on the new tape. */
  readonly moved: number[] = [];
  /** For each of the system's steps that needs it, the new step that gives the size of its terms. */
  private readonly sizes: Map<number, number> = new Map();
  /** The system's steps that are a floor or a multiple of one. Taking one away leaves a remainder. */
  private readonly wholeParts: Set<number> = new Set();
  /** The system's steps that give whole numbers without rounding, as tests do. */
  private readonly exact: Set<number> = new Set();

  constructor(private readonly system: System) {
    system.tape.steps.forEach((step, i) => {
      const { operation, args } = step;
      const isMultiple = operation === 'multiply' && args.some((arg) => this.wholeParts.has(arg));
      if (operation === 'floor' || isMultiple) this.wholeParts.add(i);
      if (this.isExact(step)) this.exact.add(i);
      this.moved.push(this.rewrite(step));
    });
  }

  private isExact({ operation, args, value }: Step): boolean {
    if (operation === 'number') return Number.isInteger(value);
    if (operation === 'choose') return this.exact.has(args[1]) && this.exact.has(args[2]);
    return ['less', 'atMost', 'equal', 'floor'].includes(operation);
  }

  private rewrite(step: Step): number {
    const { tape } = this;
    const { operation, args, value, onTime, onStocks } = step;
    if (operation === 'input')
      return tape.input(onTime ? 'time' : onStocks ? 'stock' : 'parameter');
    if (operation === 'number') return tape.number(value);
    const better =
      (operation === 'subtract' ? this.differenceFromOne(args) : undefined) ??
      (onStocks ? undefined : this.tolerant(step));
    return better ?? tape.apply(operation, ...args.map((arg) => this.moved[arg]));
  }

  private differenceFromOne(args: readonly number[]): number | undefined {
    const { tape } = this;
    const terms = args.map((arg) => this.system.tape.steps[arg]);
    const one = terms.findIndex(({ operation, value }) => operation === 'number' && value === 1);
    if (one < 0) return undefined;
    const { operation, args: inner } = terms[1 - one];
    const [a, b] = inner.map((arg) => this.moved[arg]);
    let excess: number;
    if (operation === 'exp') excess = tape.apply('expm1', a);
    else if (operation === 'power' && tape.steps[b].onStocks)
      excess = tape.apply('powerLessOne', a, b);
    else return undefined;
    return one === 0 ? tape.apply('subtract', tape.number(0), excess) : excess;
  }

  private tolerant({ operation, args }: Step): number | undefined {
    const { tape, system } = this;
    const [a, b] = args.map((arg) => this.moved[arg]);
    const raised = (step: number, terms: readonly number[]): number =>
      tape.apply('add', step, this.slackOf(terms));
    const isTie = (): number =>
      tape.apply('atMost', tape.apply('abs', tape.apply('subtract', a, b)), this.slackOf(args));
    if (args.every((arg) => this.exact.has(arg))) return undefined;
    switch (operation) {
      case 'floor':
        return tape.apply('floor', raised(a, args));
      case 'lookUp':
        return system.tables[tape.steps[a].value].steps
          ? tape.apply('lookUp', a, raised(b, [args[1]]))
          : undefined;
      case 'subtract':
        return this.wholeParts.has(args[1])
          ? tape.apply('choose', isTie(), tape.number(0), tape.apply('subtract', a, b))
          : undefined;
      case 'less':
        return tape.apply('less', raised(a, args), b);
      case 'atMost':
        return tape.apply('atMost', a, raised(b, args));
      case 'equal':
        return tape.apply('choose', isTie(), tape.number(1), tape.apply('equal', a, b));
      default:
        return undefined;
    }
  }

  /** How far rounding may have moved the sum of these steps. It is 0 where they have left the finite numbers. */
  private slackOf(steps: readonly number[]): number {
    const { tape } = this;
    // A constant is about as large as what it ties with, so it can be left out. Comparisons then share a slack.
    const varying = steps.filter((step) => this.system.tape.steps[step].operation !== 'number');
    const size = (varying.length > 0 ? varying : steps)
      .map((step) => this.sizeOf(step))
      .reduce((a, b) => tape.apply('add', a, b));
    const isFinite = tape.apply('less', size, tape.number(Infinity));
    const slack = tape.apply('multiply', size, tape.number(SLACK));
    return tape.apply('choose', isFinite, slack, tape.number(0));
  }

  private sizeOf(step: number): number {
    if (!this.sizes.has(step)) this.sizes.set(step, this.measure(step));
    return this.sizes.get(step) as number;
  }

  /** A step's rounding error is in proportion to this, to first order. */
  private measure(step: number): number {
    const { tape, moved } = this;
    const { operation, args } = this.system.tape.steps[step];
    const [a, b, c] = args;
    const apply = (name: Operation, ...steps: number[]): number => tape.apply(name, ...steps);
    const plain = (arg: number): number => apply('abs', moved[arg]);
    const scaled = (arg: number, by: number): number =>
      apply('multiply', this.sizeOf(arg), plain(by));
    switch (operation) {
      case 'add':
      case 'subtract':
        return apply('add', this.sizeOf(a), this.sizeOf(b));
      case 'multiply':
        return apply('max', scaled(a, b), scaled(b, a));
      case 'divide':
        return apply('divide', apply('add', this.sizeOf(a), scaled(b, step)), plain(b));
      case 'negate':
      case 'abs':
        return this.sizeOf(a);
      case 'min':
        return this.sizeOfChosen(apply('less', moved[a], moved[b]), a, b);
      case 'max':
        return this.sizeOfChosen(apply('less', moved[b], moved[a]), a, b);
      case 'choose':
        return this.sizeOfChosen(moved[a], b, c);
      case 'sin':
      case 'cos': {
        const slope = apply('abs', apply(operation === 'sin' ? 'cos' : 'sin', moved[a]));
        return apply('add', plain(step), apply('multiply', this.sizeOf(a), slope));
      }
      default:
        return plain(step);
    }
  }

  private sizeOfChosen(test: number, yes: number, no: number): number {
    return this.tape.apply('choose', test, this.sizeOf(yes), this.sizeOf(no));
  }
}
