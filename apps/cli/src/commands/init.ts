import { applies, type Model, type Value } from '@episweep/core';
import { findModel } from '@episweep/core/campaign';
import { catalogue } from '../catalogue.js';
import { printLines } from '../terminal/output.js';

export function init(name: string): Promise<void> {
  const model = findModel(catalogue, name);
  const point: Record<string, Value | undefined> = {};
  const parameters = Object.entries(model.parameters).flatMap(([key, parameter]) => {
    if (!applies(parameter, point)) return [];
    const values = model.starter[key];
    const value = values ? `[${values.join(', ')}]` : parameter.default;
    point[key] = values?.[0] ?? parameter.default;
    return [
      `  # ${parameter.description}`,
      value === undefined ? `  # ${key}:` : `  ${key}: ${value}`,
    ];
  });
  const analysis = Object.entries(model.analysis).flatMap(([key, parameter]) => [
    `  # ${parameter.description}`,
    parameter.default === undefined ? `  # ${key}:` : `  ${key}: ${parameter.default}`,
  ]);
  return printLines([
    `# ${model.summary}.`,
    '# Check this file with "episweep plan FILE", and run it with "episweep run FILE".',
    `model: ${model.name}`,
    '',
    '# The same seed gives the same results, on any machine.',
    'seed: 1',
    '',
    ...(model.defaultReplicas
      ? [
          '# For each point. Raise it later, and only the new replicas are computed.',
          `replicas: ${model.defaultReplicas}`,
          '',
        ]
      : []),
    '# A single value is fixed. A list, or a range such as { from: 0.1, to: 0.3, step: 0.05 }, is',
    '# swept, and every combination is run.',
    'parameters:',
    ...parameters,
    ...searchLines(model),
    ...(analysis.length > 0
      ? ['', '# Changing these simulates nothing anew.', 'analysis:', ...analysis]
      : []),
  ]);
}

function searchLines({ transition, starter }: Model): string[] {
  const values = transition && starter[transition.control];
  if (!transition || !values) return [];
  const { control, methods } = transition;
  return [
    '',
    `# To have the critical ${control} found for you, remove ${[control, ...(methods[0].chooses ?? [])].join(', ')} above and uncomment this.`,
    '# search:',
    `#   between: [${values[0]}, ${values[values.length - 1]}]`,
    '#   tolerance: 2%',
    `#   method: ${methods[0].name}`,
  ];
}
