import { cellOf, methodFor, MIN_CONTROL_VALUES } from '../campaign/campaign.js';
import { scalingOf, scalingSource } from '../campaign/scaling.js';
import type { Sample } from '../critical/method.js';
import type { Estimates, Values } from '../model.js';
import { type CriticalRow, gridRow, searchRow } from './critical-rows.js';
import { estimatePoint } from './estimate.js';
import type { BlockStore, Demand, Round } from './round.js';
import { Scaling } from './scaling.js';
import type { Study } from './study.js';
import type { TableRows } from './table.js';
import { Warnings } from './warnings.js';

/** With fewer, an error bar is itself uncertain by more than a quarter. */
const FEW_BLOCKS: number = 8;

const ROUGH_BLOCKS: number = 4;

export interface TablesSummary {
  readonly warnings: readonly string[];
  /** Spent on the blocks that the tables hold. */
  readonly cpuSeconds: number;
}

/**
 * Derives every table's rows from finished blocks, in their final order, holding one cell at a time.
 * A cell is the points that differ only in the control parameter.
 */
export function* tabulate(study: Study, store: BlockStore): Generator<TableRows, TablesSummary> {
  const { campaign } = study;
  const { model, spec } = campaign;
  const control = model.transition?.control ?? '';
  const method = methodFor(campaign);
  const warnings = new Warnings(campaign.points);
  const law = scalingOf(spec);
  const scaling = law && new Scaling(campaign, law, warnings);
  const source = law && scalingSource(campaign, law);
  let cpuSeconds = 0;
  const critical = (cell: Values, row: CriticalRow): TableRows => {
    const { flag } = model.transition ?? {};
    const run = study.cellRunOf(cell);
    const record = run && store.has(run.key, 0) && store.read(run.key, 0);
    const columns = { ...row, ...(flag && { [flag.name]: flag.test(row as Estimates) }) };
    if (record) {
      const { points } = model.estimate(record.tally, run.parameters, spec.analysis);
      for (const name in points) columns[name] = points[name][0];
      cpuSeconds += record.cpuSeconds;
    }
    if (source === 'critical') scaling?.add(columns);
    return { table: 'critical', length: 1, columns };
  };

  for (const cell of cellsOf(
    study.asked(),
    Object.keys(model.parameters).filter((name) => name !== control),
  )) {
    const samples: Sample[] = [];
    for (const demand of cell) {
      const { point: parameters } = demand;
      const point = estimatePoint(model, spec.analysis, demand, store);
      if (source === 'points') scaling?.add({ ...parameters, ...point?.estimates });
      if (!point) {
        yield { table: 'points', length: 1, columns: { ...parameters, replicas: 0 } };
        continue;
      }
      const { replicas, estimates, leftOut } = point;
      // Nobody is warned of these, so they get no error rather than one that may be far off.
      const isRough = spec.search && leftOut.length < ROUGH_BLOCKS;
      const fixed = { ...parameters, replicas };
      for (const [table, rows] of Object.entries(point.tables)) {
        const columns = isRough
          ? Object.fromEntries(Object.entries(rows).filter(([name]) => name in model.tables[table]))
          : rows;
        yield { table, length: Object.values(rows)[0].length, columns, fixed };
      }
      cpuSeconds += point.cpuSeconds;
      // A search passes through many points that nobody asked to be good.
      if (spec.search) continue;
      samples.push({ parameters, replicas, estimates, leftOut });
      const isNoisy = model.defaultReplicas && !model.isExact?.(demand.parameters);
      for (const message of [
        ...(point.blocks < FEW_BLOCKS && isNoisy && !model.stretches
          ? [fewBlocks(point.blocks, demand)]
          : []),
        ...(model.warnings?.(estimates, demand.parameters, spec.analysis, point.tables) ?? []),
      ]) {
        warnings.add(message, 'point', parameters);
      }
    }
    if (method && samples.length >= MIN_CONTROL_VALUES)
      yield critical(
        cellOf(samples[0].parameters, control),
        gridRow(method, control, samples, warnings),
      );
  }
  for (const search of study.searches)
    if (method) yield critical(search.cell, searchRow(campaign, method, search, warnings));
  if (scaling) yield* scaling.rows();
  return { warnings: warnings.lines(), cpuSeconds };
}

function fewBlocks(blocks: number, { replicasPerBlock }: Demand): string {
  const effect =
    blocks === 1 ? 'one block gives no error bars' : 'so few blocks give rough error bars';
  return `${effect}; use ${FEW_BLOCKS * replicasPerBlock} replicas or more`;
}

function* cellsOf(round: Round, names: readonly string[]): Generator<Demand[]> {
  let cell: Demand[] = [];
  for (const demand of round) {
    if (cell.length > 0 && names.some((name) => demand.point[name] !== cell[0].point[name])) {
      yield cell;
      cell = [];
    }
    cell.push(demand);
  }
  yield cell;
}
