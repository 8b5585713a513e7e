/** Past this many decimals, a power of ten is easier to read. */
const MOST_DECIMALS: number = 12;

/** `0.1747(2)`: the error in the last digits. It keeps two digits when the first is a 1. */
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

export function formatCount(count: number, noun?: string): string {
  const digits = Math.round(count).toLocaleString('en-US');
  return noun ? `${digits} ${noun}${count === 1 ? '' : 's'}` : digits;
}

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  const minutes = Math.round(whole / 60);
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return formatCount(minutes / (24 * 60), 'day');
}

export function formatBytes(bytes: number): string {
  const units = ['kB', 'MB', 'GB', 'TB', 'PB'];
  let amount = bytes / 1000;
  let unit = 0;
  for (; amount >= 995 && unit < units.length - 1; unit++) amount /= 1000;
  return `${Number(amount.toPrecision(2))} ${units[unit]}`;
}
