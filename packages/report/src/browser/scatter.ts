// Draws a result against each parameter that a design samples, in small panels side by side.
import * as Plot from '@observablehq/plot';
import {
  columnCaption,
  columnNamed,
  type PageData,
  type PageTable,
  type StudyFigure,
} from '../page-data.js';
import type { Drawing } from './curves.js';
import { svgElement } from './dom.js';
import {
  BOTTOM,
  curveStyleOf,
  extentOf,
  LEFT,
  logTicks,
  plot,
  tickLabel,
  TOP,
  WIDTH,
} from './frame.js';
import type { Menus } from './menus.js';

const [MOST_ACROSS, MOST_PANELS] = [3, 9];
const [PANEL_HEIGHT, GAP] = [210, 14];

/** The line of means has a value for each so many dots, and at most so many values. */
const [LEAST_IN_MEAN, MOST_MEANS] = [25, 16];

/** With more dots than this, error bars would hide them. */
const MOST_BARS: number = 300;

interface Dot {
  readonly x: number;
  readonly y: number;
  readonly error: number;
}

export function drawScatter(
  figure: StudyFigure & { kind: 'scatter' },
  pageTable: PageTable,
  page: PageData,
  menus: Menus,
): Drawing | undefined {
  const { keys, columns, starts } = pageTable;
  const present = figure.y.filter((name) => columnNamed(columns, name));
  const sampled = keys.filter(({ name }) => Object.hasOwn(figure.ranges, name));
  if (present.length === 0 || sampled.length === 0) return undefined;
  const y = menus.pick('show', present);
  const pages = new Map<string, typeof sampled>();
  for (let i = 0; i < sampled.length; i += MOST_PANELS) {
    const some = sampled.slice(i, i + MOST_PANELS);
    pages.set([...new Set([some[0].name, some.at(-1)?.name])].join(' to '), some);
  }
  const panels = pages.get(menus.pick('against', [...pages.keys()])) ?? [];
  const isLog = menus.pick('scale', ['linear', 'log y']) !== 'linear';
  const listed = keys.filter((key) => !sampled.includes(key) && figure.listed.includes(key.name));
  const { groups } = menus.narrow(pageTable, listed, page.swept);
  const [ys, errors] = [y, `${y}_se`].map((name) =>
    groups.map((group) => Number(columnNamed(columns, name)?.values[starts[group]] ?? NaN)),
  );

  const isShown = (value: number): boolean => (isLog ? value > 0 : Number.isFinite(value));
  const bars =
    groups.length <= MOST_BARS
      ? ys.flatMap((value, i) => [value - errors[i], value + errors[i]])
      : [];
  const domain = extentOf([...ys, ...bars].filter(isShown));
  const rows = Math.ceil(panels.length / MOST_ACROSS);
  const across = Math.ceil(panels.length / rows);
  const width = (WIDTH - LEFT) / across;
  const panelHeight = across === 1 ? 1.6 * PANEL_HEIGHT : PANEL_HEIGHT;
  const svg = plot({ height: TOP + rows * panelHeight }, menus.held.join(', '), []);
  panels.forEach(({ name, values }, i) => {
    const dots = groups
      .map((group, j) => ({ x: Number(values[group] ?? NaN), y: ys[j], error: errors[j] }))
      .filter(({ x }) => Number.isFinite(x));
    const { from, to, scale } = figure.ranges[name];
    const isFirst = i % across === 0;
    const xTicks = scale ? logTicks(from, to) : 3;
    const yTicks = isLog ? logTicks(...domain) : 5;
    const axis = { text: tickLabel, labelAnchor: 'center', labelArrow: 'none' } as const;
    const panel = Plot.plot({
      width: LEFT + width,
      height: panelHeight,
      marginLeft: LEFT,
      marginRight: GAP,
      marginTop: 2,
      marginBottom: BOTTOM,
      style: { fontSize: '12px', overflow: 'visible', background: 'none' },
      x: { type: scale ?? 'linear', domain: [from, to], inset: 6 },
      y: { type: isLog ? 'log' : 'linear', domain, inset: 12, axis: null },
      marks: [
        Plot.axisX({ ...axis, label: name, labelOffset: BOTTOM - 8, ticks: thinned(xTicks) }),
        Plot.gridY({ ticks: yTicks }),
        isFirst ? Plot.axisY({ ...axis, label: y, ticks: yTicks }) : null,
        Plot.frame({ stroke: '#999' }),
        ...dotMarks(dots, isShown),
      ],
    });
    const place = `translate(${(i % across) * width} ${TOP + Math.floor(i / across) * panelHeight})`;
    svg.append(svgElement('g', { transform: place }, ...panel.children));
  });
  const missing = ys.filter(Number.isNaN).length;
  return {
    svg,
    notes: [
      columnCaption(pageTable, y),
      groups.length - missing >= 2 * LEAST_IN_MEAN
        ? 'The line joins the means of neighbouring dots.'
        : undefined,
      missing > 0
        ? `The black ticks mark the ${missing} of these ${groups.length} points that have no value.`
        : undefined,
    ],
  };
}

/** A narrow panel has room for four labels. */
function thinned(ticks: number | number[]): number | number[] {
  return typeof ticks === 'number'
    ? ticks
    : ticks.filter((_, i) => i % Math.ceil(ticks.length / 4) === 0);
}

function dotMarks(all: readonly Dot[], isShown: (value: number) => boolean): Plot.Markish[] {
  const dots = all.filter(({ y }) => isShown(y));
  const [{ colour }, { colour: meanColour }] = [0, 1].map((i) => curveStyleOf(i, true));
  const isSparse = all.length <= MOST_BARS;
  // One path of lines of no length, which their round caps turn into dots, stays quick to draw.
  const render: Plot.RenderFunction = (index, _, { x = [], y = [] }) =>
    svgElement('path', {
      class: 'dots',
      d: Array.from(index, (i) => `M${Number(x[i]).toFixed(1)} ${Number(y[i]).toFixed(1)}h0`).join(
        '',
      ),
      stroke: colour,
      'stroke-width': isSparse ? 4 : dots.length > 3000 ? 1 : 2,
      'stroke-linecap': 'round',
    });
  return [
    Plot.ruleX(isSparse ? dots.filter(({ y, error }) => isShown(y - error)) : [], {
      x: 'x',
      y1: ({ y, error }: Dot) => y - error,
      y2: ({ y, error }: Dot) => y + error,
      stroke: colour,
    }),
    Plot.dot(dots, { x: 'x', y: 'y', render }),
    Plot.line(
      meansOf(all).filter(({ y }) => isShown(y)),
      { x: 'x', y: 'y', stroke: meanColour, strokeWidth: 2.2 },
    ),
    Plot.text(
      all.filter(({ y }) => Number.isNaN(y)),
      { x: 'x', text: () => '|', frameAnchor: 'bottom', fontSize: 8 },
    ),
  ];
}

/** The means of equally many dots, from left to right. Dots with the same x stay together. */
function meansOf(all: readonly Dot[]): { x: number; y: number }[] {
  const dots = all.filter(({ y }) => Number.isFinite(y)).sort((a, b) => a.x - b.x);
  const size = Math.max(LEAST_IN_MEAN, Math.floor(dots.length / MOST_MEANS));
  const means: { x: number; y: number }[] = [];
  if (dots.length < 2 * size) return means;
  for (let start = 0, end = size; start < dots.length; start = end, end += size) {
    while (end < dots.length && dots[end].x === dots[end - 1].x) end++;
    if (end + size / 2 > dots.length) end = dots.length;
    const some = dots.slice(start, end);
    const meanOf = (axis: 'x' | 'y'): number =>
      some.reduce((sum, dot) => sum + dot[axis], 0) / some.length;
    means.push({ x: meanOf('x'), y: meanOf('y') });
  }
  return means;
}
