import type { Model, Parameter } from '@episweep/core';
import { describeDomain, findModel } from '@episweep/core/campaign';
import { catalogue } from '../catalogue.js';
import { aligned, printLines } from '../terminal/output.js';

export function models(name: string | undefined): Promise<void> {
  if (name !== undefined) return printLines(describeModel(findModel(catalogue, name)));
  return printLines(aligned(catalogue.map((model) => [model.name, model.summary])));
}

function describeModel(model: Model): string[] {
  const section = (title: string, rows: string[][]): string[] =>
    rows.length > 0 ? ['', `${title}:`, ...aligned(rows, '  ')] : [];
  const rowsOf = (parameters: Readonly<Record<string, Parameter>>, unset: string): string[][] =>
    Object.entries(parameters).flatMap(([name, parameter]) => [
      [name, parameter.description],
      [
        '',
        `${describeDomain(parameter)}; ${parameter.default === undefined ? (parameter.optional ? 'optional' : unset) : `default ${parameter.default}`}` +
          (parameter.when ? `; for ${parameter.when.name} ${parameter.when.is.join(', ')}` : ''),
      ],
    ]);
  const { transition } = model;
  return [
    `${model.name} (version ${model.version}): ${model.summary}`,
    model.defaultReplicas
      ? `Replicas: ${model.defaultReplicas} a point by default.`
      : 'Each point is run once.',
    ...(transition
      ? [
          `Control parameter: ${transition.control}. Methods for its critical value: ${transition.methods.map((method) => method.name + ('onGrid' in method ? '' : ' (search only)')).join(', ')}.`,
        ]
      : []),
    ...section('parameters', rowsOf(model.parameters, 'required')),
    ...section('analysis', rowsOf(model.analysis, 'optional')),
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
