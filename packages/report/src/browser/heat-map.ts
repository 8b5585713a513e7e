// Draws a heat map, of a result over two parameters or of a field in space.
import { type TableValue, errorColumn, formatTableValue, type HeatMap } from '@episweep/model';
import * as Plot from '@observablehq/plot';
import {
  sortedDistinct,
  columnCaption,
  columnNamed,
  type PageData,
  type PageTable,
} from '../page-data.js';
import type { Drawing } from './curves.js';
import { svgElement } from './dom.js';
import { BOTTOM, extentOf, HEIGHT, LEFT, plot, tickLabel, TOP, WIDTH } from './frame.js';
import { type Menus, numericKeys } from './menus.js';

/** Up to this many values along each axis, a tile has room for its number. */
const [MOST_LABELLED_COLUMNS, MOST_LABELLED_ROWS] = [8, 14];

/**
 * The colours of a map of labelled states. They go from light to dark, so that they differ in
 * greyscale too.
 */
const STATE_COLOURS: readonly string[] = [
  '#ffffff',
  '#d9d9d9',
  '#56b4e9',
  '#7a1f00',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#0072b2',
  '#f0e442',
  '#000000',
];

interface Tile {
  readonly i: number;
  readonly j: number;
  readonly value: number;
  readonly error: TableValue;
}

export function drawHeatMap(
  figure: HeatMap,
  pageTable: PageTable,
  page: PageData,
  menus: Menus,
): Drawing | undefined {
  const present = figure.value.filter((name) => columnNamed(pageTable.columns, name));
  const axes = numericKeys(pageTable, page.swept, page.control);
  if (present.length === 0 || (!figure.x && axes.length < 2)) return undefined;
  const shown = menus.pick('show', present);
  const x = figure.x ?? (axes.length > 2 ? menus.pick('across', axes) : axes[0]);
  const y =
    figure.y ??
    menus.pick(
      'up',
      axes.filter((name) => name !== x),
    );
  const { groups } = menus.narrow(
    pageTable,
    pageTable.keys.filter(({ name }) => name !== x && name !== y),
    page.swept,
  );

  let rows = groups.flatMap((group) =>
    Array.from({ length: pageTable.starts[group + 1] - pageTable.starts[group] }, (_, i) => ({
      group,
      row: pageTable.starts[group] + i,
    })),
  );
  const reader = (name: string): ((place: (typeof rows)[number]) => TableValue) => {
    const [key, column] = [columnNamed(pageTable.keys, name), columnNamed(pageTable.columns, name)];
    return ({ group, row }) => (key ? key.values[group] : column?.values[row]) ?? null;
  };
  if (figure.frame) {
    const frameOf = reader(figure.frame);
    const frame = menus.frame(figure.frame, sortedDistinct(rows.map(frameOf)));
    rows = rows.filter((row) => frameOf(row) === frame);
  }
  const [xOf, yOf, valueOf, errorOf] = [x, y, shown, errorColumn(shown)].map(reader);
  const [xs, ys] = [xOf, yOf].map((of) => sortedDistinct(rows.map(of)));
  const tileCount = xs.length * ys.length;
  const isTooSmall = tileCount < 6;
  // Parameters drawn at random, or tied to each other, leave most of the tiles empty.
  const isMostlyEmpty = tileCount > 20 * rows.length + 400;
  if (isTooSmall || isMostlyEmpty) return undefined;
  const [xRanks, yRanks] = [xs, ys].map(
    (values) => new Map(values.map((value, rank) => [value, rank])),
  );
  const tiles = rows
    .map((row): Tile => ({
      i: xRanks.get(xOf(row)) ?? 0,
      j: yRanks.get(yOf(row)) ?? 0,
      value: Number(valueOf(row) ?? NaN),
      error: errorOf(row),
    }))
    .filter(({ value }) => !Number.isNaN(value));
  const [low, high] = extentOf(tiles.map(({ value }) => value));
  const { labels } = figure;
  const colours = Plot.scale({
    color: labels
      ? { type: 'ordinal', domain: [...labels.keys()], range: STATE_COLOURS }
      : { type: 'linear', scheme: 'viridis', domain: [low, high] },
  });
  const colourOf = (value: number): string => colours.apply(value) as string;

  const isLabelled =
    xs.length <= MOST_LABELLED_COLUMNS && ys.length <= MOST_LABELLED_ROWS && !labels;
  const axis = (label: string, values: TableValue[]): Plot.ScaleOptions => ({
    label,
    type: 'linear',
    domain: [-0.5, values.length - 0.5],
    ticks: tickRanks(values.length),
    tickFormat: (rank: number) =>
      typeof values[rank] === 'number' ? tickLabel(Number(values[rank].toPrecision(5))) : '',
  });
  const marks = isLabelled
    ? [
        Plot.rect(tiles, {
          x1: ({ i }: Tile) => i - 0.5,
          x2: ({ i }: Tile) => i + 0.5,
          y1: ({ j }: Tile) => j - 0.5,
          y2: ({ j }: Tile) => j + 0.5,
          fill: ({ value }: Tile) => colourOf(value),
          inset: 0.5,
        }),
        Plot.text(tiles, {
          x: 'i',
          y: 'j',
          fontSize: xs.length > 6 ? 8.5 : 11,
          text: ({ value, error }: Tile) =>
            error ? formatTableValue(value, error) : tickLabel(Number(value.toPrecision(4))),
          fill: ({ value }: Tile) => (value - low > 0.6 * (high - low) ? 'black' : 'white'),
        }),
      ]
    : [bitmapMark(tiles, xs.length, ys.length, colourOf)];
  // A field in space is drawn square, and a sweep of two parameters fills the figure.
  const marginRight = figure.x ? WIDTH - LEFT - (HEIGHT - TOP - BOTTOM) : 80;
  const legend = (labels ?? [])
    .map((text, i) => ({
      text,
      colour: STATE_COLOURS[i % STATE_COLOURS.length],
      symbol: 'M-6-6h12v12h-12z',
    }))
    .filter(({ text }) => text !== '');
  const svg = plot(
    {
      marginRight,
      x: axis(x, xs),
      y: axis(y, ys),
      marks: [...marks, Plot.frame({ stroke: '#999' })],
    },
    menus.held.join(', '),
    legend,
  );
  if (!labels) svg.append(colourBar(WIDTH - marginRight + 12, low, high, colourOf, shown));
  return { svg, notes: [columnCaption(pageTable, shown)] };
}

function tickRanks(count: number): number[] {
  const step =
    [1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 2000, 5000].find((size) => count / size <= 8) ??
    count;
  return Array.from({ length: Math.ceil(count / step) }, (_, i) => i * step);
}

function bitmapMark(
  tiles: readonly Tile[],
  width: number,
  height: number,
  colourOf: (value: number) => string,
): Plot.Markish {
  return (_index, _scales, _values, frame) => {
    const canvas = Object.assign(document.createElement('canvas'), { width, height });
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    for (const { i, j, value } of tiles) {
      context.fillStyle = colourOf(value);
      context.fillRect(i, height - 1 - j, 1, 1);
    }
    return svgElement('image', {
      href: canvas.toDataURL(),
      x: frame.marginLeft,
      y: frame.marginTop,
      width: frame.width - frame.marginLeft - frame.marginRight,
      height: frame.height - frame.marginTop - frame.marginBottom,
      preserveAspectRatio: 'none',
      style: 'image-rendering: pixelated',
    });
  };
}

function colourBar(
  x: number,
  low: number,
  high: number,
  colourOf: (value: number) => string,
  name: string,
): SVGElement {
  const [steps, height] = [50, 200];
  const at = (share: number): number => high - share * (high - low);
  const bands = Array.from({ length: steps }, (_, i) =>
    svgElement('rect', {
      y: (i * height) / steps,
      width: 12,
      height: height / steps + 0.5,
      fill: colourOf(at(i / (steps - 1))),
    }),
  );
  const texts = [0, 0.5, 1].map((share) =>
    svgElement(
      'text',
      { x: 16, y: share * height + 4 },
      tickLabel(Number(at(share).toPrecision(3))),
    ),
  );
  return svgElement(
    'g',
    { transform: `translate(${x} ${TOP + 22})`, 'text-anchor': 'start' },
    svgElement('text', { y: -12 }, name),
    ...bands,
    ...texts,
  );
}
