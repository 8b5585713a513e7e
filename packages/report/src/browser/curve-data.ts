// Gets the numbers of a curve from a page's tables: its data, its local slopes and its fitted power
// law.
import { type Curves, errorColumn, formatTableValue } from '@episweep/model';
import { columnNamed, type PageData, type PageTable } from '../page-data.js';

/** A fitted law is drawn as this many straight pieces. */
const FIT_SEGMENTS: number = 40;

export interface Datum {
  readonly x: number;
  readonly y: number;
  /** NaN where there is none. */
  readonly error: number;
}

/** The times that a local slope spans differ by this factor. */
export const SLOPE_SPAN: number = 3;

/**
 * The (x, y) pairs of some groups of rows. `x` may be a column or a parameter. A missing value is
 * NaN, which breaks a line.
 */
export function dataOf(
  pageTable: PageTable,
  groups: readonly number[],
  x: string,
  y: string,
): Datum[] {
  const [key, xs] = [columnNamed(pageTable.keys, x), columnNamed(pageTable.columns, x)];
  const [ys, errors] = [y, errorColumn(y)].map((name) => columnNamed(pageTable.columns, name));
  const data: Datum[] = [];
  for (const group of groups) {
    for (let row = pageTable.starts[group]; row < pageTable.starts[group + 1]; row++) {
      const [a, b, error] = [
        key ? key.values[group] : xs?.values[row],
        ys?.values[row],
        errors?.values[row],
      ].map((numberOf) => Number(numberOf ?? NaN));
      if (a !== data.at(-1)?.x || b !== data.at(-1)?.y) data.push({ x: a, y: b, error });
    }
  }
  return data;
}

/**
 * The local slopes of a curve on log–log axes. The error treats the two ends of a slope as
 * independent. They really rise and fall together, so it is an upper bound.
 */
export function localSlopes(data: readonly Datum[]): Datum[] {
  const usable = data.filter(({ x, y }) => x > 0 && y > 0);
  let start = 0;
  return usable.flatMap((late) => {
    while (usable[start + 1]?.x * SLOPE_SPAN <= late.x) start++;
    const [before, after] = usable.slice(start, start + 2);
    if (before.x * SLOPE_SPAN > late.x) return [];
    const share = Math.log(late.x / SLOPE_SPAN / before.x) / Math.log(after.x / before.x);
    const early = Math.log(before.y) + share * Math.log(after.y / before.y);
    const span = Math.log(SLOPE_SPAN);
    const error = Math.hypot(late.error / late.y, after.error / after.y) / span;
    return { x: late.x, y: (Math.log(late.y) - early) / span, error };
  });
}

/** The group of rows in `other` that has the same parameters as `group` has in `pageTable`. */
export function matchingGroup(
  pageTable: PageTable,
  group: number,
  other: PageTable | undefined,
): number | undefined {
  const pairs = (other?.keys ?? []).flatMap(({ name, values }) => {
    const ours = columnNamed(pageTable.keys, name);
    return ours ? [{ value: ours.values[group], values }] : [];
  });
  const found = other?.starts
    .slice(1)
    .findIndex((_, i) => pairs.every(({ value, values }) => values[i] === value));
  return found === -1 ? undefined : found;
}

export interface Fit {
  readonly name: string;
  readonly value: string;
  readonly data: readonly Datum[];
}

/** The fit that a figure asks for beside one group's curve, if there is one. */
export function fitOf(
  figure: Curves & { isScalingFit?: boolean },
  { pageTables }: PageData,
  pageTable: PageTable,
  group: number,
  data: readonly Datum[],
): Fit | undefined {
  const source = pageTables.find(
    ({ table }) => table === (figure.isScalingFit ? 'scaling' : figure.fit && 'points'),
  );
  const row = matchingGroup(pageTable, group, source);
  const numberOf = (name: string): number | null =>
    (columnNamed(source?.columns ?? [], name)?.values[row ?? -1] ?? null) as number | null;
  const name = figure.fit?.exponent ?? 'exponent';
  const exponent = numberOf(name);
  // Only an exponential has a scale. It is a straight line against x itself, and the others against ln x.
  const isExponential = numberOf('scale') !== null;
  const fittedData = data.filter(
    ({ x, y }) =>
      x >= (figure.fit?.from ?? -Infinity) &&
      x <= (figure.fit?.to ?? Infinity) &&
      (x > 0 || isExponential) &&
      Number.isFinite(y),
  );
  if (exponent === null || fittedData.length < 2) return undefined;

  // The fit gave each x the same weight. The page may hold only some of the rows, so each is
  // weighted by the range of x that it stands for.
  let [weightedLogSum, totalWeight] = [0, 0];
  fittedData.forEach(({ x, y }, i) => {
    const weight = (fittedData[i + 1] ?? fittedData[i]).x - (fittedData[i - 1] ?? fittedData[i]).x;
    weightedLogSum += weight * (Math.log(y) - exponent * Math.log(x));
    totalWeight += weight;
  });
  const prefactor = figure.isScalingFit
    ? (numberOf('prefactor') ?? NaN)
    : Math.exp(weightedLogSum / totalWeight);
  const [first, last] = [fittedData[0].x, fittedData[fittedData.length - 1].x].map((x) =>
    isExponential ? x : Math.log(x),
  );
  const shown = numberOf('limit') === null ? name : 'limit';
  return {
    name: shown,
    value: formatTableValue(numberOf(shown), numberOf(errorColumn(shown))),
    data: Array.from({ length: FIT_SEGMENTS + 1 }, (_, i) => {
      const place = first + ((last - first) * i) / FIT_SEGMENTS;
      return {
        x: isExponential ? place : Math.exp(place),
        y: (numberOf('limit') ?? 0) + prefactor * Math.exp(exponent * place),
        error: NaN,
      };
    }),
  };
}
