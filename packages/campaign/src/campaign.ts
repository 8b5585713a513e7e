// A campaign that has been read, and its points. A point is one value for each parameter of the
// model.
import {
  type Analysis,
  applies,
  type Model,
  type ModelSource,
  type NumberParameter,
  type Plain,
  type Value,
  type Values,
} from '@episweep/model';
import { designRuns, type DesignSpec } from './design.js';
import type { LocalInput } from './inputs.js';
import type { Remarks } from './outline.js';

export const MAX_POINTS: number = 1_000_000;

export const SEED: NumberParameter = {
  type: 'integer',
  description: 'Chooses every random stream',
  min: 0,
  max: Number.MAX_SAFE_INTEGER,
};

export const REPLICAS: NumberParameter = {
  type: 'integer',
  description: 'Replicas of each point',
  min: 1,
  // Rounded up to whole blocks, this still fits the 32-bit column that R reads as integers.
  max: 1_000_000_000,
};

/** A fixed value or a list of values, for some of the parameters. */
export type Grid = Readonly<Record<string, Value | readonly Value[]>>;

/**
 * A campaign with its defaults filled in and its ranges spelled out. As JSON, it is a campaign file,
 * so it also has the key of its kind of study, such as `search`.
 */
export interface CampaignSpec {
  readonly model: string;
  /** The model's stocks and flows, written out even if the campaign named a preset. */
  readonly definition?: Plain;
  readonly seed: number;
  readonly replicas: number;
  readonly parameters: Grid;
  readonly cases?: readonly Grid[];
  readonly design?: DesignSpec;
  readonly keep?: KeepSpec;
  readonly analysis: Analysis;
}

/** How many replicas of each point are kept whole. The default holds for a key that is left out. */
export interface KeepSpec {
  readonly outcomes?: number | 'all';
  readonly courses?: number | 'all';
}

export interface Campaign {
  readonly spec: CampaignSpec;
  readonly model: Model;
  /**
   * The points, in the order of the tables' rows. They lack the parameters that the study sets: in
   * a search, the control parameter.
   */
  readonly points: readonly Values[];
  /** The files that the parameters name. */
  readonly inputs: readonly LocalInput[];
  /** Whether some replicas are kept without `keep`, as they are for a campaign that is read from its file. */
  readonly keepsByDefault?: boolean;
  readonly remarks?: Remarks;
}

export function modelSourceOf({ model, spec }: Campaign): ModelSource {
  const definition = spec.definition ? JSON.stringify(spec.definition) : '';
  return { name: model.name, definition, module: model.module };
}

/** The parameter that numbers the realisations of a random substrate, as `sample` does for graphs. */
export function realisationParameter({ parameters }: Model): string | undefined {
  return Object.entries(parameters).find(
    ([, parameter]) => 'realisation' in parameter && parameter.realisation,
  )?.[0];
}

/** Each distinct point once, in the tables' order. So the order of a list changes nothing. */
export function pointsOf(spec: CampaignSpec, model: Model): Values[] {
  const points = spec.design
    ? [...designsOf(spec, spec.design, model)].flat()
    : completed(listedPoints(spec, model), model);
  return sortedDistinct(points, model);
}

/**
 * The runs of a design, once for each combination of the values that the campaign lists. They are in
 * the order of `designRuns`, and a point may come more than once.
 */
export function* designsOf(
  spec: CampaignSpec,
  design: DesignSpec,
  model: Model,
): Generator<Values[], void> {
  const runs = designRuns(design, model, spec.seed);
  const names = Object.keys(model.parameters);
  const pointAt = (listed: Values, sampled: Values): Record<string, Value> => {
    const point: Record<string, Value> = {};
    for (const name of names) {
      if (Object.hasOwn(sampled, name)) point[name] = sampled[name];
      else if (Object.hasOwn(listed, name)) point[name] = listed[name];
    }
    return point;
  };
  for (const listed of sortedDistinct(listedPoints(spec, model), model))
    yield completed(
      runs.map((sampled) => pointAt(listed, sampled)),
      model,
    );
}

/** Every combination of the values under `parameters` and `cases`. */
function listedPoints(spec: CampaignSpec, model: Model): Record<string, Value>[] {
  return (spec.cases ?? [{}]).flatMap((oneCase) => {
    const grid = { ...spec.parameters, ...oneCase };
    return allCombinations(
      Object.keys(model.parameters).filter((name) => Object.hasOwn(grid, name)),
      grid,
    );
  });
}

/** Takes from the points what does not apply to them, and adds the defaults that depend on other values. */
function completed(points: Record<string, Value>[], model: Model): Values[] {
  const conditional = Object.entries(model.parameters).filter(([, { when }]) => when);
  return points.map((given: Partial<Record<string, Value>>) => {
    // Deleting a key would make the object many times slower, so the rest is copied.
    for (const [name, parameter] of conditional)
      if (name in given && !applies(parameter, given)) given[name] = undefined;
    const point: Record<string, Value> = {};
    for (const name in given) if (given[name] !== undefined) point[name] = given[name];
    return Object.assign(point, model.complete?.(point));
  });
}

function sortedDistinct(points: Values[], model: Model): Values[] {
  const compare = pointOrder(model);
  return points.sort(compare).filter((point, i) => i === 0 || compare(points[i - 1], point) !== 0);
}

/** A point's cell: its values without that of the control parameter. */
export function cellOf(point: Values, control: string): Values {
  return Object.fromEntries(Object.entries(point).filter(([name]) => name !== control));
}

/** The order of the tables' rows: by the model's parameters, the control parameter last. */
export function pointOrder(model: Model): (a: Values, b: Values) => number {
  const isControl = (name: string): number => Number(name === model.transition?.control);
  const order = Object.keys(model.parameters).sort((a, b) => isControl(a) - isControl(b));
  return (a, b) => {
    for (const name of order)
      if (a[name] !== b[name]) return a[name] === undefined || a[name] < b[name] ? -1 : 1;
    return 0;
  };
}

/** The parameters that have a column. A file's option, or one `onRequest`, has it only if the campaign sets it. */
export function tabulatedParameters({ model, spec }: Campaign): string[] {
  const grids = [spec.parameters, ...(spec.cases ?? [])];
  return Object.keys(model.parameters).filter((name) => {
    const { optionOf, onRequest } = model.parameters[name];
    return !(optionOf || onRequest) || grids.some((grid) => Object.hasOwn(grid, name));
  });
}

/** The parameters that differ between points. */
export function sweptNames(points: readonly Values[]): string[] {
  const names = new Set<string>();
  for (const point of points) for (const name in point) names.add(name);
  return [...names].filter((name) => points.some((point) => point[name] !== points[0][name]));
}

function allCombinations(names: readonly string[], grid: Grid): Record<string, Value>[] {
  const lists = names.map((name) => [grid[name]].flat());
  const count = lists.reduce((total, list) => total * list.length, 1);
  return Array.from({ length: count }, (_, index) => {
    const point: Record<string, Value> = {};
    let stride = count;
    lists.forEach((list, i) => {
      stride /= list.length;
      point[names[i]] = list[Math.floor(index / stride) % list.length];
    });
    return point;
  });
}
