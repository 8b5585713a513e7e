import { Jackknife } from '@episweep/stats';
import type { Method, Sample } from '../critical/method.js';
import { errorColumn } from '../critical/propagate.js';
import type { Analysis, Estimates, Model, Resample, Rows, Tally, Values } from '../model.js';
import type { BlockStore, Demand } from './round.js';

/** Blocks beyond this many are pooled into groups. An error bar is then good to 6% of itself. */
export const MAX_GROUPS: number = 128;

/** Long runs are cut into parts until there are this many groups, and no further: parts are correlated. */
const LEAST_GROUPS: number = 8;

export interface PointEstimate {
  readonly blocks: number;
  readonly replicas: number;
  readonly cpuSeconds: number;
  /** The point's rows of each of the model's tables, with their `_se` columns. */
  readonly tables: Readonly<Record<string, Rows>>;
  /** Its row of `points`, and what the observer adds. */
  readonly estimates: Estimates;
  /** That row again, without each group of blocks in turn. */
  readonly leftOut: readonly Estimates[];
}

/** A sum of tallies. Each array is as long as the longest that was added to it. */
type Sums = Record<string, Float64Array>;

interface Group {
  readonly sums: Sums;
  blocks: number;
}

/** Some neighbouring stretches of a long run, as shares of its length. */
interface Part {
  readonly start: number;
  readonly end: number;
}

const WHOLE: Part = { start: 0, end: 1 };

/** A point's estimates with jackknife errors, from those of its blocks that are finished. */
export function estimatePoint(
  model: Model,
  analysis: Analysis,
  demand: Demand,
  store: BlockStore,
  observer?: Pick<Method, 'observe'>,
): PointEstimate | undefined {
  const { parameters, replicasPerBlock } = demand;
  const parts = partsOfBlock(model, demand);
  if (demand.blocks === 1 && parts.length === 1)
    return estimateOnce(model, analysis, demand, store, observer);
  const groups: Group[] = [];
  let blocks = 0;
  let cpuSeconds = 0;
  const sums: Sums = {};
  for (let block = 0; block < demand.blocks; block++) {
    if (!store.has(demand.key, block)) continue;
    const record = store.read(demand.key, block);
    parts.forEach((part, i) => {
      const group = (groups[(blocks * parts.length + i) % MAX_GROUPS] ??= { sums: {}, blocks: 0 });
      group.blocks += part.end - part.start;
      addTo(group.sums, record.tally, part);
    });
    blocks++;
    addTo(sums, record.tally, WHOLE);
    cpuSeconds += record.cpuSeconds;
  }
  if (blocks === 0) return undefined;

  const meanWithout = (group?: Group): Tally => {
    const replicas = (blocks - (group?.blocks ?? 0)) * replicasPerBlock;
    return mapTally(sums, (values, name) => {
      const omitted = group?.sums[name];
      const means = new Float64Array(values.length);
      for (let i = 0; i < means.length; i++)
        means[i] = (values[i] - (omitted?.[i] ?? 0)) / replicas;
      return means;
    });
  };
  const estimateWithout = (group?: Group): Readonly<Record<string, Rows>> =>
    model.estimate(meanWithout(group), parameters, analysis);
  function* resamples(): Generator<Resample> {
    for (const group of groups.length > 1 ? groups : [])
      yield { mean: meanWithout(group), share: group.blocks / blocks };
  }

  const rowOf = (tables: Readonly<Record<string, Rows>>): Estimates => ({
    ...onlyRow(tables.points),
    ...observer?.observe?.(tables),
  });

  const whole = estimateWithout();
  const jackknives = Object.entries(whole).flatMap(([table, rows]) =>
    Object.entries(rows)
      .filter(([name]) => !model.tables[table][name].exact)
      .map(([name, values]) => ({
        table,
        name,
        jackknife: new Jackknife(values as ArrayLike<number>),
      })),
  );
  const leftOut = (groups.length > 1 ? groups : []).map((group) => {
    const partial = estimateWithout(group);
    for (const { table, name, jackknife } of jackknives) {
      const values = inSameRows(name, whole[table], partial[table], model.tables[table]);
      jackknife.add(values, group.blocks / blocks);
    }
    return rowOf(partial);
  });

  const tables = Object.fromEntries(
    Object.entries(whole).map(([name, rows]) => [name, { ...rows }]),
  );
  for (const { table, name, jackknife } of jackknives) {
    tables[table][errorColumn(name)] = jackknife.errors();
  }
  Object.assign(tables, model.analyse?.(meanWithout(), resamples(), parameters, analysis));
  const replicas = blocks * replicasPerBlock;
  return { blocks, replicas, cpuSeconds, tables, estimates: rowOf(tables), leftOut };
}

/** A point as a method sees it. One without noise has errors of zero, where its tables have none. */
export function sampleOf(model: Model, demand: Demand, point: PointEstimate): Sample {
  const { replicas, estimates, leftOut } = point;
  const sample = { parameters: demand.point, replicas, estimates, leftOut };
  if (!model.isExact?.(demand.parameters)) return sample;
  const zeros = Object.keys(estimates).map((name): [string, number] => [errorColumn(name), 0]);
  return {
    ...sample,
    estimates: { ...Object.fromEntries(zeros), ...estimates },
    leftOut: [estimates, estimates],
  };
}

/** One block gives no errors. A sweep of cheap points spends its time here. */
function estimateOnce(
  model: Model,
  analysis: Analysis,
  { key, parameters, replicasPerBlock: replicas }: Demand,
  store: BlockStore,
  observer?: Pick<Method, 'observe'>,
): PointEstimate | undefined {
  if (!store.has(key, 0)) return undefined;
  const { tally, cpuSeconds } = store.read(key, 0);
  const mean = meanOf(tally, replicas);
  const tables = {
    ...model.estimate(mean, parameters, analysis),
    ...model.analyse?.(mean, [], parameters, analysis),
  };
  const estimates = Object.assign(onlyRow(tables.points), observer?.observe?.(tables));
  return { blocks: 1, replicas, cpuSeconds, tables, estimates, leftOut: [] };
}

/** The mean tally of one replica. */
export function meanOf(tally: Tally, replicas: number): Tally {
  return replicas === 1 ? tally : mapTally(tally, (values) => values.map((sum) => sum / replicas));
}

/**
 * A column of a resample's table, row by row beside the whole's. If the resample has more or fewer
 * rows, they are matched by their exact columns, and a row without a match gets NaN.
 */
function inSameRows(
  name: string,
  whole: Rows,
  resample: Rows | undefined,
  columns: Model['tables'][string],
): ArrayLike<number> {
  const values = (resample?.[name] ?? []) as ArrayLike<number>;
  if (values.length === whole[name].length) return values;
  const labels = Object.keys(whole).filter((other) => columns[other].exact);
  const labelOf = (rows: Rows | undefined, row: number): string =>
    JSON.stringify(labels.map((label) => rows?.[label][row]));
  const byLabel = new Map(Array.from(values, (value, row) => [labelOf(resample, row), value]));
  const isLabelled = labels.length > 0 && byLabel.size === values.length;
  return Array.from(
    { length: whole[name].length },
    (_, row) => (isLabelled ? byLabel.get(labelOf(whole, row)) : undefined) ?? NaN,
  );
}

function onlyRow(rows: Rows): Estimates {
  const row: Record<string, number> = {};
  for (const name in rows) row[name] = Number(rows[name][0]);
  return row;
}

function mapTally(tally: Tally, map: (values: Float64Array, name: string) => Float64Array): Tally {
  return Object.fromEntries(
    Object.entries(tally).map(([name, values]) => [name, map(values, name)]),
  );
}

/** How many stretches a block can be cut into: 1 unless every array has sums for each of them. */
export function stretchesOf(model: Model, parameters: Values): number {
  const { stretches } = model;
  if (!stretches || model.isExact?.(parameters)) return 1;
  const lengths = Object.values(model.tallyShape(parameters));
  return lengths.every((length) => typeof length === 'number' && length % stretches === 0)
    ? stretches
    : 1;
}

/** Cuts a block into parts of whole stretches, as equal as they can be, if the blocks are too few. */
function partsOfBlock(model: Model, { blocks, parameters }: Demand): Part[] {
  const stretches = stretchesOf(model, parameters);
  if (stretches === 1) return [WHOLE];
  let count = 1;
  while (count * blocks < LEAST_GROUPS) count *= 2;
  count = Math.min(count, stretches);
  const edge = (i: number): number => Math.floor((i * stretches) / count) / stretches;
  return Array.from({ length: count }, (_, i) => ({ start: edge(i), end: edge(i + 1) }));
}

/** Adds one part of each array. A shorter array counts as zero beyond its end. */
function addTo(sums: Sums, tally: Tally, { start, end }: Part): void {
  for (const [name, values] of Object.entries(tally)) {
    const { length } = values;
    const earlier = Object.hasOwn(sums, name) ? sums[name] : undefined;
    if (!earlier || earlier.length < length) {
      sums[name] = new Float64Array(length);
      if (earlier) sums[name].set(earlier);
    }
    const sum = sums[name];
    const last = Math.round(end * length);
    for (let i = Math.round(start * length); i < last; i++) sum[i] += values[i];
  }
}
