import type { Campaign } from '../campaign/campaign.js';
import type { CriticalRule, Values } from '../model.js';
import { type Candidate, findCritical, MIN_CONTROL_VALUES } from './critical.js';
import { estimatePoint } from './estimate.js';
import type { BlockStore, Demand, Round } from './round.js';
import { errorColumn, type TableRows } from './table.js';
import { Warnings } from './warnings.js';

/** With fewer, an error bar is itself uncertain by more than a quarter. */
const FEW_BLOCKS: number = 8;

export interface TablesSummary {
  readonly warnings: readonly string[];
  /** Spent on the blocks that the tables hold. */
  readonly cpuSeconds: number;
}

/**
 * Derives every table's rows from finished blocks, in their final order, holding one cell at a time.
 * A cell is the points that differ only in the control parameter.
 */
export function* tabulate(
  { model, spec, points }: Campaign,
  round: Round,
  store: BlockStore,
): Generator<TableRows, TablesSummary> {
  const warnings = new Warnings(points);
  let cpuSeconds = 0;
  for (const cell of cellsOf(round, model.critical?.control)) {
    const candidates: Candidate[] = [];
    for (const demand of cell) {
      const { point: parameters } = demand;
      const point = estimatePoint(model, spec.analysis, demand, store);
      if (!point) {
        yield { table: 'points', length: 1, columns: { ...parameters, replicas: 0 } };
        continue;
      }
      const { replicas, estimates, leftOut } = point;
      for (const [table, rows] of Object.entries(point.tables)) {
        const length = Object.values(rows)[0].length;
        yield { table, length, columns: { ...parameters, ...rows, replicas } };
      }
      candidates.push({ parameters, replicas, estimates, leftOut });
      cpuSeconds += point.cpuSeconds;
      for (const message of [
        ...(point.blocks < FEW_BLOCKS ? [fewBlocks(point.blocks, demand)] : []),
        ...(model.warnings?.(estimates, demand.parameters, spec.analysis) ?? []),
      ]) {
        warnings.add(message, 'point', parameters);
      }
    }
    if (model.critical && candidates.length >= MIN_CONTROL_VALUES) {
      yield criticalRow(model.critical, candidates, warnings);
    }
  }
  return { warnings: warnings.lines(), cpuSeconds };
}

function fewBlocks(blocks: number, { replicasPerBlock }: Demand): string {
  const effect =
    blocks === 1 ? 'one block gives no error bars' : 'so few blocks give rough error bars';
  return `${effect}; use ${FEW_BLOCKS * replicasPerBlock} replicas or more`;
}

function* cellsOf(round: Round, control: string | undefined): Generator<Demand[]> {
  const names = Object.keys(round[0].point).filter((name) => name !== control);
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

function criticalRow(
  rule: CriticalRule,
  cell: readonly Candidate[],
  warnings: Warnings,
): TableRows {
  const { control, method } = rule;
  const others: Values = Object.fromEntries(
    Object.entries(cell[0].parameters).filter(([name]) => name !== control),
  );
  const critical = findCritical(rule, cell);
  if (!critical) {
    warnings.add(
      `${method} finds no critical point among these values of ${control}`,
      'cell',
      others,
    );
    return { table: 'critical', length: 1, columns: { ...others, method } };
  }
  const { chosen, error, atEdge } = critical;
  const edge = `the best ${control} is on the edge of the grid, so the critical point may lie beyond it`;
  for (const message of [...(atEdge ? [edge] : []), ...(rule.warnings?.(chosen.estimates) ?? [])]) {
    warnings.add(message, 'cell', others);
  }
  return {
    table: 'critical',
    length: 1,
    columns: {
      ...chosen.parameters,
      ...chosen.estimates,
      [errorColumn(control)]: error,
      replicas: chosen.replicas,
      method,
      at_edge: atEdge,
    },
  };
}
