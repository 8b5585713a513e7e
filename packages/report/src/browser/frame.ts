// What all figures share: their size, their heading, and a legend that is part of the SVG.
import * as Plot from '@observablehq/plot';
import { svgElement } from './dom.js';

const MOST_LEGEND_LETTERS: number = 28;

/** A figure's size and margins, in pixels. */
export const [WIDTH, HEIGHT, TOP, BOTTOM, LEFT] = [600, 380, 26, 44, 72];
const [LETTER_WIDTH, LINE_HEIGHT] = [7.6, 17];

/** Okabe and Ito's colours, which people without full colour vision can tell apart. */
const COLOURS: readonly string[] = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#000000',
  '#e69f00',
  '#56b4e9',
  '#777777',
];
const DASHES: readonly string[] = [
  'none',
  '7 3',
  '2 2',
  '9 3 2 3',
  '4 4',
  '13 3',
  '7 2 2 2 2 2',
  '1 4',
];
const SYMBOLS: readonly string[] = [
  'M3.5 0a3.5 3.5 0 1 1-7 0a3.5 3.5 0 1 1 7 0',
  'M-3-3h6v6h-6z',
  'M0-4.2L4 3H-4z',
  'M0-4.4L4.4 0L0 4.4L-4.4 0z',
  'M0 4.2L4-3H-4z',
  'M-1.3-4h2.6v2.7H4v2.6H1.3V4h-2.6V1.3H-4v-2.6h2.7z',
  'M4.2 0L-3 4V-4z',
  'M-4.2 0L3 4V-4z',
];

export const MOST_CURVES: number = COLOURS.length;

/** No two curves differ by colour alone: dense ones have their own dashes, and sparse ones their own symbols. */
export interface CurveStyle {
  readonly colour: string;
  readonly dash?: string;
  readonly symbol?: string;
}

export function curveStyleOf(index: number, hasSymbols: boolean): CurveStyle {
  const colour = COLOURS[index % MOST_CURVES];
  return hasSymbols
    ? { colour, dash: 'none', symbol: SYMBOLS[index % MOST_CURVES] }
    : { colour, dash: DASHES[index % MOST_CURVES] };
}

export interface LegendEntry extends Partial<CurveStyle> {
  readonly text: string;
}

export const tickLabel = (value: number): string =>
  value !== 0 && (Math.abs(value) >= 1e5 || Math.abs(value) < 1e-4)
    ? Number(value.toPrecision(6)).toExponential().replace('e+', 'e')
    : String(Number(value.toPrecision(8)));

/** The least and the greatest of some numbers, leaving out NaN. */
export function extentOf(values: readonly number[]): [number, number] {
  const finite = values.filter(Number.isFinite);
  const [low, high] = [Math.min, Math.max].map((pick) =>
    finite.reduce((a, b) => pick(a, b), finite[0] ?? 1),
  );
  return [low, high];
}

/** Round values for a logarithmic axis: the more decades, the fewer in each. */
export function logTicks(low: number, high: number): number[] {
  const decades = Math.log10(high / low);
  // So short a range holds too few of 1, 2 and 5, and gets evenly spaced ticks.
  if (decades < 0.7) {
    const unit = Number(`1e${Math.floor(Math.log10(high - low || high))}`);
    const step = (high - low) / unit < 2 ? unit / 5 : (high - low) / unit < 4 ? unit / 2 : unit;
    return Array.from({ length: 12 }, (_, i) => step * (Math.ceil(low / step) + i)).filter(
      (value) => value <= high,
    );
  }
  const stride = Math.ceil(decades / 8);
  const ticks: number[] = [];
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high) + 1e-9; power += stride)
    for (const digit of decades < 2.9 ? [1, 2, 5] : [1]) ticks.push(Number(`${digit}e${power}`));
  return ticks.filter((value) => value >= 0.98 * low && value <= 1.02 * high);
}

/**
 * An axis with its grid, for these `values`. It is drawn as marks, because Plot's own logarithmic axis
 * leaves some of the labels out.
 */
export function axisMarks(
  name: 'x' | 'y',
  label: string | null,
  isLog: boolean,
  values: readonly number[],
): Plot.Markish {
  const ticks = isLog ? logTicks(...extentOf(values)) : 6;
  const options = {
    ticks,
    text: tickLabel,
    label,
    labelAnchor: 'center',
    labelArrow: 'none',
    clip: false,
  } as const;
  return name === 'x'
    ? [Plot.gridX({ ticks }), Plot.axisX(options)]
    : [Plot.gridY({ ticks }), Plot.axisY(options)];
}

function legendWidth(entries: readonly LegendEntry[]): number {
  return entries.length === 0
    ? 20
    : 52 +
        LETTER_WIDTH *
          Math.min(MOST_LEGEND_LETTERS, Math.max(...entries.map(({ text }) => text.length)));
}

export function plot(
  options: Plot.PlotOptions,
  heading: string,
  entries: readonly LegendEntry[],
): SVGElement {
  const marginRight = options.marginRight ?? legendWidth(entries);
  const svg = Plot.plot({
    width: WIDTH,
    height: HEIGHT,
    marginTop: TOP,
    marginLeft: LEFT,
    marginBottom: BOTTOM,
    marginRight,
    style: {
      fontSize: '12px',
      fontFamily: 'system-ui, Helvetica, Arial, sans-serif',
      color: '#1a1a1a',
      background: 'white',
    },
    ...options,
    x: { labelAnchor: 'center', labelArrow: 'none', ...options.x },
    y: { labelAnchor: 'center', labelArrow: 'none', ...options.y },
  }) as SVGElement;
  svg.append(svgElement('text', { x: LEFT, y: 15, 'text-anchor': 'start', fill: '#555' }, heading));
  entries.forEach(({ text, colour = '#1a1a1a', dash, symbol }, i) => {
    const label =
      text.length > MOST_LEGEND_LETTERS ? `${text.slice(0, MOST_LEGEND_LETTERS - 1)}…` : text;
    svg.append(
      svgElement(
        'g',
        {
          transform: `translate(${WIDTH - marginRight + 12} ${TOP + 8 + i * LINE_HEIGHT})`,
          class: 'legend',
        },
        ...(dash
          ? [
              svgElement('path', {
                d: 'M0 0h28',
                stroke: colour,
                'stroke-width': 1.6,
                'stroke-dasharray': dash,
              }),
            ]
          : []),
        ...(symbol
          ? [
              svgElement('path', {
                d: symbol,
                fill: colour,
                stroke: dash ? 'none' : '#999',
                transform: 'translate(14 0)',
              }),
            ]
          : []),
        svgElement('text', { x: dash || symbol ? 34 : 0, y: 4, 'text-anchor': 'start' }, label),
      ),
    );
  });
  return svg;
}
