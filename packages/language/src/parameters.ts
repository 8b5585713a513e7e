import { type Parameter, readValue } from '@episweep/model';
import { ANY_NUMBER } from './any-number.js';
import type { System } from './system.js';

/**
 * The parameters of the model that a system makes: the solver's settings and then the system's own,
 * each with the default that the definition gives it.
 */
export function parametersOf(
  { definition, parameters }: System,
  settings: Readonly<Record<string, Parameter>>,
): Record<string, Parameter> {
  const names = new Set(
    [...definition.defaults.keys(), ...parameters.keys()].filter((name) => parameters.has(name)),
  );
  const own = Array.from(names, (name): [string, Parameter] => [
    name,
    { ...ANY_NUMBER, description: `The parameter ${name}` },
  ]);
  return Object.fromEntries(
    [...Object.entries(settings), ...own].map(([name, parameter]) => {
      const entry = definition.defaults.get(name);
      return [
        name,
        entry
          ? ({ ...parameter, default: readValue(entry, name, parameter) } as Parameter)
          : parameter,
      ];
    }),
  );
}
