// The columns of the three tables that a collapse writes.
import type { Campaign, CollapseSpec } from '@episweep/campaign';
import type { TableColumn } from '@episweep/model';
import { FitTable } from '../analyses/fit-groups.js';
import { estimateColumns } from '../tables/columns.js';

export type CollapseTables = Readonly<Record<'collapse' | 'crossings' | 'collapsed', FitTable>>;

/** `names` are the parameters that tell one collapse from another. */
export function collapseTables(
  campaign: Campaign,
  { of, over, exponent }: CollapseSpec,
  control: string,
  names: readonly string[],
): CollapseTables {
  const real = (name: string, description: string): TableColumn => ({
    name,
    type: 'real',
    description,
  });
  const size = (name: string, description: string): TableColumn => ({
    name,
    type: campaign.model.parameters[over].type === 'integer' ? 'integer' : 'real',
    description,
  });
  const height = `${of} / ${over}^exponent, with the exponent in the table crossings`;
  return {
    collapse: new FitTable('collapse', campaign, names, [
      { name: 'status', type: 'text', description: 'good, or what is wrong' },
      ...estimateColumns(control, `Critical value of ${control} at infinite ${over}`),
      ...estimateColumns('inverse_nu', `1/ν: the transition narrows as ${over}^-inverse_nu`),
      ...estimateColumns('exponent', `At the critical value, ${of} goes as ${over}^exponent`),
      ...(exponent === undefined
        ? []
        : estimateColumns('free_exponent', 'The exponent, when it is not held fixed')),
      real('chi2', 'χ² for each degree of freedom, which is about 1 if the law holds'),
      real('freedom', 'Effective degrees of freedom of chi2'),
      size(`smallest_${over}`, `The smallest ${over} in the fit`),
      { name: 'values', type: 'integer', description: 'Values in the fit' },
      { name: 'of', type: 'text', description: 'The column that is collapsed' },
      { name: 'over', type: 'text', description: 'The parameter that is the size' },
    ]),
    crossings: new FitTable(
      'crossings',
      campaign,
      [...names, over],
      [
        size(`next_${over}`, `The next larger ${over}`),
        ...estimateColumns(control, `Where the two curves of ${of} / ${over}^exponent cross`),
        real('height', `${of} / ${over}^exponent at the crossing`),
        real('exponent', `The power of ${over} by which the curves are divided`),
      ],
    ),
    collapsed: new FitTable(
      'collapsed',
      campaign,
      [...names, over, control],
      [
        ...estimateColumns('height', height),
        real('relative_x', `${control} over its value in the table critical for this ${over}`),
        real('scaled_x', `(${control} − critical ${control}) · ${over}^inverse_nu`),
        ...estimateColumns('scaled_y', `${of} / ${over}^exponent`),
        real('fitted', 'scaled_y by the fit, for the values in its window'),
      ],
    ),
  };
}
