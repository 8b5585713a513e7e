// The figures that the report draws for a spreading experiment.
import type { Figure } from '@episweep/model';
import type { SpreadingAnalysis } from './estimates.js';

export function spreadingFigures({ fit_from: from, fit_to: to }: SpreadingAnalysis): Figure[] {
  const course = { kind: 'curves', table: 'series', x: 't' } as const;
  const observed = ['infected', 'survival', 'spread'];
  return [
    {
      ...course,
      title: 'Growth',
      caption: 'A thin line is the fit, where there is one.',
      y: ['infected'],
      log: 'xy',
      fit: { exponent: 'theta', from, to },
    },
    {
      ...course,
      title: 'Local slopes',
      caption: 'At the critical point the slopes level off.',
      y: observed,
      log: 'x',
      slope: true,
    },
    {
      kind: 'curves',
      title: 'R² and exponents',
      table: 'points',
      y: ['r2', 'theta', 'delta', 'z'],
    },
    { ...course, title: 'Survival and spread', y: observed.slice(1), log: 'xy' },
  ];
}
