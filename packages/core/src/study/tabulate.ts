import { cellOf, methodFor, MIN_CONTROL_VALUES } from '../campaign/campaign.js';
import { scalingOf, scalingSource } from '../campaign/scaling.js';
import type { Sample } from '../critical/method.js';
import { pullsOf } from '../critical/propagate.js';
import type { Estimates, Model, Values } from '../model.js';
import { type CriticalRow, gridRow, searchRow } from './critical-rows.js';
import { estimatePoint, sampleOf, stretchesOf } from './estimate.js';
import { Realisations } from './realisations.js';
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
  const realisations = new Realisations(campaign, study.asked());
  const scaling = law && new Scaling(campaign, law, realisations, warnings);
  const source = law && scalingSource(campaign, law);
  let cpuSeconds = 0;
  const critical = (cell: Values, { columns: row, location }: CriticalRow): TableRows => {
    const { flag } = model.transition ?? {};
    const run = study.cellRunOf(cell);
    const record = run && store.has(run.key, 0) && store.read(run.key, 0);
    const columns = { ...row, ...(flag && { [flag.name]: flag.test(row as Estimates) }) };
    if (record) {
      const { points } = model.estimate(record.tally, run.parameters, spec.analysis);
      for (const name in points) columns[name] = points[name][0];
      cpuSeconds += record.cpuSeconds;
    }
    if (source === 'critical')
      scaling?.add(
        columns,
        location?.nearest && { point: location.nearest.parameters, pulls: location.pulls },
      );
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
      if (!point) {
        if (source === 'points') scaling?.add(parameters, undefined);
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
      const sample = sampleOf(model, demand, point);
      samples.push(sample);
      if (source === 'points')
        scaling?.add(
          { ...parameters, ...estimates },
          { point: parameters, pulls: pullsOf([sample], ([own]) => own) },
        );
      const isNoisy = model.defaultReplicas && !model.isExact?.(demand.parameters);
      for (const message of [
        isNoisy && leftOut.length < FEW_BLOCKS && fewBlocks(leftOut.length, demand, model),
        isNoisy && realisations.warningFor(parameters),
        ...(model.warnings?.(estimates, demand.parameters, spec.analysis, point.tables) ?? []),
      ]) {
        if (message) warnings.add(message, 'point', parameters);
      }
    }
    if (method && samples.length >= MIN_CONTROL_VALUES)
      yield critical(
        cellOf(samples[0].parameters, control),
        gridRow(method, control, samples, warnings),
      );
  }
  for (const search of study.searches) {
    if (method) yield critical(search.cell, searchRow(campaign, method, search, warnings));
    const message = search.verdict?.location && realisations.warningFor(search.cell);
    if (message) warnings.add(message, 'cell', search.cell);
  }
  if (scaling) yield* scaling.rows();
  return { warnings: warnings.lines(), cpuSeconds };
}

function fewBlocks(groups: number, { replicasPerBlock, parameters }: Demand, model: Model): string {
  const effect =
    groups === 0 ? 'one block gives no error bars' : 'so few blocks give rough error bars';
  const stretches = stretchesOf(model, parameters);
  const otherwise =
    model.stretches && model.stretches > stretches
      ? `, or give each array of the tally ${model.stretches} sums, one for each stretch`
      : '';
  return `${effect}; use ${Math.ceil(FEW_BLOCKS / stretches) * replicasPerBlock} replicas or more${otherwise}`;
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
