// One point's tables from its finished blocks, with errors from a jackknife over groups of blocks.
// A point is one value for each parameter, and a block is a fixed number of its replicas.
import {
  type Analysis,
  type BlockStore,
  decodeArray,
  errorColumn,
  type Estimates,
  type Model,
  readFirstBlock,
  resultShape,
  type Rows,
  type SimulatedPoint,
  type Tables,
} from '@episweep/model';
import type { BlockRequest } from '../requests.js';
import { type BlockRange, mergeBlocks, stretchesOf } from './merge-blocks.js';
import { TableErrors } from './table-errors.js';

/** A point to estimate, as plain data that can go to a thread. */
export interface PointBlocks extends BlockRange {
  readonly computations: readonly Pick<BlockRequest, 'parameters' | 'key'>[];
}

/** How the estimates are to be made. */
export interface EstimateOptions {
  readonly analysis: Analysis;
  /**
   * The name of the method of finding critical points that will read the estimates, if one will.
   * They then come without tables.
   */
  readonly method?: string;
  readonly wantsWarnings?: boolean;
}

export interface PointEstimate {
  /** The number of finished blocks, from which the estimate is made. */
  readonly blocks: number;
  readonly replicas: number;
  readonly cpuSeconds: number;
  /** The point's rows of each of the model's tables, with their `_se` columns. */
  readonly tables: Tables;
  /** The point's row of `points`, and any further numbers that the method asks for. */
  readonly estimates: Estimates;
  /** That row again, without each group of blocks in turn. */
  readonly leftOut: readonly Estimates[];
  readonly warnings: readonly string[];
}

/** Estimates a point from its finished blocks. Undefined if there are none. */
export function estimatePoint(
  model: Model,
  point: PointBlocks,
  store: BlockStore,
  { analysis, method, wantsWarnings }: EstimateOptions,
): PointEstimate | undefined {
  const { parameters } = point;
  const merged = mergeBlocks(model, point, store);
  if (!merged) return undefined;
  const { blocks, once } = merged;
  for (const { key, parameters: values } of point.computations) {
    const tally = readFirstBlock(store, key)?.tally ?? {};
    for (const [name, shape] of Object.entries(resultShape(model, values)[0]))
      once[name] = decodeArray(shape, tally[name]);
  }
  const readingMethod = model.transition?.methods.find(({ name }) => name === method);
  const rowOf = (tables: Tables): Estimates =>
    Object.assign(onlyRow(tables.points), readingMethod?.observe?.(tables));

  const fromAllBlocks = model.estimate(merged.mean(), parameters, analysis, once);
  // A method reads no errors but those of `points`.
  const errors =
    point.blocks > 1 || stretchesOf(model, parameters) > 1
      ? new TableErrors(
          model,
          method === undefined ? fromAllBlocks : { points: fromAllBlocks.points },
        )
      : undefined;
  const leftOut = Array.from(merged.resamples(), ({ mean, share }) => {
    const resample = model.estimate(mean, parameters, analysis, once);
    errors?.add(resample, share);
    return rowOf(resample);
  });
  const tables = {
    ...fromAllBlocks,
    ...errors?.withErrors(),
    ...model.analyse?.(merged.mean(), parameters, analysis, once, merged.resamples()),
  };
  const estimates = rowOf(tables);
  return {
    blocks,
    replicas: blocks * point.replicasPerBlock,
    cpuSeconds: merged.cpuSeconds,
    tables: method === undefined ? tables : {},
    estimates,
    leftOut,
    warnings: (wantsWarnings && model.warnings?.(estimates, parameters, analysis, tables)) || [],
  };
}

/**
 * A point in the form that a method of finding critical points takes. A point without noise has no
 * errors in its tables, and gets errors of zero here.
 */
export function simulatedPointOf(
  model: Model,
  request: BlockRequest,
  point: PointEstimate,
): SimulatedPoint {
  const { replicas, estimates, leftOut } = point;
  const simulatedPoint = { parameters: request.point, replicas, estimates, leftOut };
  if (!model.isExact?.(request.parameters)) return simulatedPoint;
  const withErrors: Record<string, number> = {};
  for (const name in estimates) withErrors[errorColumn(name)] = 0;
  Object.assign(withErrors, estimates);
  return { ...simulatedPoint, estimates: withErrors, leftOut: [estimates, estimates] };
}

function onlyRow(rows: Rows): Record<string, number> {
  const row: Record<string, number> = {};
  for (const name in rows) row[name] = Number(rows[name][0]);
  return row;
}
