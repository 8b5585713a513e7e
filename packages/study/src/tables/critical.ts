// The table `critical`. It has a row for each cell of a grid or a search: one value for each
// parameter but the control parameter.
import type { Campaign } from '@episweep/campaign';
import type {
  CriticalEstimate,
  Estimates,
  Model,
  TableColumn,
  TableRows,
  TableValue,
} from '@episweep/model';
import type { BlockRequest } from '../requests.js';
import type { TableContext } from '../study.js';
import { estimateColumns, parameterColumns, resultColumns } from './columns.js';

export function criticalColumns(campaign: Campaign): TableColumn[] {
  const { model } = campaign;
  const { control = '', theory, flag } = model.transition ?? {};
  return [
    ...parameterColumns(campaign).filter(({ name }) => name !== control),
    ...estimateColumns(control, `Critical value of ${control}`),
    ...Object.entries(theory?.columns ?? {}).map(([name, { description }]): TableColumn => ({
      name,
      type: 'real',
      description,
    })),
    // Estimates are interpolated to the critical value, which a text cannot be.
    ...resultColumns(model, 'points').filter(({ type }) => type !== 'text'),
    ...(flag ? [{ name: flag.name, type: 'boolean' as const, description: flag.description }] : []),
    { name: 'method', type: 'text', description: 'How the critical value was found' },
    {
      name: 'at_edge',
      type: 'boolean',
      description: 'The best value lies on the edge of the grid or interval',
    },
  ];
}

/** What a study found for one cell. */
export interface CriticalPoint {
  /** A column that is left out is null. */
  readonly columns: Readonly<Record<string, TableValue>>;
  readonly location: CriticalEstimate | undefined;
  readonly theory: BlockRequest | undefined;
}

/**
 * A cell's row, with the model's predictions of the critical value and its yes-or-no column, if it
 * has those.
 */
export function criticalRow(
  { transition }: Model,
  { columns, location, theory }: CriticalPoint,
  context: TableContext,
): TableRows {
  const flag = transition?.flag;
  return {
    table: 'critical',
    length: 1,
    columns: {
      ...columns,
      ...(flag && { [flag.name]: flag.test(columns as Estimates) }),
      ...(theory && context.resultOf(theory)),
    },
    noise: location?.nearest && {
      point: location.nearest.parameters,
      noiseShifts: location.noiseShifts,
    },
  };
}
