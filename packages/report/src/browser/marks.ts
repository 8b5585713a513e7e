// Draws a curve's symbols, and its errors as bars or as a band.
import { formatTableValue } from '@episweep/model';
import * as Plot from '@observablehq/plot';
import { svgElement } from './dom.js';
import { type CurveStyle, tickLabel } from './frame.js';
import type { Datum } from './curve-data.js';

/** More dots than this are drawn as specks. */
const MOST_DOTS: number = 200;

/**
 * The lower and upper end of an error bar. A logarithmic axis cannot show zero or less, so there
 * the bar reaches down by one decade at most.
 */
export function errorBarEnds({ y, error }: Datum, isLog: boolean): [number, number] {
  return [isLog ? Math.max(y - error, y / 10) : y - error, y + error];
}

/** Draws a bar for each error if `asBars` is set, and otherwise one band along the curve. */
export function errorMarks(
  data: readonly Datum[],
  { colour }: CurveStyle,
  asBars: boolean,
  isLog: boolean,
): Plot.Markish {
  const ends = {
    x: 'x',
    y1: (datum: Datum) => errorBarEnds(datum, isLog)[0],
    y2: (datum: Datum) => errorBarEnds(datum, isLog)[1],
  };
  if (!data.some(({ error }) => error > 0)) return null;
  return asBars
    ? Plot.ruleX(
        data.filter(({ error }) => error > 0),
        { ...ends, stroke: colour, marker: 'tick', strokeWidth: 1.1 },
      )
    : Plot.areaY(data, { ...ends, fill: colour, fillOpacity: 0.2 });
}

/**
 * Draws a symbol for each datum. Very many are drawn as specks in one path, which a browser and a
 * drawing program can still handle.
 */
export function symbolMarks(
  all: readonly Datum[],
  { colour, symbol = '' }: CurveStyle,
): Plot.Markish {
  const data = all.filter(({ x, y }) => Number.isFinite(x + y));
  const render: Plot.RenderFunction = (index, _, { x = [], y = [] }) => {
    const at = (i: number): string =>
      `${(x[i] as number).toFixed(1)} ${(y[i] as number).toFixed(1)}`;
    if (data.length > MOST_DOTS) {
      // `h0` is a line of no length, which its round cap turns into a dot.
      const d = [...new Set(Array.from(index, (i) => `M${at(i)}h0`))].join('');
      return svgElement('path', {
        d,
        stroke: colour,
        'stroke-width': 1.1,
        'stroke-linecap': 'round',
      });
    }
    const title = ({ x, y, error }: Datum): SVGElement =>
      svgElement('title', {}, `${tickLabel(x)}, ${formatTableValue(y, error || null)}`);
    return svgElement(
      'g',
      { fill: colour },
      ...Array.from(index, (i) =>
        svgElement(
          'path',
          { d: symbol, transform: `translate(${at(i)}) scale(0.85)` },
          title(data[i]),
        ),
      ),
    );
  };
  return Plot.dot(data, { x: 'x', y: 'y', render });
}
