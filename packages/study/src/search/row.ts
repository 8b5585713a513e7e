// What the table `critical` and the warnings say of the way in which a cell's search ended. A cell
// is one value for each parameter but the one that is searched.
import { type Campaign, contentResolver } from '@episweep/campaign';
import {
  errorColumn,
  type SearchResult,
  type TableColumn,
  type TableValue,
  type Values,
} from '@episweep/model';
import type { TableContext } from '../study.js';
import { toleranceAt } from '../tolerance.js';
import { searchOf } from './settings.js';

/** A method's result, or the reason why the method was stopped before it had one. */
export interface SearchOutcome extends Omit<SearchResult, 'status'> {
  readonly status: SearchResult['status'] | 'failed' | 'unfinished';
}

export const SEARCH_COLUMNS: readonly TableColumn[] = [
  { name: 'converged', type: 'boolean', description: 'The search reached its tolerance' },
  {
    name: 'status',
    type: 'text',
    description: 'converged, no transition, budget spent, limit or failed',
  },
];

/** A cell's columns of `critical`. It also adds the cell's warnings. */
export function searchColumns(
  campaign: Campaign,
  cell: Values,
  outcome: SearchOutcome,
  { warnings, realisations }: TableContext,
): Record<string, TableValue> {
  const { model, inputs } = campaign;
  const { spec, control, method } = searchOf(campaign);
  const { location } = outcome;
  const isWithinTolerance =
    location !== undefined &&
    location.row[errorColumn(control)] <= toleranceAt(spec, location.row[control]);
  // The budget may end while a search is confirming an answer whose error is already small enough.
  const status =
    outcome.status === 'budget spent' && isWithinTolerance ? 'converged' : outcome.status;

  const warn = (message: string | undefined): void =>
    void (message && warnings.add(message, 'cell', cell));
  warn(warningOfOutcome(campaign, outcome, isWithinTolerance));
  if (location) method.warnings?.(location.row).forEach(warn);
  if (location?.nearest) {
    const { estimates, parameters } = location.nearest;
    model
      .warnings?.(estimates, contentResolver(model, inputs)(parameters), campaign.spec.analysis)
      .forEach(warn);
  }
  if (location) warn(realisations.warningFor(cell));
  return {
    ...cell,
    ...location?.row,
    method: method.name,
    at_edge: status === 'no transition',
    converged: status === 'converged',
    status,
  };
}

/** The warning for a search that did not converge. */
function warningOfOutcome(
  campaign: Campaign,
  { status, location, cause, consequence: given }: SearchOutcome,
  isWithinTolerance: boolean,
): string | undefined {
  const { spec, control, method } = searchOf(campaign);
  const consequence = !location
    ? `${control} is null`
    : isWithinTolerance
      ? `${control}, whose error meets the tolerance, is not confirmed by a closer fit`
      : `${control} has a larger error than the tolerance`;
  switch (status) {
    case 'no transition':
      return `${method.name} finds no transition between ${control} = ${spec.between.join(' and ')}`;
    case 'budget spent':
      return `the search needs more than its max_replicas of ${spec.max_replicas}, so ${consequence}; raise that and run again to go on`;
    case 'limit':
      return `${method.name} ${cause ?? 'can get no closer'}, so ${given ?? consequence}`;
    case 'failed':
      return `the search stopped at a shard that kept failing, so ${consequence}`;
    default:
      return undefined;
  }
}
