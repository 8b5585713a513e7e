// Draws each point's error against the replicas that it took, beside the tolerance.
import * as Plot from '@observablehq/plot';
import { columnNamed, type PageTable, type StudyFigure } from '../page-data.js';
import type { Drawing } from './curves.js';
import { curveStyleOf, extentOf, logTicks, plot, tickLabel } from './frame.js';
import { shortValue } from './menus.js';

const STATES: readonly string[] = ['converged', 'not converged'];

export function drawPrecision(
  { y: [of], tolerance }: StudyFigure & { kind: 'precision' },
  { keys, starts, columns }: PageTable,
): Drawing {
  const isRelative = typeof tolerance === 'string';
  const goal = parseFloat(String(tolerance));
  const points = starts.slice(0, -1).map((row, group) => {
    const [value, error, replicas, converged] = [of, `${of}_se`, 'replicas', 'converged'].map(
      (name) => Number(columnNamed(columns, name)?.values[row] ?? NaN),
    );
    return {
      x: replicas,
      y: isRelative ? (100 * error) / Math.abs(value) : error,
      state: converged ? 0 : 1,
      title: [
        ...keys.map(({ name, values }) => `${name} = ${shortValue(values[group])}`),
        `${replicas} replicas`,
      ].join(', '),
    };
  });
  const drawn = points.filter(({ x, y }) => x > 0 && Number.isFinite(y));
  const [least, most] = extentOf(drawn.map(({ x }) => x));
  const domain: [number, number] = [least / 1.5, most * 1.5];
  const axis = { text: tickLabel, labelAnchor: 'center', labelArrow: 'none' } as const;
  const svg = plot(
    {
      x: { type: 'log', domain },
      y: { domain: [0, 1.1 * extentOf([goal, ...drawn.map(({ y }) => y)])[1]], insetBottom: 8 },
      marks: [
        Plot.axisX({ ...axis, ticks: logTicks(...domain), label: 'replicas' }),
        Plot.axisY({
          ...axis,
          ticks: 6,
          label: `standard error of ${of}${isRelative ? ', in %' : ''}`,
        }),
        Plot.gridY({ ticks: 6 }),
        Plot.frame({ stroke: '#999' }),
        Plot.ruleY([goal], { strokeDasharray: '6 3' }),
        STATES.map((_, state) =>
          Plot.dot(
            drawn.filter((point) => point.state === state),
            {
              x: 'x',
              y: 'y',
              r: 3.5,
              title: 'title',
              fill: curveStyleOf(state, true).colour,
              symbol: state ? 'square' : 'circle',
            },
          ),
        ),
      ],
    },
    '',
    [
      ...STATES.map((text, state) => ({ text, ...curveStyleOf(state, true), dash: undefined })),
      { text: 'tolerance', dash: '6 3' },
    ],
  );
  const converged = points.filter(({ state }) => state === 0).length;
  return {
    svg,
    notes: [
      `Points that converged: ${converged} of ${points.length}.`,
      drawn.length < points.length
        ? `Points without an error to draw: ${points.length - drawn.length}.`
        : undefined,
    ],
  };
}
