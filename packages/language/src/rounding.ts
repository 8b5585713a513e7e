// Rewrites a system so that the rounding of doubles does not change what its expressions mean. A
// system is a model's stocks (compartments) and flows, with their expressions as one list of
// instructions.
import { Calculation, type Instruction, type Operation } from './calculation.js';
import { type System, withCalculation } from './system.js';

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
  return withCalculation(system, rewriter.calculation, rewriter.moved);
}

/** Copies a calculation, replacing each instruction that rounding could upset with a safer form. */
class Rewriter {
  readonly calculation: Calculation = new Calculation();
  /** For each old instruction, its index in the new calculation. */
  readonly moved: number[] = [];
  /** For an old instruction, the new one that computes the size of its terms (see `sizeOfTerms`). */
  private readonly sizes: Map<number, number> = new Map();
  /**
   * The old instructions that are a floor or a multiple of one. Subtracting one leaves a remainder,
   * as in mod.
   */
  private readonly wholeParts: Set<number> = new Set();
  /** The old instructions that give whole numbers without rounding, as tests do. */
  private readonly exact: Set<number> = new Set();

  constructor(private readonly system: System) {
    system.calculation.instructions.forEach((instruction, i) => {
      const { operation, args } = instruction;
      const isMultiple = operation === 'multiply' && args.some((arg) => this.wholeParts.has(arg));
      if (operation === 'floor' || isMultiple) this.wholeParts.add(i);
      if (this.isExact(instruction)) this.exact.add(i);
      this.moved.push(this.rewrite(instruction));
    });
  }

  private isExact({ operation, args, value }: Instruction): boolean {
    if (operation === 'number') return Number.isInteger(value);
    if (operation === 'choose') return this.exact.has(args[1]) && this.exact.has(args[2]);
    return ['less', 'atMost', 'equal', 'floor'].includes(operation);
  }

  private rewrite(instruction: Instruction): number {
    const { calculation } = this;
    const { operation, args, value, onTime, onStocks } = instruction;
    if (operation === 'input')
      return calculation.input(onTime ? 'time' : onStocks ? 'stock' : 'parameter');
    if (operation === 'number') return calculation.number(value);
    const better =
      (operation === 'subtract' ? this.differenceFromOne(args) : undefined) ??
      (onStocks ? undefined : this.withSlack(instruction));
    return better ?? calculation.apply(operation, ...args.map((arg) => this.moved[arg]));
  }

  /** Rewrites a subtraction between 1 and exp(x) or p^x. Undefined for any other subtraction. */
  private differenceFromOne(args: readonly number[]): number | undefined {
    const { calculation } = this;
    const terms = args.map((arg) => this.system.calculation.instructions[arg]);
    const positionOfOne = terms.findIndex(
      ({ operation, value }) => operation === 'number' && value === 1,
    );
    if (positionOfOne < 0) return undefined;
    const { operation, args: inner } = terms[1 - positionOfOne];
    const [a, b] = inner.map((arg) => this.moved[arg]);
    let excess: number;
    if (operation === 'exp') excess = calculation.apply('expm1', a);
    else if (operation === 'power' && calculation.instructions[b].onStocks)
      excess = calculation.apply('powerLessOne', a, b);
    else return undefined;
    return positionOfOne === 0
      ? calculation.apply('subtract', calculation.number(0), excess)
      : excess;
  }

  /** Rewrites a test, a floor or a remainder so that values within the slack count as equal. */
  private withSlack({ operation, args }: Instruction): number | undefined {
    const { calculation, system } = this;
    const [a, b] = args.map((arg) => this.moved[arg]);
    const plusSlack = (instruction: number, terms: readonly number[]): number =>
      calculation.apply('add', instruction, this.slackOf(terms));
    const isTie = (): number =>
      calculation.apply(
        'atMost',
        calculation.apply('abs', calculation.apply('subtract', a, b)),
        this.slackOf(args),
      );
    if (args.every((arg) => this.exact.has(arg))) return undefined;
    switch (operation) {
      case 'floor':
        return calculation.apply('floor', plusSlack(a, args));
      case 'lookUp':
        return system.tables[calculation.instructions[a].value].steps
          ? calculation.apply('lookUp', a, plusSlack(b, [args[1]]))
          : undefined;
      case 'subtract':
        return this.wholeParts.has(args[1])
          ? calculation.apply(
              'choose',
              isTie(),
              calculation.number(0),
              calculation.apply('subtract', a, b),
            )
          : undefined;
      case 'less':
        return calculation.apply('less', plusSlack(a, args), b);
      case 'atMost':
        return calculation.apply('atMost', a, plusSlack(b, args));
      case 'equal':
        return calculation.apply(
          'choose',
          isTie(),
          calculation.number(1),
          calculation.apply('equal', a, b),
        );
      default:
        return undefined;
    }
  }

  /**
   * The slack: how far rounding may have moved the sum of these instructions. It is 0 where they
   * are not finite.
   */
  private slackOf(instructions: readonly number[]): number {
    const { calculation } = this;
    // In a tie, a constant is about as large as the other side, so it can be left out. Several
    // comparisons of one value then share one slack.
    const varying = instructions.filter(
      (instruction) => this.system.calculation.instructions[instruction].operation !== 'number',
    );
    const size = (varying.length > 0 ? varying : instructions)
      .map((instruction) => this.sizeOf(instruction))
      .reduce((a, b) => calculation.apply('add', a, b));
    const isFinite = calculation.apply('less', size, calculation.number(Infinity));
    const slack = calculation.apply('multiply', size, calculation.number(SLACK));
    return calculation.apply('choose', isFinite, slack, calculation.number(0));
  }

  private sizeOf(instruction: number): number {
    if (!this.sizes.has(instruction)) this.sizes.set(instruction, this.sizeOfTerms(instruction));
    return this.sizes.get(instruction) as number;
  }

  /**
   * The size of an instruction's terms. To first order, its rounding error is in proportion to this
   * size.
   */
  private sizeOfTerms(instruction: number): number {
    const { calculation, moved } = this;
    const { operation, args } = this.system.calculation.instructions[instruction];
    const [a, b, c] = args;
    const apply = (name: Operation, ...instructions: number[]): number =>
      calculation.apply(name, ...instructions);
    const magnitude = (arg: number): number => apply('abs', moved[arg]);
    const scaled = (arg: number, by: number): number =>
      apply('multiply', this.sizeOf(arg), magnitude(by));
    switch (operation) {
      case 'add':
      case 'subtract':
        return apply('add', this.sizeOf(a), this.sizeOf(b));
      case 'multiply':
        return apply('max', scaled(a, b), scaled(b, a));
      case 'divide':
        return apply('divide', apply('add', this.sizeOf(a), scaled(b, instruction)), magnitude(b));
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
        return apply('add', magnitude(instruction), apply('multiply', this.sizeOf(a), slope));
      }
      default:
        return magnitude(instruction);
    }
  }

  private sizeOfChosen(test: number, yes: number, no: number): number {
    return this.calculation.apply('choose', test, this.sizeOf(yes), this.sizeOf(no));
  }
}
