import { power } from '../language/functions.js';
import { type LookUp, lookUp, segmentOf } from '../language/look-up.js';
import type { Step } from '../language/tape.js';

/** The lowest and the highest that a value can be. */
export type Interval = readonly [number, number];

const ANYTHING: Interval = [-Infinity, Infinity];

const hull = (...values: number[]): Interval =>
  values.some(Number.isNaN) ? ANYTHING : [Math.min(...values), Math.max(...values)];

const corners = (f: (a: number, b: number) => number, a: Interval, b: Interval): Interval =>
  hull(f(a[0], b[0]), f(a[0], b[1]), f(a[1], b[0]), f(a[1], b[1]));

const holdsZero = ([low, high]: Interval): boolean => low <= 0 && high >= 0;

/** A wave whose top is at `phase`. */
function wave(f: (x: number) => number, phase: number, [low, high]: Interval): Interval {
  const passes = (x: number): boolean =>
    Math.floor((high - x) / (2 * Math.PI)) >= Math.ceil((low - x) / (2 * Math.PI));
  return hull(
    f(low),
    f(high),
    ...(passes(phase) ? [1] : []),
    ...(passes(phase + Math.PI) ? [-1] : []),
  );
}

/** Bounds a step's value, from bounds on its arguments. */
export function bound(
  { operation, value, args }: Step,
  [a, b, c]: Interval[],
  tables: readonly LookUp[],
): Interval {
  switch (operation) {
    case 'input':
      return ANYTHING;
    case 'number':
      return [value, value];
    case 'add':
      return hull(a[0] + b[0], a[1] + b[1]);
    case 'subtract':
      return hull(a[0] - b[1], a[1] - b[0]);
    case 'multiply':
      if (args[0] === args[1])
        return hull(a[0] * a[0], a[1] * a[1], holdsZero(a) ? 0 : a[0] * a[0]);
      return corners((x, y) => x * y, a, b);
    case 'divide':
      return holdsZero(b) ? ANYTHING : corners((x, y) => x / y, a, b);
    case 'negate':
      return [-a[1], -a[0]];
    case 'abs':
      return hull(Math.abs(a[0]), Math.abs(a[1]), holdsZero(a) ? 0 : Math.abs(a[0]));
    case 'min':
    case 'max':
      return corners((x, y) => Math[operation](x, y), a, b);
    case 'less':
      return [Number(a[1] < b[0]), Number(a[0] < b[1])];
    case 'atMost':
      return [Number(a[1] <= b[0]), Number(a[0] <= b[1])];
    case 'equal':
      return [Number(a[0] === b[1] && a[1] === b[0]), Number(a[0] <= b[1] && b[0] <= a[1])];
    case 'choose':
      return !holdsZero(a) ? b : a[0] === a[1] ? c : hull(...b, ...c);
    case 'sin':
      return wave(Math.sin, Math.PI / 2, a);
    case 'cos':
      return wave(Math.cos, 0, a);
    case 'power':
      return a[0] < 0 && a[1] >= 0 ? ANYTHING : corners(power, a, b);
    case 'lookUp': {
      const table = tables[a[0]];
      const ends = b.map((x) => lookUp(table, x));
      return segmentOf(table, b[0]) === segmentOf(table, b[1]) ? hull(...ends) : ANYTHING;
    }
    default:
      return hull(Math[operation](a[0]), Math[operation](a[1]));
  }
}
