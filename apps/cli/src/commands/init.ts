// `episweep init`: prints a commented starter campaign for a model, or a program's description.
import { applies, type Model, type Parameter, type Value } from '@episweep/model';
import { findModelOrPreset } from '../find-model-or-preset.js';
import { STARTER_DESCRIPTION } from '../starter-description.js';
import { printLines } from '../terminal/output.js';

export function init(name: string): Promise<void> {
  if (name === 'program') return printLines([STARTER_DESCRIPTION]);
  const { model, preset } = findModelOrPreset(name);
  const point: Record<string, Value | undefined> = {};
  const parameters = Object.entries(model.parameters).flatMap(([key, parameter]) => {
    if (!applies(parameter, point)) return [];
    const values = model.starter[key];
    point[key] = values?.[0] ?? parameter.default;
    // The preset's definition, which is printed too, already gives this parameter's default.
    if (preset?.defaults.includes(key)) return [];
    // Such a parameter applies to one solver only. Users often change the solver, so it is
    // commented out.
    if (preset && parameter.when && !values && parameter.default !== undefined)
      return [`  # ${parameter.description}`, `  # ${key}: ${parameter.default}`];
    return keyLines(key, parameter, values ? `[${values.join(', ')}]` : parameter.default);
  });
  const infectedColumn = Object.keys(model.tables.series ?? {}).find((column) =>
    /^(I|x)/.test(column),
  );
  const analysis = Object.entries(model.analysis).flatMap(([key, entry]) => {
    if (entry.type !== 'group') return keyLines(key, entry, entry.default);
    const keys = Object.entries(entry.keys).filter(([, { optional }]) => !optional);
    const value =
      keys.length > 0
        ? `{ ${keys.map(([inner]) => `${inner}: ${infectedColumn}`).join(', ')} }`
        : 'true';
    return [`  # ${entry.description}`, `  # ${key}: ${value}`];
  });
  return printLines([
    `# ${preset?.summary ?? model.summary}.`,
    '# Check this file with "episweep plan FILE", and run it with "episweep run FILE".',
    `model: ${model.module ? JSON.stringify(name) : model.name}`,
    '',
    ...(preset ? ['definition:', preset.text.replace(/^/gm, '  '), ''] : []),
    '# The same seed gives the same results, on any machine.',
    'seed: 1',
    '',
    ...replicaLines(model),
    '# A single value is fixed. A list, or a range such as { from: 0.1, to: 0.3, step: 0.05 }, is',
    `# swept, and every combination is run.${preset ? ' A value here wins over the defaults above.' : ''}`,
    'parameters:',
    ...parameters,
    ...searchLines(model),
    ...(analysis.length > 0
      ? ['', '# Changing these simulates nothing anew.', 'analysis:', ...analysis]
      : []),
  ]);
}

function keyLines(key: string, { description }: Parameter, value: Value | undefined): string[] {
  return [`  # ${description}`, value === undefined ? `  # ${key}:` : `  ${key}: ${value}`];
}

function replicaLines(model: Model): string[] {
  if (model.isDeterministic) return [];
  const line = `replicas: ${model.defaultReplicas}`;
  return [
    ...(model.isExact
      ? ['# For each point that has noise.', `# ${line}`]
      : ['# For each point. Raise it later, and only the new replicas are computed.', line]),
    '# Some replicas are kept whole, for quantiles and histograms. To keep more, add this key:',
    '# keep: { outcomes: all }',
    '',
  ];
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
