import type { Tape } from '@episweep/language';

/** Stands for the number 1 among the terms. */
export const CONSTANT: number = -1;

/** A sum of terms, each with the step of its coefficient. Only the terms depend on the stocks. */
export type Terms = ReadonlyMap<number, number>;

/**
 * Writes steps as sums of terms, so that all parameters are multiplied together once and not in each
 * cell. It adds the steps that this needs to the tape.
 */
export class TermCollector {
  private readonly known: Map<number, Terms> = new Map();

  constructor(private readonly tape: Tape) {}

  termsOf(step: number): Terms {
    // In the tape's order, so that a long chain needs no deep recursion.
    for (const i of this.tape.needed([step]))
      if (!this.known.has(i)) this.known.set(i, this.collect(i));
    return this.known.get(step) as Terms;
  }

  sum(a: Terms, b: Terms): Terms {
    const total = new Map(a);
    for (const [term, coefficient] of b) {
      const earlier = total.get(term);
      total.set(
        term,
        earlier === undefined ? coefficient : this.tape.apply('add', earlier, coefficient),
      );
    }
    return total;
  }

  scaled(terms: Terms, operation: 'multiply' | 'divide', factor: number): Terms {
    return new Map(
      Array.from(terms, ([term, coefficient]) => [
        term,
        this.tape.apply(operation, coefficient, factor),
      ]),
    );
  }

  private collect(step: number): Terms {
    const { tape } = this;
    const { operation, args, onStocks } = tape.steps[step];
    if (!onStocks) return new Map([[CONSTANT, step]]);
    const [a, b] = args.map((arg) => this.known.get(arg) as Terms);
    const isFixed = (side: number): boolean => !tape.steps[args[side]].onStocks;
    if (operation === 'add') return this.sum(a, b);
    if (operation === 'negate') return this.scaled(a, 'multiply', tape.number(-1));
    if (operation === 'subtract') return this.sum(a, this.scaled(b, 'multiply', tape.number(-1)));
    if (operation === 'multiply' || operation === 'divide') {
      if (isFixed(1)) return this.scaled(a, operation, args[1]);
      if (operation === 'multiply' && isFixed(0)) return this.scaled(b, operation, args[0]);
      if (a.size === 1 && b.size === 1 && !isFixed(0)) {
        const [[[left, first]], [[right, second]]] = [a, b];
        return new Map([
          [tape.apply(operation, left, right), tape.apply(operation, first, second)],
        ]);
      }
    }
    return new Map([[step, tape.number(1)]]);
  }
}
