// `analysis.scaling`: a power law or an exponential of the column `of` against the parameter `over`.
import type { Campaign, ScalingSpec } from '@episweep/campaign';
import { FEWEST_GRID_VALUES, type TableColumn } from '@episweep/model';
import type { Analysis } from '../analyses/analysis.js';
import { FitTable, groupNames } from '../analyses/fit-groups.js';
import type { StudyKind } from '../study.js';
import { estimateColumns } from '../tables/columns.js';
import { FORMS, ScalingFit } from './fit.js';

export function scalingAnalysis(campaign: Campaign, study: StudyKind, spec: ScalingSpec): Analysis {
  const { of, over, form } = spec;
  const { model, points } = campaign;
  const control = model.transition?.control ?? '';
  const chosen = study.chooses?.(campaign) ?? [];
  // A study that chooses the control parameter's values itself has no points in common between its
  // cells, so its fit always uses `critical`.
  const source = chosen.includes(control) || !(of in model.tables.points) ? 'critical' : 'points';
  const names = groupNames(campaign, [
    over,
    ...chosen,
    ...(source === 'critical' ? [control] : []),
  ]);
  const table = new FitTable('scaling', campaign, names, resultColumns(spec));
  return {
    source,
    tables: { scaling: table.columns },
    headline: {
      title: `scaling of ${of} with ${over}`,
      results: ['limit', 'exponent', 'scale', 'prefactor', 'r2'],
    },
    start: (context) => new ScalingFit(campaign, spec, names, table, context),
    findConflict() {
      const count = new Set(points.map((point) => point[over])).size;
      if (of === over) return `scaling of ${of} cannot be over ${over} itself`;
      if (points.every((point) => !(over in point)))
        return `no point is given a value of ${over}, so scaling cannot be over it`;
      if (count < FORMS[form].fewestValues)
        return `scaling over ${over} needs ${FORMS[form].fewestValues} or more values of it, and there ${count === 1 ? 'is 1' : `are ${count}`}`;
      if (source === 'critical' && !study.method?.(campaign))
        return `scaling of the critical ${of} needs a search, or ${FEWEST_GRID_VALUES} or more values of ${control}`;
      return undefined;
    },
  };
}

function resultColumns({ form }: ScalingSpec): TableColumn[] {
  const law = `of = ${FORMS[form].law}`;
  return [
    { name: 'of', type: 'text', description: 'The column that is fitted' },
    { name: 'over', type: 'text', description: 'The parameter that it is fitted against' },
    ...['exponent', 'prefactor', ...(form === 'limit' ? ['limit'] : [])].flatMap((name) =>
      estimateColumns(name, `The ${name} in ${law}`),
    ),
    ...(form === 'exponential'
      ? estimateColumns('scale', '1 / exponent, over which the law grows by a factor of e')
      : []),
    { name: 'r2', type: 'real', description: 'Coefficient of determination of the weighted fit' },
    { name: 'values', type: 'integer', description: 'Values in the fit' },
  ];
}
