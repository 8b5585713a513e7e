import type { CriticalRule, Estimates } from '@episweep/core';

/** Cruz's rule: among growing epidemics, the one whose growth is closest to a power law. */
export const bestR2: CriticalRule = {
  control: 'c',
  method: 'best-r2',
  headline: ['theta', 'r2'],

  choose(points: readonly Estimates[]): number | undefined {
    let best: number | undefined;
    points.forEach(({ theta, r2 }, i) => {
      if (theta > 0 && (best === undefined || r2 > points[best].r2)) best = i;
    });
    return best;
  },

  warnings({ theta }: Estimates): string[] {
    if (theta <= 1) return [];
    return [
      'the best r2 has theta above 1, so it is a front spreading in the epidemic phase and not ' +
        'the critical point; look at larger c',
    ];
  },
};
