// Reads times and amounts of memory as Slurm writes them.
export const MIB: number = 1024 * 1024;

/**
 * A time limit in seconds, rounded up to whole minutes as Slurm does. It is Infinity for no limit,
 * and undefined for text that is no time.
 */
export function parseTimeLimit(text: string = ''): number | undefined {
  if (/^(-1|infinite|unlimited)$/i.test(text)) return Infinity;
  const [, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(text) ?? [];
  if (clock === undefined) return undefined;
  const parts = clock.split(':').map(Number);
  // "5" and "5:30" begin with minutes, but "1-5", "1-5:30" and "5:30:00" with hours.
  const [hours, minutes = 0, seconds = 0] = days || parts.length === 3 ? parts : [0, ...parts];
  const total = 60 * (24 * Number(days ?? 0) + hours) + minutes + Math.ceil(seconds / 60);
  return 60 * total || Infinity;
}

/** An amount of memory in MiB, such as `200` or `4G`. Undefined for any other text. */
export function parseMib(text: string = ''): number | undefined {
  const [, digits, unit = 'M'] = /^(\d+)(?:([KMGT])B?)?$/i.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const mibPerUnit = [1 / 1024, 1, 1024, 1024 * 1024]['KMGT'.indexOf(unit.toUpperCase())];
  return Math.ceil(Number(digits) * mibPerUnit);
}
