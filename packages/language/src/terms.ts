import type { Calculation } from './calculation.js';

/** The key of the constant term in `Terms`. */
export const CONSTANT: number = -1;

/**
 * A sum of terms, as a map from each term's instruction to that of its coefficient. Only the terms
 * depend on the stocks.
 */
export type Terms = ReadonlyMap<number, number>;

/**
 * Expands instructions into sums of terms, so that the parameters are multiplied together once, and
 * not again for each state of the stocks. It adds the instructions that it needs to the
 * calculation.
 */
export class TermCollector {
  private readonly known: Map<number, Terms> = new Map();

  constructor(private readonly calculation: Calculation) {}

  termsOf(instruction: number): Terms {
    // Going through the instructions in order keeps a long chain from recursing deeply.
    for (const i of this.calculation.needed([instruction]))
      if (!this.known.has(i)) this.known.set(i, this.collect(i));
    return this.known.get(instruction) as Terms;
  }

  sum(a: Terms, b: Terms): Terms {
    const total = new Map(a);
    for (const [term, coefficient] of b) {
      const earlier = total.get(term);
      total.set(
        term,
        earlier === undefined ? coefficient : this.calculation.apply('add', earlier, coefficient),
      );
    }
    return total;
  }

  scaled(terms: Terms, operation: 'multiply' | 'divide', factor: number): Terms {
    return new Map(
      Array.from(terms, ([term, coefficient]) => [
        term,
        this.calculation.apply(operation, coefficient, factor),
      ]),
    );
  }

  private collect(instruction: number): Terms {
    const { calculation } = this;
    const { operation, args, onStocks } = calculation.instructions[instruction];
    if (!onStocks) return new Map([[CONSTANT, instruction]]);
    const [a, b] = args.map((arg) => this.known.get(arg) as Terms);
    const isFixed = (side: number): boolean => !calculation.instructions[args[side]].onStocks;
    if (operation === 'add') return this.sum(a, b);
    if (operation === 'negate') return this.scaled(a, 'multiply', calculation.number(-1));
    if (operation === 'subtract')
      return this.sum(a, this.scaled(b, 'multiply', calculation.number(-1)));
    if (operation === 'multiply' || operation === 'divide') {
      if (isFixed(1)) return this.scaled(a, operation, args[1]);
      if (operation === 'multiply' && isFixed(0)) return this.scaled(b, operation, args[0]);
      if (a.size === 1 && b.size === 1 && !isFixed(0)) {
        const [[[left, first]], [[right, second]]] = [a, b];
        return new Map([
          [calculation.apply(operation, left, right), calculation.apply(operation, first, second)],
        ]);
      }
    }
    return new Map([[instruction, calculation.number(1)]]);
  }
}
