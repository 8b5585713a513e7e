// Reads a range of values for one parameter.
import {
  describeEntry,
  type Entry,
  type Field,
  fieldsOf,
  type Mapping,
  type NumberParameter,
  parseNumber,
  readNumber,
  readValue,
  refuse,
  type Value,
  type Warn,
} from '@episweep/model';
import Big from 'big.js';
import { MAX_POINTS } from './campaign.js';

/**
 * In a range with `count`, a value that has no short decimal form is rounded to this many digits.
 */
const DIGITS: number = 12;

/** The values of one parameter. They are counted first, so that a huge grid is refused at once. */
export interface Sweep {
  readonly place: string;
  readonly count: number;
  values(): Value[];
}

interface Ends {
  readonly name: string;
  readonly type: NumberParameter['type'];
  readonly from: number;
  readonly to: number;
}

/** Reads `{ from, to, step }` or `{ from, to, count, scale }`. The arithmetic is decimal. */
export function readRange(
  range: Mapping,
  name: string,
  parameter: NumberParameter,
  warn: Warn,
): Sweep {
  const what = `the range for ${name}`;
  const fields = fieldsOf(range, what, ['from', 'to', 'step', 'count', 'scale']);
  const { from, to, isLog } = readEnds(range, fields, name, parameter);
  const ends: Ends = { name, type: parameter.type, from, to };
  const [step, count] = ['step', 'count'].map((key) => fields.get(key)?.value);
  if (step && count) refuse(range, `${what} has both "step" and "count". Keep one.`);
  if (step && isLog) refuse(range, `${what} needs "count" in place of "step" for a log scale`);
  if (step) return byStep(step, ends, warn);
  if (!count) refuse(range, `${what} needs "step" or "count"`);
  return byCount(count, ends, isLog);
}

/** Reads the keys `from`, `to` and `scale` of a range. */
export function readEnds(
  range: Mapping,
  fields: Map<string, Field>,
  name: string,
  parameter: NumberParameter,
): { from: number; to: number; isLog: boolean } {
  const what = `the range for ${name}`;
  const [from, to] = ['from', 'to'].map((key) =>
    readNumber(fields.get(key)?.value ?? refuse(range, `${what} needs "${key}"`), name, parameter),
  );
  if (from > to) refuse(range, `${what} runs backward, from ${from} to ${to}. Swap its ends.`);
  const scale = fields.get('scale')?.value;
  const isLog =
    scale !== undefined &&
    readValue(scale, 'scale', { type: 'choice', description: '', choices: ['linear', 'log'] }) ===
      'log';
  if (isLog && from <= 0 && !fields.has('step'))
    refuse(
      fields.get('count')?.value ?? range,
      `a log scale for ${name} must start above 0, not at ${from}`,
    );
  return { from, to, isLog };
}

function byStep(entry: Entry, { name, type, from, to }: Ends, warn: Warn): Sweep {
  const step = parseNumber(entry, 'step', type);
  if (!(step > 0 && step < Infinity) || (type === 'integer' && !Number.isInteger(step))) {
    const kind = type === 'integer' ? 'a whole number' : 'a number';
    const found = Number.isNaN(step) ? describeEntry(entry) : step;
    refuse(entry, `the step for ${name} must be ${kind} above 0, but is ${found}`);
  }
  const span = new Big(to).minus(from);
  const rest = span.mod(step);
  const count = span.minus(rest).div(step).toNumber() + 1;
  if (!rest.eq(0)) {
    const last = new Big(to).minus(rest).toNumber();
    warn(`${entry.place}: steps of ${step} do not land on ${to}, so ${name} ends at ${last}`);
  }
  const [start, stride] = [new Big(from), new Big(step)];
  return {
    place: entry.place,
    count,
    values: () => Array.from({ length: count }, (_, i) => stride.times(i).plus(start).toNumber()),
  };
}

function byCount(entry: Entry, { type, from, to }: Ends, isLog: boolean): Sweep {
  const min = from === to ? 1 : 2;
  const count = readNumber(entry, 'count', {
    type: 'integer',
    description: '',
    min,
    max: MAX_POINTS,
  });
  if (type === 'integer' && !isLog && count > 1 && (to - from) % (count - 1) !== 0) {
    refuse(entry, `${count} evenly spaced values from ${from} to ${to} are not all whole numbers`);
  }
  const unroundedValueAt = (i: number): number => {
    if (isLog) return from * Math.exp((Math.log(to / from) * i) / (count - 1));
    const weighted = new Big(from).times(count - 1 - i).plus(new Big(to).times(i));
    return weighted.toNumber() / (count - 1);
  };
  const valueAt = (i: number): number => {
    if (i === 0 || i === count - 1) return i === 0 ? from : to;
    return type === 'integer'
      ? Math.round(unroundedValueAt(i))
      : Number(unroundedValueAt(i).toPrecision(DIGITS));
  };
  return {
    place: entry.place,
    count,
    values: () => [...new Set(Array.from({ length: count }, (_, i) => valueAt(i)))],
  };
}
