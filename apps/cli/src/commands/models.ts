// `episweep models`: lists the models, or describes one.
import { catalogue } from '@episweep/library/catalogue';
import { describeDomain, type Model, type Parameter } from '@episweep/model';
import { findModelOrPreset } from '../find-model-or-preset.js';
import { aligned, printLines } from '../terminal/output.js';

export function models(name: string | undefined): Promise<void> {
  if (name === undefined)
    return printLines(aligned(catalogue.map((model) => [model.name, model.summary])));
  const { model, preset } = findModelOrPreset(name);
  const family = catalogue.find((entry) => entry.name === name);
  const presets = family && 'presets' in family ? Object.entries(family.presets) : [];
  return printLines([
    ...describeModel(
      model,
      preset && `What follows is for the preset ${preset.name}: ${preset.summary}.`,
    ),
    ...section(
      'presets, which "episweep init NAME" prints',
      presets.map(([key, { summary }]) => [key, summary]),
    ),
  ]);
}

function section(title: string, rows: string[][]): string[] {
  return rows.length > 0 ? ['', `${title}:`, ...aligned(rows, '  ')] : [];
}

function describeModel(model: Model, about: string | undefined): string[] {
  const rowsOf = (parameters: Readonly<Record<string, Parameter>>, unset: string): string[][] =>
    Object.entries(parameters).flatMap(([name, parameter]) => [
      [name, [parameter.description, parameter.remark].filter(Boolean).join('; ')],
      [
        '',
        `${describeDomain(parameter)}; ${parameter.default === undefined ? (parameter.optional ? 'optional' : unset) : `default ${parameter.default}`}` +
          (parameter.when ? `; for ${parameter.when.name} ${parameter.when.is.join(', ')}` : ''),
      ],
    ]);
  const { transition } = model;
  return [
    `${model.name} (version ${model.version}): ${model.summary}`,
    ...(about ? [about] : []),
    !model.isDeterministic
      ? `Replicas: ${model.defaultReplicas} a point by default${model.isExact ? ', where there is noise' : ''}.`
      : 'Each point is run once.',
    ...(transition
      ? [
          `Control parameter: ${transition.control}. Methods for its critical value: ${transition.methods.map((method) => method.name + ('onGrid' in method ? '' : ' (search only)')).join(', ')}.`,
        ]
      : []),
    ...section('parameters', rowsOf(model.parameters, 'required')),
    ...section(
      'analysis',
      Object.entries(model.analysis).flatMap(([name, key]) =>
        key.type === 'group'
          ? [
              [name, key.description],
              ...rowsOf(key.keys, 'required').map(([inner, text]) => [`  ${inner}`, text]),
            ]
          : rowsOf({ [name]: key }, 'optional'),
      ),
    ),
    ...Object.entries(model.tables).flatMap(([table, columns]) =>
      section(
        `columns of ${table}`,
        Object.entries(columns).map(([name, { description }]) => [name, description]),
      ),
    ),
    '',
    'Each estimate x has its standard error in x_se.',
  ];
}
