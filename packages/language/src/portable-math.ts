// Functions that give the same bits in every version of Node, which `Math.pow` and `Math.tanh` do not.

/** A whole exponent up to this is computed by multiplying. */
export const LARGEST_WHOLE_POWER: number = 64;

/** base^exponent. */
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

/** Some engines take `Math.tanh` from the system's library, so this uses `Math.expm1`. */
export function tanh(x: number): number {
  return 1 / (1 + 2 / Math.expm1(2 * x));
}
