// Formats counts, durations and sizes of memory for people to read.

export function formatCount(count: number, noun?: string): string {
  const digits = Math.round(count).toLocaleString('en-US');
  return noun ? `${digits} ${noun}${count === 1 ? '' : 's'}` : digits;
}

export function formatDuration(seconds: number): string {
  // From 9.95 on, one decimal would read "10.0 s".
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
  // From 995 on, two digits would round to 1000, which is 1 of the next unit.
  for (; amount >= 995 && unit < units.length - 1; unit++) amount /= 1000;
  return `${Number(amount.toPrecision(2))} ${units[unit]}`;
}
