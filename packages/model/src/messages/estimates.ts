// Formats estimates and their errors for people to read.

/** Past this many decimals, a power of ten is easier to read. */
const MOST_DECIMALS: number = 12;

/**
 * An error too small for `MOST_DECIMALS` is left out if the value is this many times larger, since
 * the three digits of the form with a power of ten would hide all that is known of the value.
 */
const NEGLIGIBLE_ERROR_RATIO: number = 1e6;

/**
 * A number with more characters was computed, and is rounded. A shorter one was typed by the user,
 * and keeps its digits.
 */
const LONGEST_TYPED_NUMBER: number = 15;

/**
 * Writes a value with its error in the last digits, as in `0.1747(2)`. The error keeps two digits
 * when its first is a 1, or when the value has just one more decimal than a one-digit error would
 * show. So a swept value such as 0.1785 ± 0.003 reads `0.1785(30)`, and can still be found among
 * the values of the sweep.
 */
export function formatEstimate(value: number, error: number | null): string {
  if (!error) return String(Number(value.toPrecision(6)));
  const [mantissa, power] = error.toExponential(1).split('e').map(Number);
  const valueDecimals = String(value).split('.')[1]?.length ?? 0;
  const wouldLoseLastDigit = valueDecimals === 1 - power;
  const errorDigits = mantissa < 2 || wouldLoseLastDigit ? 2 : 1;
  const decimals = Math.max(0, errorDigits - 1 - power);
  if (decimals > MOST_DECIMALS) {
    if (Math.abs(value) > NEGLIGIBLE_ERROR_RATIO * error)
      return String(Number(value.toPrecision(MOST_DECIMALS)));
    return `${value.toExponential(2)}±${error.toExponential(0)}`;
  }
  const digits = value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
  return `${digits}(${Math.round(error * Number(`1e${decimals}`))})`;
}

/** Formats one value of a table. `error` is undefined for a column that has none. */
export function formatTableValue(value: unknown, error?: unknown): string {
  if (typeof value !== 'number')
    return typeof value === 'string' || typeof value === 'boolean' ? String(value) : '-';
  if (error !== undefined) return formatEstimate(value, error as number | null);
  return String(String(value).length > LONGEST_TYPED_NUMBER ? Number(value.toPrecision(8)) : value);
}
