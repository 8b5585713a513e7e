// Draws Sobol's indices of one column as bars with errors, the largest first.
import { formatTableValue, type TableValue } from '@episweep/model';
import * as Plot from '@observablehq/plot';
import { columnNamed, type PageData, type PageTable } from '../page-data.js';
import type { Drawing } from './curves.js';
import { BOTTOM, curveStyleOf, LEFT, plot, tickLabel, TOP } from './frame.js';
import type { Menus } from './menus.js';

const KINDS: readonly string[] = ['first', 'total'];
const MOST_PARAMETERS: number = 20;
const [ROW_HEIGHT, LETTER_WIDTH, WIDEST_MARGIN] = [40, 7, 200];

/** A bar's thickness, as a share of the room for one parameter. */
const THICKNESS: number = 0.36;

export function drawIndices(pageTable: PageTable, page: PageData, menus: Menus): Drawing {
  const { keys, starts, columns } = pageTable;
  const at = (name: string, row: number): TableValue =>
    columnNamed(columns, name)?.values[row] ?? null;
  const [group] = menus.narrow(pageTable, keys, page.swept).groups;
  const all = Array.from(
    { length: starts[group + 1] - starts[group] },
    (_, i) => starts[group] + i,
  );
  const of = menus.pick('of', [...new Set(all.map((row) => String(at('of', row))))]);
  const ofColumn = all.filter((row) => at('of', row) === of);
  const rows = ofColumn
    .toSorted((a, b) => Number(at('total', b)) - Number(at('total', a)))
    .slice(0, MOST_PARAMETERS);
  const names = rows.map((row) => String(at('parameter', row)));
  const bars = KINDS.flatMap((kind, side) =>
    rows.flatMap((row, place) => {
      const [value, error] = [at(kind, row), Number(at(`${kind}_se`, row))];
      if (typeof value !== 'number') return [];
      return {
        value,
        low: value - error,
        high: value + error,
        top: place + (side - 1) * THICKNESS,
        middle: place + (side - 0.5) * THICKNESS,
        bottom: place + side * THICKNESS,
        fill: curveStyleOf(side, true).colour,
        title: `${names[place]}, ${kind}: ${formatTableValue(value, error)}`,
      };
    }),
  );
  const svg = plot(
    {
      height: TOP + BOTTOM + ROW_HEIGHT * Math.max(3, rows.length),
      marginLeft: Math.min(
        WIDEST_MARGIN,
        Math.max(LEFT, ...names.map(({ length }) => 16 + LETTER_WIDTH * length)),
      ),
      x: {
        domain: [
          Math.min(0, ...bars.map(({ low }) => low)),
          Math.max(1, ...bars.map(({ high }) => high)),
        ],
        inset: 6,
        grid: true,
        tickFormat: tickLabel,
        labelOffset: BOTTOM - 8,
        label: `share of the variance of ${of}`,
      },
      y: {
        domain: [rows.length - 0.5, -0.5],
        ticks: names.map((_, place) => place),
        tickFormat: (place: number) => names[place],
        label: null,
      },
      color: { type: 'identity' },
      marks: [
        Plot.frame({ stroke: '#999' }),
        Plot.rect(bars, {
          x1: 0,
          x2: 'value',
          y1: 'top',
          y2: 'bottom',
          fill: 'fill',
          title: 'title',
        }),
        Plot.ruleY(bars, { y: 'middle', x1: 'low', x2: 'high', marker: 'tick' }),
      ],
    },
    menus.held.join(', '),
    KINDS.map((text, side) => ({
      text,
      colour: curveStyleOf(side, true).colour,
      symbol: 'M-8-5h16v10h-16z',
    })),
  );
  const dropped = Number(at('dropped', rows[0]));
  return {
    svg,
    notes: [
      bars.length === 0
        ? 'These indices are null, and the warnings say why.'
        : 'The upper bar is the share that a parameter causes alone, and the lower one adds its interactions.',
      dropped > 0 ? `${dropped} samples are left out, since a run has no value.` : undefined,
      rows.length < ofColumn.length
        ? `The largest ${rows.length} of ${ofColumn.length} are drawn.`
        : undefined,
    ],
  };
}
