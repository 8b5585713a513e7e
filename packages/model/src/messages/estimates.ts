// Formats estimates and their errors for people to read.

/** Past this many decimals, a power of ten is easier to read. */
const MOST_DECIMALS: number = 12;

/**
 * Writes a value with its error in the last digits, as in `0.1747(2)`. The error keeps two digits
 * when its first is a 1.
 */
export function formatEstimate(value: number, error: number | null): string {
  if (!error) return String(Number(value.toPrecision(6)));
  const [mantissa, power] = error.toExponential(1).split('e').map(Number);
  const ownDecimals = String(value).split('.')[1]?.length ?? 0;
  // A grid value such as 0.1785 keeps its last digit, so that it can be found in the grid.
  const digits = mantissa < 2 || ownDecimals === 1 - power ? 2 : 1;
  const decimals = Math.max(0, digits - 1 - power);
  if (decimals > MOST_DECIMALS) {
    if (Math.abs(value) > 1e6 * error) return String(Number(value.toPrecision(MOST_DECIMALS)));
    return `${value.toExponential(2)}±${error.toExponential(0)}`;
  }
  return `${value.toFixed(decimals)}(${Math.round(error * Number(`1e${decimals}`))})`;
}

/** Formats one value of a table. `error` is undefined for a column that has none. */
export function formatTableValue(value: unknown, error?: unknown): string {
  if (typeof value !== 'number')
    return typeof value === 'string' || typeof value === 'boolean' ? String(value) : '-';
  if (error !== undefined) return formatEstimate(value, error as number | null);
  // A computed value has up to 17 digits, and is rounded. A shorter value was typed by the user,
  // and keeps its digits.
  return String(String(value).length > 15 ? Number(value.toPrecision(8)) : value);
}
