// An analysis makes one fit for each combination of the parameters that it does not fit over.
import {
  type Campaign,
  pointOrder,
  realisationParameter,
  renamedParameter,
} from '@episweep/campaign';
import type { TableColumn, TableRows, Values } from '@episweep/model';
import { parameterColumns } from '../tables/columns.js';
import type { Realisations } from '../tables/realisations.js';

/**
 * With fewer realisations of a random substrate than this, their scatter too often comes out far
 * below its true size.
 */
const FEW_REALISATIONS: number = 4;

/** The parameters that tell one fit from another. A fit also averages over realisations. */
export function groupNames({ model }: Campaign, fittedOver: readonly string[]): string[] {
  const varying = [...fittedOver, realisationParameter(model)];
  return Object.keys(model.parameters).filter((name) => !varying.includes(name));
}

/** Sorts rows into the groups that are each fitted alone. */
export class FitGroups<Group> {
  private readonly groups: Map<string, [Values, Group]> = new Map();

  constructor(
    private readonly campaign: Campaign,
    private readonly names: readonly string[],
    private readonly create: () => Group,
  ) {}

  /** The values that a row's group has in common, and the group. */
  of(row: TableRows['columns']): [Values, Group] {
    const values = Object.fromEntries(this.names.map((name) => [name, row[name]])) as Values;
    const key = JSON.stringify(values);
    const found = this.groups.get(key) ?? [values, this.create()];
    this.groups.set(key, found);
    return found;
  }

  /** In the order of the tables' rows. */
  sorted(): [Values, Group][] {
    const compare = pointOrder(this.campaign.model);
    return [...this.groups.values()].sort(([a], [b]) => compare(a, b));
  }
}

/**
 * A table with a column for each of some parameters, and then the results. A parameter that has
 * the name of a result, as a network's `exponent` does, gives way to it.
 */
export class FitTable {
  readonly columns: readonly TableColumn[];

  constructor(
    private readonly table: string,
    campaign: Campaign,
    parameters: readonly string[],
    private readonly results: readonly TableColumn[],
  ) {
    this.columns = [
      ...parameterColumns(campaign)
        .filter(({ name }) => parameters.includes(name))
        .map((column) => ({ ...column, name: this.columnOf(column.name) })),
      ...results,
    ];
  }

  /** A result that is left out is null. */
  row(parameters: Values, results: TableRows['columns']): TableRows {
    const renamed = Object.entries(parameters).map(
      ([name, value]) => [this.columnOf(name), value] as const,
    );
    return {
      table: this.table,
      length: 1,
      columns: { ...Object.fromEntries(renamed), ...results },
    };
  }

  private columnOf(parameter: string): string {
    const isTaken = this.results.some(({ name }) => name === parameter);
    return isTaken ? renamedParameter(parameter) : parameter;
  }
}

/** The warning for a fit that has only `fewest` realisations of a random substrate at some value of `over`. */
export function fewRealisationsWarning(
  fit: string,
  over: string,
  fewest: number,
  { noun, advice }: Realisations,
): string | undefined {
  if (fewest === 1)
    return `the ${fit} has only one random ${noun} for a value of ${over}, so its errors leave out the choice of ${noun} and may be many times too small; ${advice}`;
  if (fewest < FEW_REALISATIONS)
    return `the ${fit} has fewer than ${FEW_REALISATIONS} random ${noun}s for a value of ${over}, so its errors are rough; ${advice}`;
  return undefined;
}
