// Draws single runs within the bands of their quantiles, and histograms.
import * as Plot from '@observablehq/plot';
import { columnNamed, type KeptFigure, type PageData, type PageTable } from '../page-data.js';
import { dataOf, type Datum } from './curve-data.js';
import type { Drawing } from './curves.js';
import { axisMarks, curveStyleOf, type LegendEntry, plot, tickLabel } from './frame.js';
import { errorBarEnds, errorMarks } from './marks.js';
import type { Menus } from './menus.js';

const [BAND, RUN] = [0, 1].map((i) => curveStyleOf(i, false).colour);
const BAND_OPACITY: number = 0.17;
const SWATCH: string = 'M-14-5h28v10h-28z';

export function drawKept(
  figure: KeptFigure,
  pageTable: PageTable,
  page: PageData,
  menus: Menus,
): Drawing | undefined {
  const names = columnNamed(pageTable.keys, 'of')?.values.map(String) ?? figure.names;
  const choices = [
    ...new Set([...figure.preferred.filter((own) => names.includes(own)), ...names]),
  ];
  const name = menus.pick('show', choices);
  const parameters = pageTable.keys.filter((key) => key.name !== 'of' && key.name !== 'replica');
  const { groups } = menus.narrow(pageTable, parameters, page.swept, undefined, figure.point);
  if (figure.kind === 'runs') return drawRuns(name, pageTable, groups, page, menus);
  const group = groups.find((own) => isOf(pageTable, own, name));
  return drawBins(name, pageTable, group, menus, figure.stationary);
}

function isOf({ keys }: PageTable, group: number, name: string): boolean {
  return (columnNamed(keys, 'of')?.values[group] ?? name) === name;
}

function replicasIn({ columns, starts }: PageTable, group: number): string {
  const count = Number(columnNamed(columns, 'replicas')?.values[starts[group]]);
  return `${count.toLocaleString('en-US')} replica${count === 1 ? '' : 's'}`;
}

const percent = (level: string): string => tickLabel(100 * Number(level));

function drawRuns(
  name: string,
  courses: PageTable,
  groups: readonly number[],
  { pageTables }: PageData,
  menus: Menus,
): Drawing {
  const isLog = menus.pick('scale', ['linear', 'log y']) === 'log y';
  const visible = (data: readonly Datum[]): Datum[] =>
    data.map((datum) => (isLog && !(datum.y > 0) ? { ...datum, y: NaN } : datum));
  const runs = groups.map((group) => visible(dataOf(courses, [group], 't', name)));

  const bands = pageTables.find(({ table }) => table === 'quantiles');
  const isSamePoint = (group: number): boolean =>
    courses.keys.every(
      (key) =>
        key.name === 'replica' ||
        columnNamed(bands?.keys ?? [], key.name)?.values[group] === key.values[groups[0]],
    );
  const group = bands?.starts.slice(1).findIndex((_, i) => isOf(bands, i, name) && isSamePoint(i));
  const hasBands = bands && group !== undefined && group >= 0;
  const levels = hasBands ? bands.columns.map((own) => own.name).filter((own) => +own >= 0) : [];
  const quantiles = levels.map((level) => (hasBands ? dataOf(bands, [group], 't', level) : []));
  const shown = [...runs, ...quantiles.map(visible)].flat();
  const floor = isLog ? shown.reduce((least, { y }) => (y < least ? y : least), Infinity) : NaN;

  const legend: LegendEntry[] = [];
  const marks: Plot.Markish[] = [];
  for (let low = 0, high = levels.length - 1; low < high; low++, high--) {
    const edge = (i: number): number[] =>
      quantiles[i].map(({ y }) => (y <= 0 && isLog ? floor : y));
    const x = quantiles[low].map((datum) => datum.x);
    marks.push(
      Plot.areaY(x, { x, y1: edge(low), y2: edge(high), fill: BAND, fillOpacity: BAND_OPACITY }),
    );
    // Each band lies on those outside it, and so is darker.
    const opacity = Math.round(255 * (1 - Math.exp((low + 1) * Math.log(1 - BAND_OPACITY))));
    const text = `${percent(levels[low])} to ${percent(levels[high])}%`;
    legend.push({ text, colour: `${BAND}${opacity.toString(16)}`, symbol: SWATCH });
  }
  for (const run of runs)
    marks.push(Plot.line(run, { x: 'x', y: 'y', stroke: RUN, strokeWidth: 0.7 }));
  if (levels.length % 2 === 1) {
    const middle = levels.length >> 1;
    marks.push(
      Plot.line(visible(quantiles[middle]), { x: 'x', y: 'y', stroke: BAND, strokeWidth: 2.2 }),
    );
    const text = levels[middle] === '0.5' ? 'median' : `${percent(levels[middle])}%`;
    legend.push({ text, colour: BAND, dash: 'none' });
  }
  legend.push({ text: 'single runs', colour: RUN, dash: 'none' });
  const [x, y] = [shown.map((datum) => datum.x), shown.map((datum) => datum.y)];
  return {
    svg: plot(
      {
        x: { inset: 8 },
        y: { type: isLog ? 'log' : 'linear', inset: 8 },
        marks: [
          axisMarks('x', 't', false, x),
          axisMarks('y', name, isLog, y),
          Plot.frame({ stroke: '#999' }),
          ...marks,
        ],
      },
      menus.held.join(', '),
      legend,
    ),
    notes: [
      `Thin lines are the first ${runs.length === 1 ? 'replica' : `${runs.length} replicas`}.`,
      hasBands
        ? `The bands are the quantiles of ${replicasIn(bands, group)} at each time, and no single run need stay within them.`
        : undefined,
    ],
  };
}

interface Bin extends Datum {
  readonly low: number;
  readonly high: number;
}

function drawBins(
  name: string,
  pageTable: PageTable,
  group: number | undefined,
  menus: Menus,
  stationary?: string,
): Drawing {
  const [lows, highs, shares, errors] = ['low', 'high', 'share', 'share_se'].map((column) =>
    (group === undefined ? [] : (columnNamed(pageTable.columns, column)?.values ?? []))
      .slice(pageTable.starts[group ?? 0], pageTable.starts[(group ?? 0) + 1])
      .map((value) => Number(value ?? NaN)),
  );
  const widths = lows.map((low, i) => Number((highs[i] - low).toPrecision(6)));
  // Bins of unequal width can be compared only as shares for each unit.
  const isWidening = Math.max(...widths) > 1.01 * Math.min(...widths);
  const isSingle = !isWidening && widths[0] === 1 && Number.isInteger(lows[0]);
  const scale = menus.pick(
    'scale',
    ['linear', 'log y', 'log–log'],
    isWidening && highs[0] > 0 ? 'log–log' : 'linear',
  );
  const [isLogX, isLogY] = [scale === 'log–log', scale !== 'linear'];
  const all = lows.map((low, i): Bin => {
    const [unit, shift] = [isWidening ? widths[i] : 1, isSingle ? 0.5 : 0];
    const x = isLogX ? Math.sqrt(low * highs[i]) : (low + highs[i]) / 2;
    const ends = { low: low - shift, high: highs[i] - shift, x: isSingle ? low : x };
    return { ...ends, y: shares[i] / unit, error: errors[i] / unit };
  });
  const share = name === stationary ? 'share of the time' : 'share';
  const filled = all.filter(({ y }) => y > 0);
  const bins = filled.filter(({ low }) => !isLogX || low > 0);
  const heights = bins.flatMap((bin) => [bin.y, ...errorBarEnds(bin, isLogY)]);
  const floor = isLogY ? Math.min(...heights.filter((y) => y > 0)) / 2 : 0;
  const places = bins.flatMap(({ low, high }) => [low, high]);
  return {
    svg: plot(
      {
        x: { type: isLogX ? 'log' : 'linear', inset: 8 },
        y: { type: isLogY ? 'log' : 'linear', insetTop: 8 },
        marks: [
          axisMarks('x', name, isLogX, places),
          axisMarks('y', isWidening ? `${share} for each unit` : share, isLogY, heights),
          Plot.frame({ stroke: '#999' }),
          Plot.rect(bins, {
            x1: 'low',
            x2: 'high',
            y1: () => floor,
            y2: 'y',
            fill: BAND,
            fillOpacity: 0.55,
            insetLeft: 0.3,
            insetRight: 0.3,
          }),
          errorMarks(bins, { colour: '#1a1a1a' }, true, isLogY),
        ],
      },
      menus.held.join(', '),
      [],
    ),
    notes: [
      group === undefined
        ? `Some replicas have no ${name} at this point, so it has no distribution.`
        : `From ${replicasIn(pageTable, group)}.`,
      stationary &&
        (name === stationary
          ? `Each bar is the share of the time that the runs spend with so many ${name}.`
          : `This is how ${name} differs between whole runs. For the quasi-stationary distribution, show ${stationary}.`),
      isWidening ? 'The bins widen, and each share is divided by its width.' : undefined,
      bins.length < filled.length ? 'Bins that reach down to 0 are left out.' : undefined,
    ],
  };
}
