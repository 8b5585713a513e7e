import { switchesOf, type System } from '@episweep/language';
import type { Figure } from '@episweep/model';
import type { Requests } from './analysis/requests.js';
import { pointColumns, recordedNames } from './columns.js';

/** The figures in the report of `compartments`. Those of the requested analyses come first. */
export function figuresOf(system: System, { peaks, attractor, equilibrium }: Requests): Figure[] {
  const { stocks, variables, flows } = system.definition;
  const names = [...stocks.keys()];
  const switches = switchesOf(system);
  const populations = names.filter((_, stock) => !switches[stock]);
  const infected = stocks.has('I')
    ? 'I'
    : names[flows.find(({ infection }) => infection)?.to ?? names.length - 1];
  const outcomes = [
    ...new Set([
      `peak_${infected}`,
      `final_${infected}`,
      ...pointColumns(system).flatMap(([name, { exact }]) => (exact === 'boolean' ? [] : [name])),
    ]),
  ];
  const course = { kind: 'curves', table: 'series', x: 't' } as const;
  const marks = { table: 'peaks', x: 't', y: 'value' };
  const figures: (Figure | false | undefined)[] = [
    attractor && {
      kind: 'curves',
      title: `Bifurcation diagram of ${attractor.of}`,
      table: 'attractor',
      y: ['value'],
      style: 'dots',
    },
    attractor && {
      kind: 'curves',
      title: 'Lyapunov exponent',
      table: 'attractor',
      y: ['lyapunov'],
    },
    peaks && recordedNames(system).includes(peaks.of)
      ? { ...course, title: `Peaks of ${peaks.of}`, y: [peaks.of], marks }
      : peaks && {
          kind: 'curves',
          title: `Peaks of ${peaks.of}`,
          table: 'peaks',
          x: 't',
          y: ['value', 'interval'],
        },
    equilibrium && {
      kind: 'curves',
      title: 'Equilibria',
      caption: 'The table equilibrium says which are stable.',
      table: 'equilibrium',
      y: [infected, ...names.filter((name) => name !== infected), 'growth_rate'],
      style: 'dots',
    },
    populations.length > 1 && { ...course, title: 'Time course', y: populations, together: true },
    {
      ...course,
      title: populations.length > 1 ? 'One quantity at a time' : 'Time course',
      y: [infected, ...names.filter((name) => name !== infected), ...variables.keys()],
    },
    names.length > 1 &&
      names[0] !== infected && {
        ...course,
        title: 'Phase portrait',
        x: names[0],
        y: [infected, ...names.slice(1).filter((name) => name !== infected), ...variables.keys()],
        style: 'path',
      },
    { kind: 'curves', title: 'Outcomes', table: 'points', y: outcomes },
    { kind: 'map', title: 'Outcomes over two parameters', table: 'points', value: outcomes },
  ];
  return figures.filter((figure) => !!figure);
}
