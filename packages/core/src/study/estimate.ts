import { Jackknife } from '@episweep/stats';
import type { Method } from '../critical/method.js';
import { errorColumn } from '../critical/propagate.js';
import type { Analysis, Estimates, Model, Resample, Rows, Tally } from '../model.js';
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

interface Group {
  readonly sums: Tally;
  blocks: number;
}

/** A point's estimates with jackknife errors, from those of its blocks that are finished. */
export function estimatePoint(
  model: Model,
  analysis: Analysis,
  demand: Demand,
  store: BlockStore,
  observer?: Pick<Method, 'observe'>,
): PointEstimate | undefined {
  const { parameters, replicasPerBlock } = demand;
  let parts = 1;
  while (parts < (model.stretches ?? 1) && parts * demand.blocks < LEAST_GROUPS) parts *= 2;
  if (demand.blocks === 1 && parts === 1)
    return estimateOnce(model, analysis, demand, store, observer);
  const groups: Group[] = [];
  let blocks = 0;
  let cpuSeconds = 0;
  let total: Tally | undefined;
  for (let block = 0; block < demand.blocks; block++) {
    if (!store.has(demand.key, block)) continue;
    const record = store.read(demand.key, block);
    for (let part = 0; part < parts; part++) {
      const group = (groups[(blocks * parts + part) % MAX_GROUPS] ??= {
        sums: zeroed(record.tally),
        blocks: 0,
      });
      group.blocks += 1 / parts;
      addTo(group.sums, record.tally, part, parts);
    }
    blocks++;
    addTo((total ??= zeroed(record.tally)), record.tally);
    cpuSeconds += record.cpuSeconds;
  }
  if (!total) return undefined;

  const sums = total;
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
      jackknife.add(partial[table][name] as ArrayLike<number>, group.blocks / blocks);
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
  const mean =
    replicas === 1 ? tally : mapTally(tally, (values) => values.map((sum) => sum / replicas));
  const tables = {
    ...model.estimate(mean, parameters, analysis),
    ...model.analyse?.(mean, [], parameters, analysis),
  };
  const estimates = Object.assign(onlyRow(tables.points), observer?.observe?.(tables));
  return { blocks: 1, replicas, cpuSeconds, tables, estimates, leftOut: [] };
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

function zeroed(tally: Tally): Tally {
  return mapTally(tally, ({ length }) => new Float64Array(length));
}

/** Adds one of several equal parts of each array. */
function addTo(sums: Tally, tally: Tally, part: number = 0, parts: number = 1): void {
  for (const [name, values] of Object.entries(tally)) {
    const sum = sums[name];
    const length = values.length / parts;
    for (let i = part * length; i < (part + 1) * length; i++) sum[i] += values[i];
  }
}
