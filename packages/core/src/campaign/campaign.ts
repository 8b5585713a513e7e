import { EpisweepError } from '../errors.js';
import type { Catalogue, Model, Value, Values } from '../model.js';
import { quote, suggest } from '../names.js';
import type { LocalInput } from './inputs.js';

export const MAX_POINTS: number = 1_000_000;

/** A fixed value or a list of values, for some of the parameters. */
export type Grid = Readonly<Record<string, Value | readonly Value[]>>;

/** A campaign with its defaults filled in and its ranges spelled out. As JSON, a campaign file. */
export interface CampaignSpec {
  readonly model: string;
  readonly seed: number;
  readonly replicas: number;
  readonly parameters: Grid;
  readonly cases?: readonly Grid[];
  readonly analysis: Values;
}

export interface Campaign {
  readonly spec: CampaignSpec;
  readonly model: Model;
  /** As `pointsOf` gives them. */
  readonly points: readonly Values[];
  readonly inputs: readonly LocalInput[];
}

export function findModel(catalogue: Catalogue, name: string, place?: string): Model {
  const model = catalogue.find((candidate) => candidate.name === name);
  if (model) return model;
  const names = catalogue.map((candidate) => candidate.name);
  const cause = `there is no model ${quote(name)}. ${suggest(name, names)}`;
  throw new EpisweepError('input', place ? `${place}: ${cause}` : cause);
}

/**
 * Each distinct point once, in the tables' order: by the model's parameters, the control parameter
 * last. So the order in which a campaign lists values changes nothing.
 */
export function pointsOf(spec: CampaignSpec, model: Model): Values[] {
  const names = Object.keys(model.parameters);
  const points = (spec.cases ?? [{}]).flatMap((oneCase) =>
    product(names, { ...spec.parameters, ...oneCase }),
  );
  const isControl = (name: string): number => Number(name === model.critical?.control);
  const order = names.toSorted((a, b) => isControl(a) - isControl(b));
  const compare = (a: Values, b: Values): number => {
    for (const name of order) if (a[name] !== b[name]) return a[name] < b[name] ? -1 : 1;
    return 0;
  };
  return points.sort(compare).filter((point, i) => i === 0 || compare(points[i - 1], point) !== 0);
}

/** The parameters that differ between points. */
export function sweptNames(points: readonly Values[]): string[] {
  return Object.keys(points[0]).filter((name) =>
    points.some((point) => point[name] !== points[0][name]),
  );
}

function product(names: readonly string[], grid: Grid): Values[] {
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
