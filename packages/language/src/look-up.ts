// Reads and evaluates the look-up tables of a definition.
import { type Entry, fieldsOf, readValue, refuse } from '@episweep/model';
import { ANY_NUMBER } from './any-number.js';

/** A function given by points. Beyond its ends it keeps their values. */
export interface LookUp {
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** Each y holds until the next x, in place of a straight line. */
  readonly steps: boolean;
}

export function readLookUp(entry: Entry, name: string): LookUp {
  const fields = fieldsOf(entry, `the table ${name}`, ['x', 'y', 'steps']);
  const [x, y] = ['x', 'y'].map((key) => {
    const list = fields.get(key)?.value;
    if (list?.kind !== 'list' || list.items.length === 0)
      refuse(list ?? entry, `the table ${name} needs a list of numbers under ${key}`);
    return list.items.map((item) =>
      Number(readValue(item, key, { ...ANY_NUMBER, description: '' })),
    );
  });
  if (x.length !== y.length)
    refuse(entry, `the table ${name} has ${x.length} values of x and ${y.length} of y`);
  const backward = x.findIndex((value, i) => i > 0 && value <= x[i - 1]);
  if (backward >= 0)
    refuse(
      entry,
      `x must rise in the table ${name}, but ${x[backward]} follows ${x[backward - 1]}`,
    );
  const steps = fields.get('steps')?.value;
  return {
    x,
    y,
    steps: !!steps && readValue(steps, 'steps', { type: 'boolean', description: '' }) === true,
  };
}

/** The index of the last point whose x is at most the value, or −1 if there is none. */
export function segmentOf({ x }: LookUp, value: number): number {
  let low = -1;
  for (let high = x.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (x[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

export function lookUp(table: LookUp, value: number): number {
  const { x, y, steps } = table;
  const i = segmentOf(table, value);
  if (Number.isNaN(value)) return NaN;
  if (steps || i < 0 || i === x.length - 1) return y[Math.max(0, i)];
  return y[i] + ((y[i + 1] - y[i]) * (value - x[i])) / (x[i + 1] - x[i]);
}
