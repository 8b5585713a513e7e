// The operators and functions that expressions may use, each written in the basic operations.
import type { Calculation, Operation } from './calculation.js';
import { LARGEST_WHOLE_POWER } from './portable-math.js';

export interface Builtin {
  /** The fewest and the most arguments. */
  readonly arity: readonly [number, number];
  /** Adds the instructions that compute the function, and returns the one with its result. */
  record(calculation: Calculation, args: number[]): number;
}

const withArity = (
  count: number,
  record: (calculation: Calculation, ...args: number[]) => number,
): Builtin => ({
  arity: [count, count],
  record: (calculation, args) => record(calculation, ...args),
});
const basicOperation = (count: number, operation: Operation): Builtin =>
  withArity(count, (calculation, ...args) => calculation.apply(operation, ...args));
/** A function of two or more arguments, which applies the operation to each in turn. */
const folded = (operation: Operation): Builtin => ({
  arity: [2, Infinity],
  record: (calculation, args) => args.reduce((a, b) => calculation.apply(operation, a, b)),
});
const not = (calculation: Calculation, a: number): number =>
  calculation.apply('equal', a, calculation.number(0));
/** Half the sum or the difference of an exponential at a and at −a. */
const hyperbolic = (operation: Operation, exponential: Operation): Builtin =>
  withArity(1, (calculation, a) => {
    const [up, down] = [a, calculation.apply('negate', a)].map((x) =>
      calculation.apply(exponential, x),
    );
    return calculation.apply(
      'divide',
      calculation.apply(operation, up, down),
      calculation.number(2),
    );
  });

/** A small whole power is computed by repeated squaring, and any other by `power`. */
function recordPower(calculation: Calculation, base: number, exponent: number): number {
  const { operation, value } = calculation.instructions[exponent];
  if (
    operation !== 'number' ||
    !Number.isInteger(value) ||
    value < 1 ||
    value > LARGEST_WHOLE_POWER
  )
    return calculation.apply('power', base, exponent);
  if (value === 1) return base;
  const half = recordPower(calculation, base, calculation.number(value >> 1));
  const square = calculation.apply('multiply', half, half);
  return value & 1 ? calculation.apply('multiply', square, base) : square;
}

export const OPERATORS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    '+': basicOperation(2, 'add'),
    '-': basicOperation(2, 'subtract'),
    '*': basicOperation(2, 'multiply'),
    '/': basicOperation(2, 'divide'),
    '^': withArity(2, recordPower),
    negate: basicOperation(1, 'negate'),
    '<': basicOperation(2, 'less'),
    '<=': basicOperation(2, 'atMost'),
    '>': withArity(2, (calculation, a, b) => calculation.apply('less', b, a)),
    '>=': withArity(2, (calculation, a, b) => calculation.apply('atMost', b, a)),
    '==': basicOperation(2, 'equal'),
    '!=': withArity(2, (calculation, a, b) => not(calculation, calculation.apply('equal', a, b))),
    not: withArity(1, not),
    and: withArity(2, (calculation, a, b) =>
      calculation.apply('choose', a, not(calculation, not(calculation, b)), calculation.number(0)),
    ),
    or: withArity(2, (calculation, a, b) =>
      calculation.apply('choose', a, calculation.number(1), not(calculation, not(calculation, b))),
    ),
  }),
);

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    if: basicOperation(3, 'choose'),
    min: folded('min'),
    max: folded('max'),
    mod: withArity(2, (calculation, a, b) => {
      const turns = calculation.apply('floor', calculation.apply('divide', a, b));
      return calculation.apply('subtract', a, calculation.apply('multiply', b, turns));
    }),
    floor: basicOperation(1, 'floor'),
    ceil: withArity(1, (calculation, a) =>
      calculation.apply('negate', calculation.apply('floor', calculation.apply('negate', a))),
    ),
    round: withArity(1, (calculation, a) =>
      calculation.apply('floor', calculation.apply('add', a, calculation.number(0.5))),
    ),
    abs: basicOperation(1, 'abs'),
    sqrt: basicOperation(1, 'sqrt'),
    exp: basicOperation(1, 'exp'),
    log: basicOperation(1, 'log'),
    log10: withArity(1, (calculation, a) =>
      calculation.apply('divide', calculation.apply('log', a), calculation.number(Math.LN10)),
    ),
    sin: basicOperation(1, 'sin'),
    cos: basicOperation(1, 'cos'),
    tan: withArity(1, (calculation, a) =>
      calculation.apply('divide', calculation.apply('sin', a), calculation.apply('cos', a)),
    ),
    asin: basicOperation(1, 'asin'),
    acos: basicOperation(1, 'acos'),
    atan: basicOperation(1, 'atan'),
    sinh: hyperbolic('subtract', 'expm1'),
    cosh: hyperbolic('add', 'exp'),
    tanh: basicOperation(1, 'tanh'),
  }),
);
