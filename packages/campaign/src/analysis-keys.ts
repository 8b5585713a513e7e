// The keys under `analysis`. A model brings its own, and every model also takes those that fit
// several points at once, such as `scaling`.
import type { Group, Model, Parameter } from '@episweep/model';

/** `analysis.scaling`: a law fitted to the column `of` against the parameter `over`. */
export type ScalingSpec = {
  readonly of: string;
  readonly over: string;
  /** A power law, a power law's approach to a limit, or an exponential. */
  readonly form: 'power' | 'limit' | 'exponential';
};

/** `analysis.collapse`: finite-size scaling of the column `of`, with the parameter `over` as the size. */
export type CollapseSpec = {
  readonly of: string;
  readonly over: string;
  /** The column's exponent, if it is held fixed. */
  readonly exponent?: number;
};

/** No known exponent comes near this, and far larger powers of a size would overflow. */
const LARGEST_EXPONENT: number = 10;

const COMMON_KEYS: Readonly<Record<string, (model: Model) => Group>> = {
  scaling: ({ parameters, transition, tables }) => ({
    type: 'group',
    description: 'Fits a power law or an exponential',
    keys: {
      of: oneOf([
        ...(transition ? [transition.control] : []),
        ...Object.keys({ ...tables.points, ...transition?.theory?.columns }),
      ]),
      over: oneOf(numbersAmong(parameters)),
      form: { ...oneOf(['power', 'limit', 'exponential']), default: 'power', optional: true },
    },
  }),
  collapse: ({ parameters, tables }) => ({
    type: 'group',
    description:
      'Lays the curves of several sizes on one, for the critical point and its exponents',
    keys: {
      of: oneOf(
        Object.entries(tables.points).flatMap(([name, { exact }]) =>
          exact === 'text' || exact === 'boolean' ? [] : name,
        ),
      ),
      over: oneOf(numbersAmong(parameters)),
      exponent: {
        type: 'real',
        description: 'Holds the power of the size fixed, such as 0 for a probability',
        min: -LARGEST_EXPONENT,
        max: LARGEST_EXPONENT,
        optional: true,
      },
    },
  }),
};

export const COMMON_ANALYSIS_NAMES: readonly string[] = [...Object.keys(COMMON_KEYS), 'quantiles'];

/** The names of `analysisKeys`, and `quantiles`, which takes a list. */
export function analysisNames(model: Model): string[] {
  return [...new Set([...Object.keys(model.analysis), ...COMMON_ANALYSIS_NAMES])];
}

/** All keys that a model takes under `analysis`. A key of its own hides a common one of that name. */
export function analysisKeys(model: Model): Model['analysis'] {
  const common = Object.entries(COMMON_KEYS)
    .filter(([name]) => !Object.hasOwn(model.analysis, name))
    .map(([name, keyFor]): [string, Group] => [name, keyFor(model)]);
  return { ...model.analysis, ...Object.fromEntries(common) };
}

function oneOf(choices: readonly string[]): Extract<Parameter, { type: 'choice' }> {
  return { type: 'choice', description: `one of ${choices.join(', ')}`, choices };
}

function numbersAmong(parameters: Model['parameters']): string[] {
  return Object.keys(parameters).filter((name) =>
    ['integer', 'real'].includes(parameters[name].type),
  );
}
