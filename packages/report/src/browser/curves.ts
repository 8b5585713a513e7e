// Draws a figure of curves, with error bars, fits and theories.
import type { Curves } from '@episweep/model';
import * as Plot from '@observablehq/plot';
import {
  sortedDistinct,
  evenlySpaced,
  columnCaption,
  columnNamed,
  type PageData,
  type PageTable,
} from '../page-data.js';
import {
  axisMarks,
  extentOf,
  type LegendEntry,
  curveStyleOf,
  MOST_CURVES,
  plot,
  tickLabel,
} from './frame.js';
import { errorBarEnds, errorMarks, symbolMarks } from './marks.js';
import { shortValue, type Menus, numericKeys } from './menus.js';
import { matchingGroup, dataOf, type Datum, fitOf, localSlopes } from './curve-data.js';

const MOST_VALUES_IN_SHORT_SWEEP: number = 6;

/**
 * A curve with more rows than this is drawn as a line in an error band, and any other as symbols
 * with error bars.
 */
const MOST_SYMBOLS: number = 45;

const SCALES: Readonly<Record<string, string>> = {
  linear: '',
  'log x': 'x',
  'log y': 'y',
  'log–log': 'xy',
};
const THEORY_DASHES: readonly string[] = ['6 3', '1.5 3', '10 3 2 3'];

export interface Drawing {
  readonly svg: SVGElement;
  readonly notes: readonly (string | undefined)[];
}

export function drawCurves(
  figure: Curves & { isScalingFit?: boolean },
  pageTable: PageTable,
  page: PageData,
  menus: Menus,
): Drawing | undefined {
  const present = figure.y.filter((name) => columnNamed(pageTable.columns, name));
  const isInTable = (name: string): boolean =>
    columnNamed([...pageTable.keys, ...pageTable.columns], name) !== undefined;
  const axes = figure.x
    ? [figure.x].filter(isInTable)
    : numericKeys(pageTable, page.swept, page.control);
  if (present.length === 0 || axes.length === 0) return undefined;
  const ys = figure.together ? present.slice(0, MOST_CURVES) : [menus.pick('show', present)];
  const x = menus.pick('against', axes);
  const keys = pageTable.keys.filter(({ name }) => name !== x);
  // By default the control parameter's values are compared, or those of the last short sweep.
  const candidates = keys.filter(
    ({ name, values }) =>
      page.swept.includes(name) &&
      (figure.table !== 'points' || new Set(values).size <= MOST_VALUES_IN_SHORT_SWEEP),
  );
  // When a search chooses its own sizes, its cells have no size in common, so nothing is compared
  // by default.
  const isRagged = keys.some(
    ({ name, values }) =>
      !page.swept.includes(name) && name !== page.control && !values.includes(null),
  );
  const defaultCompared =
    figure.by ??
    (columnNamed(keys, page.control) ?? (isRagged ? undefined : candidates.at(-1)))?.name ??
    '';
  const { groups, compared } = menus.narrow(
    pageTable,
    keys,
    page.swept,
    ys.length > 1 ? undefined : defaultCompared,
  );

  const comparedValues = compared
    ? sortedDistinct(groups.map((group) => compared.values[group]))
    : [null];
  const curves = evenlySpaced(
    comparedValues,
    figure.fit || figure.isScalingFit ? MOST_CURVES - 1 : MOST_CURVES,
  ).flatMap((value) =>
    ys.map((y) => {
      const own = groups.filter((group) => !compared || compared.values[group] === value);
      const data = dataOf(pageTable, own, x, y);
      if (figure.style !== 'path') data.sort((a, b) => a.x - b.x);
      const label = ys.length > 1 ? y : comparedValues.length > 1 ? shortValue(value) : '';
      return {
        y,
        own,
        label,
        data: figure.slope ? localSlopes(data) : data,
        fit: fitOf(figure, page, pageTable, own[0], data),
      };
    }),
  );
  const usualScale = Object.keys(SCALES).find(
    (name) => SCALES[name] === (figure.log ?? (isGeometric(curves[0].data) ? 'x' : '')),
  );
  const log = SCALES[menus.pick('scale', Object.keys(SCALES), usualScale)];
  const visible = (data: readonly Datum[]): Datum[] =>
    data.map((datum) =>
      (log.includes('x') && !(datum.x > 0)) || (log.includes('y') && !(datum.y > 0))
        ? { ...datum, x: NaN, y: NaN }
        : datum,
    );

  const hasFewRows =
    figure.style !== 'path' && curves.every(({ data }) => data.length <= MOST_SYMBOLS);
  const theories = (figure.beside ?? []).filter(
    (name) => ys[0] === figure.y[0] && columnNamed(pageTable.columns, name),
  );
  const marked = page.pageTables.find(({ table }) => table === figure.marks?.table);
  const legend: LegendEntry[] =
    compared && comparedValues.length > 1
      ? [
          {
            text: [compared.name, curves.find(({ fit }) => fit)?.fit?.name]
              .filter(Boolean)
              .join(', '),
          },
        ]
      : [];
  const marks = curves.flatMap(({ y, own, label, data, fit }, i): Plot.Markish[] => {
    const curveStyle = curveStyleOf(i, hasFewRows || figure.style === 'dots');
    const isJoined = figure.style !== 'dots' && !(figure.isScalingFit && fit);
    const text = label
      ? [label, fit?.value].filter(Boolean).join(',  ')
      : fit && `${fit.name} ${fit.value}`;
    if (text) legend.push({ text, ...curveStyle });
    const other = figure.marks && matchingGroup(pageTable, own[0], marked);
    const places =
      marked && figure.marks && other !== undefined
        ? dataOf(marked, [other], figure.marks.x, figure.marks.y)
        : [];
    const line = (some: readonly Datum[], style: Plot.LineOptions): Plot.Markish =>
      Plot.line(visible(some), {
        x: 'x',
        y: 'y',
        stroke: curveStyle.colour,
        strokeLinecap: 'butt',
        ...style,
      });
    return [
      errorMarks(visible(data), curveStyle, hasFewRows, log.includes('y')),
      isJoined &&
        line(data, { strokeDasharray: curveStyle.dash, strokeWidth: hasFewRows ? 1 : 1.6 }),
      curveStyle.symbol && symbolMarks(visible(data), curveStyle),
      fit &&
        line(
          fit.data,
          figure.isScalingFit ? { strokeWidth: 1.2 } : { stroke: '#1a1a1a', strokeWidth: 0.6 },
        ),
      (figure.together ? theories.slice(ys.indexOf(y)).slice(0, 1) : theories).map((name, j) =>
        line(
          dataOf(pageTable, own, x, name).sort((a, b) => a.x - b.x),
          figure.together
            ? { strokeWidth: 5, strokeOpacity: 0.25 }
            : { strokeDasharray: THEORY_DASHES[j % 3], strokeWidth: 1.3 },
        ),
      ),
      Plot.dot(visible(places), {
        x: 'x',
        y: 'y',
        r: 4.5,
        stroke: curveStyle.colour,
        title: (datum: Datum) => `${tickLabel(datum.x)}, ${tickLabel(datum.y)}`,
      }),
    ].map((mark): Plot.Markish => mark || null);
  });
  if (!figure.together)
    legend.push(...theories.map((text, j) => ({ text, dash: THEORY_DASHES[j % 3] })));

  // A curve that ends early may have diverged. The axes then fit the other curves, which would
  // otherwise look flat.
  const unbrokenCurves = curves.filter(({ data }) => Number.isFinite(data.at(-1)?.y));
  const isClipped =
    !hasFewRows && unbrokenCurves.length > 0 && unbrokenCurves.length < curves.length;
  const shown = (isClipped ? unbrokenCurves : curves).flatMap(({ data }) => visible(data));
  const ranges = {
    x: shown.map((datum) => datum.x),
    y: shown.flatMap((datum) => [datum.y, ...errorBarEnds(datum, log.includes('y'))]),
  };
  const scale = (axis: 'x' | 'y'): Plot.ScaleOptions => ({
    type: log.includes(axis) ? 'log' : 'linear',
    inset: 8,
    domain: isClipped ? extentOf(ranges[axis]) : undefined,
  });
  const axis = (name: 'x' | 'y', label: string | null): Plot.Markish =>
    axisMarks(name, label, log.includes(name), ranges[name]);
  const yLabel = figure.slope ? `local slope of ${ys[0]}` : ys.length > 1 ? null : ys[0];
  return {
    svg: plot(
      {
        clip: isClipped,
        x: scale('x'),
        y: scale('y'),
        marks: [axis('x', x), axis('y', yLabel), Plot.frame({ stroke: '#999' }), ...marks],
      },
      menus.held.join(', '),
      legend,
    ),
    notes: [
      ys.length === 1 ? columnCaption(pageTable, ys[0]) : undefined,
      curves.length < comparedValues.length
        ? `${curves.length} of the ${comparedValues.length} values of ${compared?.name} are drawn.`
        : undefined,
      figure.together && present.length > ys.length
        ? `The first ${ys.length} of ${present.length} are drawn.`
        : undefined,
    ],
  };
}

/**
 * Whether the values of x seem to step by factors rather than by sums: they span a wide range, and
 * the middle one lies well below halfway.
 */
function isGeometric(data: readonly Datum[]): boolean {
  const [first, middle, last] = [0, data.length >> 1, data.length - 1].map((i) => data[i]?.x);
  return (
    data.length > 2 &&
    first > 0 &&
    last > 20 * first &&
    middle < 0.35 * last &&
    data.length <= MOST_SYMBOLS
  );
}
