// The columns that tables of several kinds have in common.
import { type Campaign, tabulatedParameters } from '@episweep/campaign';
import { errorColumn, type Model, type TableColumn } from '@episweep/model';

export function parameterColumns(campaign: Campaign): TableColumn[] {
  return tabulatedParameters(campaign).map((name) => {
    const { type, description } = campaign.model.parameters[name];
    return { name, type: type === 'choice' || type === 'file' ? 'text' : type, description };
  });
}

/** An estimate and its standard error. */
export function estimateColumns(name: string, description: string): TableColumn[] {
  return [
    { name, type: 'real', description },
    { name: errorColumn(name), type: 'real', description: `Standard error of ${name}` },
  ];
}

/** The columns of one of the model's own tables, without the parameters. */
export function resultColumns(model: Model, table: string): TableColumn[] {
  const columns = Object.entries(model.tables[table]).flatMap(
    ([name, { description, exact }]): TableColumn[] =>
      exact ? [{ name, type: exact, description }] : estimateColumns(name, description),
  );
  if (table !== 'points') return columns;
  return [...columns, { name: 'replicas', type: 'integer', description: 'Replicas simulated' }];
}
