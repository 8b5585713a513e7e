// `analysis.collapse`: finite-size scaling of the column `of`, on a grid in the control parameter
// and the size `over`.
import type { Campaign, CollapseSpec } from '@episweep/campaign';
import { type Figure, mapValues, type Values } from '@episweep/model';
import { FEWEST_SIZES, groupBy } from '@episweep/stats';
import type { Analysis } from '../analyses/analysis.js';
import { groupNames } from '../analyses/fit-groups.js';
import type { StudyKind } from '../study.js';
import { CollapseFit, FEWEST_VALUES } from './fit.js';
import { collapseTables } from './tables.js';

export function collapseAnalysis(
  campaign: Campaign,
  study: StudyKind,
  spec: CollapseSpec,
): Analysis {
  const { of, over } = spec;
  const control = campaign.model.transition?.control ?? '';
  const others = groupNames(campaign, [over, control]);
  const tied = others.filter((name) => followsSize(campaign.points, name, over));
  const names = others.filter((name) => !tied.includes(name));
  const tables = collapseTables(campaign, spec, control, names);
  return {
    source: 'points',
    tables: mapValues(tables, ({ columns }) => columns),
    headline: {
      title: `collapse of ${of} over ${over}`,
      results: [control, 'inverse_nu', 'exponent', 'free_exponent', 'chi2', 'status'],
    },
    figures: figuresOf(spec, control),
    start(context) {
      // The model itself may fill in an optional parameter to suit the size.
      const isGiven = (name: string): boolean =>
        !campaign.model.parameters[name].optional ||
        !!campaign.spec.cases?.some((grid) => name in grid);
      for (const name of tied.filter(isGiven))
        context.warnings.add(
          `${name} changes with ${over}, so the collapse takes it as part of the size; the result is wrong if ${name} moves the critical point`,
          'fit',
          {},
        );
      return new CollapseFit(campaign, { ...spec, control }, names, tables, context);
    },
    findConflict() {
      if (!control)
        return `collapse needs a control parameter, and ${campaign.model.name} has none${campaign.spec.definition ? ' here; name one with "control"' : ''}`;
      if (over === control)
        return `collapse is over a size, and ${control} is the control parameter`;
      if (study.chooses?.(campaign).includes(control))
        return `collapse needs a grid of values of ${control} under parameters, so it cannot follow a search`;
      const columns = Object.values(tables).map((table) => table.columns.map(({ name }) => name));
      if (columns.some((own) => new Set(own).size < own.length))
        return `the tables of a collapse have a column named ${control}, so the control parameter needs another name`;
      return findGridConflict(campaign.points, names, over, control);
    },
  };
}

/**
 * Whether a parameter is chosen to suit the size, as the length of a run often is. Each size then
 * has one value of it, and no value has enough sizes for a collapse of its own.
 */
function followsSize(points: readonly Values[], name: string, over: string): boolean {
  if (points.every((point) => point[name] === points[0][name])) return false;
  const mostOf = (counted: string, key: string): number =>
    [...groupBy(points, (point) => point[key]).values()].reduce(
      (most, own) => Math.max(most, countValues(own, counted)),
      0,
    );
  return mostOf(name, over) === 1 && mostOf(over, name) < FEWEST_SIZES;
}

/** Says why no combination of the other parameters has a grid that is large enough. */
function findGridConflict(
  points: readonly Values[],
  names: readonly string[],
  over: string,
  control: string,
): string | undefined {
  const sized = points.filter((point) => over in point);
  if (sized.length === 0)
    return `no point is given a value of ${over}, so collapse cannot be over it`;
  const unfit = sized.find((point) => !(Number(point[over]) > 0));
  if (unfit)
    return `collapse takes ${over} as a size, which must be above 0, and it is ${unfit[over]}`;
  let [mostSizes, mostUsable] = [0, 0];
  const groups = groupBy(sized, (point) => JSON.stringify(names.map((name) => point[name])));
  for (const group of groups.values()) {
    const curves = [...groupBy(group, (point) => point[over]).values()];
    const usable = curves.filter((curve) => countValues(curve, control) >= FEWEST_VALUES);
    mostSizes = Math.max(mostSizes, curves.length);
    mostUsable = Math.max(mostUsable, usable.length);
  }
  if (mostSizes < FEWEST_SIZES)
    return `collapse needs ${FEWEST_SIZES} or more values of ${over} that share their other parameters, and there ${mostSizes === 1 ? 'is 1' : `are ${mostSizes}`}`;
  if (mostUsable < FEWEST_SIZES)
    return `collapse needs ${FEWEST_VALUES} or more values of ${control} for each of ${FEWEST_SIZES} values of ${over}; about 15 work well`;
  return undefined;
}

function countValues(points: readonly Values[], name: string): number {
  return new Set(points.map((point) => point[name])).size;
}

function figuresOf({ of, over }: CollapseSpec, control: string): Figure[] {
  const curves = { kind: 'curves', table: 'collapsed', by: over } as const;
  return [
    {
      ...curves,
      title: `Crossings of ${of}`,
      x: control,
      y: ['height'],
      marks: { table: 'crossings', x: control, y: 'height' },
      caption: `A ring marks where a curve crosses that of the next ${over}.`,
    },
    {
      ...curves,
      title: `Collapse of ${of}`,
      x: 'scaled_x',
      y: ['scaled_y'],
      beside: ['fitted'],
      style: 'dots',
      caption: `scaled_x is (${control} − critical ${control}) · ${over}^inverse_nu. The broken lines are the fit, with its corrections for each ${over}, in the window that it used.`,
    },
    {
      ...curves,
      title: `${of} around the critical ${control} of each ${over}`,
      x: 'relative_x',
      y: ['height'],
      caption: `relative_x is ${control} over its critical value at that ${over}.`,
    },
  ];
}
