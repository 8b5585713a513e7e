// Judges whether it is a sign of a mistake if a program prints the same rows for different seeds. It
// need not be: at p = 0 nothing ever spreads.
import { errorColumn, type Estimates, type Values } from '@episweep/model';
import type { Description } from './description.js';
import type { Printed } from './row-reader.js';
import { measuredColumns } from './tally.js';

/** A program is not accused of what luck would give more often than this. */
const LUCK: number = 1e-12;

/** So many equal replicas of a value that is not plain count as a sign of a mistake. */
const ALIKE_REPLICAS: number = 32;

/** Rounding alone gives a mean of equal numbers an error below this share. */
const ROUNDING: number = 1e-9;

/**
 * For each column that can show chance, one number for each replica: the sum of its rows. Left out
 * are a column that counts the replicas, and one that repeats the seed.
 */
export function fingerprintsOf(
  description: Description,
  { values, starts }: Printed,
  seed: number,
): Map<string, Float64Array> {
  const names = Object.keys(description.columns);
  const fingerprints = new Map<string, Float64Array>();
  for (const name of measuredColumns(description)) {
    const column = names.indexOf(name);
    const firsts = Float64Array.from(
      starts.subarray(0, -1),
      (row) => values[row * names.length + column],
    );
    const counts = firsts.length > 1 && firsts.every((value, i) => value === firsts[0] + i);
    if (counts || firsts[0] === seed) continue;
    const sumOf = (_: number, replica: number): number => {
      let sum = 0;
      for (let row = starts[replica]; row < starts[replica + 1]; row++)
        sum += values[row * names.length + column];
      return sum;
    };
    fingerprints.set(name, firsts.map(sumOf));
  }
  return fingerprints;
}

/** Whether a call has many replicas, and all are the same. */
export function repeatsOneReplica(fingerprints: ReadonlyMap<string, Float64Array>): boolean {
  return [...fingerprints.values()].every(
    (values) => values.length >= ALIKE_REPLICAS && values.every((value) => value === values[0]),
  );
}

/** How many other seeds must give this call's rows to show that the seed is ignored. It may be Infinity. */
export function seedsToConvict(
  description: Description,
  point: Values,
  fingerprints: ReadonlyMap<string, Float64Array>,
  { values }: Printed,
): number {
  const logChance = Math.min(0, ...Array.from(fingerprints.values(), logChanceOf));
  if (logChance < 0) return Math.ceil(Math.log(LUCK) / logChance);
  const names = Object.keys(description.columns);
  const lastRow = values.subarray(-names.length);
  // A whole number may be a size from the program's source, or a rare event that has not come yet,
  // and the other columns may then be constants. Such replicas get a warning at the end.
  const mayBeRight = (value: number): boolean =>
    Number.isInteger(value) ||
    [1 / value, 1 / (1 - value)].some((number) => isNear(number, Math.round(number))) ||
    isPlain(value, point);
  const shown = Array.from(fingerprints.keys(), (name) => lastRow[names.indexOf(name)]);
  return shown.length === 0 || shown.some(mayBeRight) || isAtEdge(description, point)
    ? Infinity
    : Math.ceil(ALIKE_REPLICAS / description.replicasPerCall);
}

/** Warns of a point whose errors are all 0, unless its means look like "none" or "all". */
export function likenessWarnings(
  description: Description,
  point: Values,
  estimates: Estimates,
): string[] {
  if (description.isDeterministic || !description.checksSeed) return [];
  const names = measuredColumns(description);
  const hasNoError = (name: string): boolean =>
    estimates[errorColumn(name)] <= ROUNDING * Math.abs(estimates[name]);
  const isDoubtful =
    names.every(hasNoError) &&
    !names.every((name) => isPlain(estimates[name], point)) &&
    !isAtEdge(description, point);
  return isDoubtful
    ? [
        'all blocks gave the same means, so the errors are 0; check that the program takes its chance from {seed}, or write "check_seed: false" in the description if its replicas are rightly alike',
      ]
    : [];
}

/** No distribution gives independent replicas these very values with a greater chance. */
function logChanceOf(values: Float64Array): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  let sum = 0;
  for (const count of counts.values()) sum += count * Math.log(count / values.length);
  return sum;
}

/** Whether a rate or a probability is 0 or at the end of its range, where chance often has no part. */
function isAtEdge({ parameters }: Description, point: Values): boolean {
  return Object.entries(parameters).some(
    ([name, parameter]) =>
      parameter.type === 'real' && [0, parameter.min, parameter.max].includes(Number(point[name])),
  );
}

/**
 * Whether a value looks like "none" or "all": a parameter, a round number, a square or a cube, give or
 * take one, or a single share of such a number.
 */
function isPlain(value: number, point: Values): boolean {
  const isRound = (number: number): boolean =>
    [
      ...Object.values(point).map(Number),
      Number(number.toPrecision(1)),
      1 << Math.round(Math.log2(number)),
      Math.round(Math.sqrt(number)) * Math.round(Math.sqrt(number)),
      [1, 2, 3].reduce((cube) => cube * Math.round(Math.cbrt(number)), 1),
    ].some((round) => isNear(number, round));
  const wholes = [value, value + 1, value - 1, 1 / value, 1 / (1 - value)].filter((number) =>
    isNear(number, Math.round(number)),
  );
  return isRound(value) || wholes.some(isRound);
}

function isNear(one: number, other: number): boolean {
  return Math.abs(one - other) <= 1e-4 * Math.abs(other);
}
