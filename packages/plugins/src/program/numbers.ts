// Reads a number as C, Fortran, Python, R or Julia prints it.

const [PLUS, MINUS, POINT, ZERO] = Buffer.from('+-.0');

/** Whole numbers of up to 15 digits are exact, and so are these, so their quotient is rounded rightly. */
const POWERS_OF_TEN: Float64Array = Float64Array.from({ length: 16 }, (_, i) => Number(`1e${i}`));

/** Fortran writes D or Q for E, and no letter before an exponent of three digits. Julia may write f. */
const DECIMAL: RegExp =
  /^([-+]?(?:\d+\.?\d*|\.\d+))(?:[edqf]([-+]?\d+))?$|^([-+]?\d*\.\d+)([-+]\d{3})$/i;

/** C's `%a`. */
const HEXADECIMAL: RegExp = /^([-+]?)0x([\da-f]+)\.?([\da-f]*)p([-+]?\d+)$/i;

const TRUE: RegExp = /^(T|true|True|TRUE)$/;
const FALSE: RegExp = /^(F|false|False|FALSE)$/;

/** The number that these bytes spell, or NaN. A truth value is 1 or 0. */
export function numberIn(bytes: Buffer, start: number, end: number): number {
  const isNegative = bytes[start] === MINUS;
  const first = isNegative || bytes[start] === PLUS ? start + 1 : start;
  let whole = 0;
  let point = -1;
  let at = first;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) whole = 10 * whole + digit;
    else if (bytes[at] === POINT && point < 0) point = at;
    else break;
  }
  const digits = at - first - (point < 0 ? 0 : 1);
  if (at === end && digits > 0 && digits < POWERS_OF_TEN.length) {
    const value = point < 0 ? whole : whole / POWERS_OF_TEN[end - point - 1];
    return isNegative ? 0 - value : value;
  }
  const text = bytes.toString('latin1', start, end);
  // After decimal digits, JavaScript reads nothing but an exponent. After a single 0 it reads other bases.
  const value = digits > 1 || whole > 0 ? Number(text) : NaN;
  // Adding 0 turns −0 into 0.
  return (Number.isNaN(value) ? rareNumber(text) : value) + 0;
}

function rareNumber(text: string): number {
  const decimal = DECIMAL.exec(text);
  if (decimal) return Number(`${decimal[1] ?? decimal[3]}e${decimal[2] ?? decimal[4] ?? 0}`);
  const [, sign, whole, fraction, exponent] = HEXADECIMAL.exec(text) ?? [];
  if (whole === undefined) return TRUE.test(text) ? 1 : FALSE.test(text) ? 0 : NaN;
  let value = Number(BigInt(`0x${whole}${fraction}`));
  let power = Number(exponent) - 4 * fraction.length;
  for (; power > 0 && value > 0 && value < Infinity; power--) value *= 2;
  for (; power < 0 && value > 0 && value < Infinity; power++) value /= 2;
  return sign === '-' ? -value : value;
}
