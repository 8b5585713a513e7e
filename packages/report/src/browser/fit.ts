// Draws a fit: the data with the fitted curve and its bands, the residuals, and the profiles.
import type { TableValue } from '@episweep/model';
import * as Plot from '@observablehq/plot';
import type { FitFigure, PageData, PageTable } from '../page-data.js';
import type { Drawing } from './curves.js';
import { axisMarks, curveStyleOf, extentOf, type LegendEntry, plot, tickLabel } from './frame.js';
import type { Menus } from './menus.js';

type Row = Readonly<Record<string, TableValue>>;

const CURVE: string = curveStyleOf(0, false).colour;
const DOT: LegendEntry = { text: 'data', symbol: curveStyleOf(0, true).symbol };
const SWATCH: string = 'M-8-5h16v10h-16z';

/** Each band's columns, colour and name in the legend. */
const BANDS: readonly (readonly [low: string, high: string, fill: string, text: string])[] = [
  ['scatter_low', 'scatter_high', '#dcebf5', '95% of data'],
  ['low', 'high', '#9cc7e2', '95%, mean'],
];

/** A profile is drawn down to this multiple of the fall that ends its interval. */
const PROFILE_DEPTH: number = 1.6;

/** With more data than this, the dots are small. */
const MANY_DOTS: number = 150;

export function drawFit(
  figure: FitFigure,
  pageTable: PageTable,
  page: PageData,
  menus: Menus,
): Drawing {
  const { keys } = pageTable;
  const [group] = menus.narrow(pageTable, keys, page.swept).groups;
  const key = figure.kind === 'profile' ? 'parameter' : 'of';
  const name = menus.pick(key, figure.names);
  const rows = rowsOf(pageTable, group).filter((row) => row[key] === name);
  if (figure.kind === 'profile') return drawProfile(name, rows, menus);
  if (figure.kind === 'residuals') return drawResiduals(rows, menus);

  const data = page.pageTables.find(({ table }) => table === 'residuals');
  // The data are the same for every fit.
  const observed = data ? rowsOf(data, 0).filter(({ of }) => of === name) : [];
  return drawCurve(name, rows, observed, menus);
}

function rowsOf({ starts, columns }: PageTable, group: number): Row[] {
  return Array.from({ length: starts[group + 1] - starts[group] }, (_, i) =>
    Object.fromEntries(columns.map(({ name, values }) => [name, values[starts[group] + i]])),
  );
}

const numberIn = (row: Row, name: string): number => Number(row[name] ?? NaN);

/** A row's date if it has one, and else its time. */
function timeOf({ t, date }: Row): Date | number {
  return typeof date === 'string' ? new Date(date.includes('T') ? `${date}Z` : date) : Number(t);
}

function timeAxis(rows: readonly Row[]): Plot.Markish {
  return typeof rows.at(0)?.date === 'string'
    ? [Plot.gridX({ ticks: 6 }), Plot.axisX({ ticks: 6, label: null })]
    : axisMarks('x', 't', false, []);
}

function dots(rows: readonly Row[], y: (row: Row) => number): Plot.Markish {
  return Plot.dot(rows, {
    x: timeOf,
    y,
    r: rows.length > MANY_DOTS ? 1.5 : 3,
    fill: 'currentColor',
    title: (row: Row) => `${row.date ?? row.t}: ${tickLabel(numberIn(row, 'observed'))}`,
  });
}

function drawCurve(
  name: string,
  curve: readonly Row[],
  data: readonly Row[],
  menus: Menus,
): Drawing {
  const isLog = menus.pick('scale', ['linear', 'log']) === 'log';
  const valuesIn = (rows: readonly Row[], column: string): number[] =>
    rows.map((row) => numberIn(row, column)).filter((value) => !isLog || value > 0);
  const observed = valuesIn(data, 'observed');
  const bands = BANDS.filter(([low]) => curve.some((row) => typeof row[low] === 'number'));
  const drawn = ['fitted', ...(bands.at(0)?.slice(0, 2) ?? [])].flatMap((column) =>
    valuesIn(curve, column),
  );
  const [least, most] = extentOf([...observed, ...drawn]);
  // A curve may fall by many more decades than the data do.
  const floor = isLog ? Math.max(least, extentOf(observed)[0] / 10) : Math.min(0, least);
  const y = (column: string) => (row: Row) =>
    Math.max(floor / (isLog ? 10 : 1), numberIn(row, column));
  const svg = plot(
    {
      x: { inset: 6 },
      y: { type: isLog ? 'log' : 'linear', domain: [floor, most], inset: 6 },
      marks: [
        timeAxis(data),
        axisMarks('y', name, isLog, [floor, most]),
        bands.map(([low, high, fill]) =>
          Plot.areaY(curve, { x: timeOf, y1: y(low), y2: y(high), fill, clip: true }),
        ),
        Plot.frame({ stroke: '#999' }),
        Plot.line(curve, {
          x: timeOf,
          y: y('fitted'),
          stroke: CURVE,
          strokeWidth: 1.8,
          clip: true,
        }),
        dots(
          data.filter((row) => !isLog || numberIn(row, 'observed') > 0),
          y('observed'),
        ),
      ],
    },
    menus.held.join(', '),
    [
      DOT,
      { text: 'model', colour: CURVE, dash: 'none' },
      ...bands.map(([, , colour, text]) => ({ text, colour, symbol: SWATCH })).reverse(),
    ],
  );
  return {
    svg,
    notes: [
      bands.length > 0
        ? 'The dark band is the 95% uncertainty of the curve. The noise puts 95% of the data in the pale one.'
        : undefined,
      observed.length < data.length
        ? `${data.length - observed.length} values of 0 or less are not drawn.`
        : undefined,
    ],
  };
}

function drawResiduals(rows: readonly Row[], menus: Menus): Drawing {
  const y = (row: Row): number => numberIn(row, 'standardised');
  const reach = extentOf([2.5, ...rows.map((row) => Math.abs(y(row)))])[1];
  const svg = plot(
    {
      x: { inset: 6 },
      y: { domain: [-reach, reach], inset: 6 },
      marks: [
        timeAxis(rows),
        axisMarks('y', 'observed − fitted, in standard deviations', false, []),
        Plot.frame({ stroke: '#999' }),
        Plot.ruleY([0], { stroke: CURVE }),
        Plot.ruleY([-2, 2], { stroke: CURVE, strokeDasharray: '6 3' }),
        dots(rows, y),
      ],
    },
    menus.held.join(', '),
    [],
  );
  return {
    svg,
    notes: ['In a good fit, about 95% lie between the broken lines, and they form no pattern.'],
  };
}

function drawProfile(name: string, rows: readonly Row[], menus: Menus): Drawing {
  const top = extentOf(rows.map((row) => numberIn(row, 'log_likelihood')))[1];
  const cutoff = numberIn(rows.at(0) ?? {}, 'cutoff') - top;
  const points = rows.map((row) => ({
    x: numberIn(row, 'value'),
    y: numberIn(row, 'log_likelihood') - top,
    z: row.optimum,
  }));
  const [low, high] = extentOf(points.map(({ x }) => x));
  const isLog = low > 0 && high > 10 * low;
  const svg = plot(
    {
      x: { type: isLog ? 'log' : 'linear', inset: 6 },
      y: { domain: [PROFILE_DEPTH * cutoff, 0], insetTop: 10 },
      marks: [
        axisMarks('x', name, isLog, [low, high]),
        axisMarks('y', 'log-likelihood − its maximum', false, []),
        Plot.frame({ stroke: '#999' }),
        Plot.ruleY([cutoff], { strokeDasharray: '6 3' }),
        Plot.line(points, {
          x: 'x',
          y: 'y',
          z: 'z',
          stroke: CURVE,
          curve: 'monotone-x',
          clip: true,
        }),
        Plot.dot(points, { x: 'x', y: 'y', r: 2.5, fill: CURVE, clip: true }),
      ],
    },
    menus.held.join(', '),
    [],
  );
  return {
    svg,
    notes: [
      `The best fit with ${name} held at each value. Its 95% interval is where that lies above the broken line.`,
    ],
  };
}
