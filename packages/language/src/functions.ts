import type { Operation, Tape } from './tape.js';

export interface Builtin {
  /** The fewest and the most arguments. */
  readonly arity: readonly [number, number];
  record(tape: Tape, args: number[]): number;
}

/** Up to this, a whole exponent is done by multiplying. */
const LARGEST_WHOLE_POWER: number = 64;

const of = (count: number, record: (tape: Tape, ...args: number[]) => number): Builtin => ({
  arity: [count, count],
  record: (tape, args) => record(tape, ...args),
});
const plain = (count: number, operation: Operation): Builtin =>
  of(count, (tape, ...args) => tape.apply(operation, ...args));
const folded = (operation: Operation): Builtin => ({
  arity: [2, Infinity],
  record: (tape, args) => args.reduce((a, b) => tape.apply(operation, a, b)),
});
const not = (tape: Tape, a: number): number => tape.apply('equal', a, tape.number(0));
const hyperbolic = (operation: Operation, exponential: Operation): Builtin =>
  of(1, (tape, a) => {
    const [up, down] = [a, tape.apply('negate', a)].map((x) => tape.apply(exponential, x));
    return tape.apply('divide', tape.apply(operation, up, down), tape.number(2));
  });

function raise(tape: Tape, base: number, exponent: number): number {
  const { operation, value } = tape.steps[exponent];
  if (
    operation !== 'number' ||
    !Number.isInteger(value) ||
    value < 1 ||
    value > LARGEST_WHOLE_POWER
  )
    return tape.apply('power', base, exponent);
  if (value === 1) return base;
  const half = raise(tape, base, tape.number(value >> 1));
  const square = tape.apply('multiply', half, half);
  return value & 1 ? tape.apply('multiply', square, base) : square;
}

export const OPERATORS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    '+': plain(2, 'add'),
    '-': plain(2, 'subtract'),
    '*': plain(2, 'multiply'),
    '/': plain(2, 'divide'),
    '^': of(2, raise),
    negate: plain(1, 'negate'),
    '<': plain(2, 'less'),
    '<=': plain(2, 'atMost'),
    '>': of(2, (tape, a, b) => tape.apply('less', b, a)),
    '>=': of(2, (tape, a, b) => tape.apply('atMost', b, a)),
    '==': plain(2, 'equal'),
    '!=': of(2, (tape, a, b) => not(tape, tape.apply('equal', a, b))),
    not: of(1, not),
    and: of(2, (tape, a, b) => tape.apply('choose', a, not(tape, not(tape, b)), tape.number(0))),
    or: of(2, (tape, a, b) => tape.apply('choose', a, tape.number(1), not(tape, not(tape, b)))),
  }),
);

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    if: plain(3, 'choose'),
    min: folded('min'),
    max: folded('max'),
    mod: of(2, (tape, a, b) => {
      const turns = tape.apply('floor', tape.apply('divide', a, b));
      return tape.apply('subtract', a, tape.apply('multiply', b, turns));
    }),
    floor: plain(1, 'floor'),
    ceil: of(1, (tape, a) => tape.apply('negate', tape.apply('floor', tape.apply('negate', a)))),
    round: of(1, (tape, a) => tape.apply('floor', tape.apply('add', a, tape.number(0.5)))),
    abs: plain(1, 'abs'),
    sqrt: plain(1, 'sqrt'),
    exp: plain(1, 'exp'),
    log: plain(1, 'log'),
    log10: of(1, (tape, a) => tape.apply('divide', tape.apply('log', a), tape.number(Math.LN10))),
    sin: plain(1, 'sin'),
    cos: plain(1, 'cos'),
    tan: of(1, (tape, a) => tape.apply('divide', tape.apply('sin', a), tape.apply('cos', a))),
    asin: plain(1, 'asin'),
    acos: plain(1, 'acos'),
    atan: plain(1, 'atan'),
    sinh: hyperbolic('subtract', 'expm1'),
    cosh: hyperbolic('add', 'exp'),
    tanh: plain(1, 'tanh'),
  }),
);

/** Without `Math.pow`, whose last bits differ between versions of Node. */
export function power(base: number, exponent: number): number {
  if (Number.isInteger(exponent) && Math.abs(exponent) <= LARGEST_WHOLE_POWER) {
    let result = 1;
    for (let i = Math.abs(exponent); i > 0; i--) result *= base;
    return exponent < 0 ? 1 / result : result;
  }
  if (base < 0 && Number.isInteger(exponent))
    return (exponent % 2 ? -1 : 1) * power(-base, exponent);
  return exponent === 0.5 ? Math.sqrt(base) : Math.exp(exponent * Math.log(base));
}

/** base^exponent − 1, with all its digits where the exponent is tiny. */
export function powerLessOne(base: number, exponent: number): number {
  return base > 0 && base < Infinity
    ? Math.expm1(exponent * Math.log(base))
    : power(base, exponent) - 1;
}

/** Without `Math.tanh`, which some engines take from the system's library. */
export function tanh(x: number): number {
  return 1 / (1 + 2 / Math.expm1(2 * x));
}
