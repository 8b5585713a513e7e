import { type Campaign, cellOf } from '../campaign/campaign.js';
import { contentResolver } from '../campaign/inputs.js';
import { toleranceAt } from '../campaign/search.js';
import type { Location, Method, Sample } from '../critical/method.js';
import { errorColumn } from '../critical/propagate.js';
import type { CellSearch, Verdict } from './cell-search.js';
import { readGrid } from './grid-critical.js';
import type { Cell } from './table.js';
import type { Warnings } from './warnings.js';

/** A row of `critical`. A column that is left out is null. */
export interface CriticalRow {
  readonly columns: Readonly<Record<string, Cell>>;
  readonly location?: Location;
}

export function gridRow(
  method: Method,
  control: string,
  samples: readonly Sample[],
  warnings: Warnings,
): CriticalRow {
  const cell = cellOf(samples[0].parameters, control);
  const warn = (message: string): void => warnings.add(message, 'cell', cell);
  const critical = readGrid(method, control, samples);
  if (!critical) {
    warn(`${method.name} finds no critical point among these values of ${control}`);
    return { columns: { ...cell, method: method.name } };
  }
  const { row, replicas, atEdge } = critical;
  if (atEdge)
    warn(`the best ${control} is on the edge of the grid, so the critical point may lie beyond it`);
  method.warnings?.(row).forEach(warn);
  const columns = { ...cell, ...row, replicas, method: method.name, at_edge: atEdge };
  return { columns, location: critical };
}

export function searchRow(
  campaign: Campaign,
  method: Method,
  { cell, replicas, verdict = { status: 'unfinished' } }: CellSearch,
  warnings: Warnings,
): CriticalRow {
  const { model, spec, inputs } = campaign;
  const { location } = verdict;
  const isWithinTolerance = meetsTolerance(location, campaign);
  // The budget may end while a search is confirming an answer whose error is already small enough.
  const status =
    verdict.status === 'budget spent' && isWithinTolerance ? 'converged' : verdict.status;
  const warn = (message: string): void => warnings.add(message, 'cell', cell);
  if (verdict.status !== 'converged' && status !== 'unfinished')
    warn(explain(verdict, isWithinTolerance, campaign, method));
  if (location) method.warnings?.(location.row).forEach(warn);
  if (location?.nearest) {
    const { estimates, parameters } = location.nearest;
    model
      .warnings?.(estimates, contentResolver(model, inputs)(parameters), spec.analysis)
      .forEach(warn);
  }
  const columns = {
    ...cell,
    ...location?.row,
    replicas,
    method: method.name,
    at_edge: status === 'no transition',
    converged: status === 'converged',
    status,
  };
  return { columns, location };
}

function meetsTolerance(location: Location | undefined, { model, spec }: Campaign): boolean {
  const control = model.transition?.control ?? '';
  if (!location || !spec.search) return false;
  return location.row[errorColumn(control)] <= toleranceAt(spec.search, location.row[control]);
}

function explain(
  { status, location, cause }: Verdict,
  isWithinTolerance: boolean,
  { model, spec }: Campaign,
  method: Method,
): string {
  const control = model.transition?.control;
  const outcome = !location
    ? `${control} is null`
    : isWithinTolerance
      ? `${control}, whose error meets the tolerance, is not confirmed by a closer fit`
      : `${control} has a larger error than the tolerance`;
  switch (status) {
    case 'no transition':
      return `${method.name} finds no transition between ${control} = ${spec.search?.between.join(' and ')}`;
    case 'budget spent':
      return `the search needs more than its max_replicas of ${spec.search?.max_replicas}, so ${outcome}; raise that and run again to go on`;
    case 'limit':
      return `${method.name} ${cause ?? 'can get no closer'}, so ${outcome}`;
    default:
      return `the search stopped at a shard that kept failing, so ${outcome}`;
  }
}
