// Benchmarks `analysis.collapse`: the threshold of site percolation, and how often the intervals
// hold the true values over many seeds.
import { join } from 'node:path';
import { analysisStream } from '@episweep/model';
import { fitCollapse } from '@episweep/stats';
import {
  CRITICAL,
  falling,
  finish,
  madeUpCurves,
  type MadeUpGrid,
  MAGNETISATION,
  probability,
  SUSCEPTIBILITY,
} from '@episweep/stats/test';
import { mean, type Measurement, measureEpisweep, readTable, ROOT, under } from './measure.js';

const SITE_THRESHOLD: number = 0.592746;
const SITE_INVERSE_NU: number = 0.75;

const SEEDS: number = 100;
const SITE_SEEDS: number = 40;

/** A true share of 95% falls below this once in a hundred times with 40 seeds. */
const LEAST_SHARE: number = 0.85;

/** A case holds its law's exponent fixed unless it `isFree`. */
type Case = MadeUpGrid & { readonly isFree?: boolean };

const USUAL: Case = {
  law: probability(falling(0.1, 1)),
  sizes: [8, 16, 32, 64],
  values: [0.47, 0.53, 13],
};

const CASES: Readonly<Record<string, Case>> = {
  'independent noise': USUAL,
  'independent noise, 8 blocks': { ...USUAL, groups: 8 },
  'shared noise, 128 blocks': { ...USUAL, isShared: true, groups: 128 },
  'shared noise, 4 graphs': { ...USUAL, isShared: true, groups: 4 },
  'three sizes': { ...USUAL, sizes: [16, 32, 64] },
  'six sizes, free exponent': { ...USUAL, sizes: [8, 12, 16, 24, 32, 64], isFree: true },
  'sizes 3 to 12': { ...USUAL, sizes: [3, 4, 6, 8, 12], values: [0.35, 0.65, 15] },
  'wide grid': { ...USUAL, values: [0.35, 0.65, 31], isShared: true },
  'narrow grid': { ...USUAL, values: [0.495, 0.505, 7] },
  'slow correction, ω = 0.5': { ...USUAL, law: probability(falling(0.15, 0.5)) },
  'two corrections that cancel': {
    ...USUAL,
    law: probability((size) => falling(0.1, 0.8)(size) - falling(0.13, 2)(size)),
  },
  magnetisation: { ...USUAL, law: MAGNETISATION, values: [0.46, 0.54, 17], isFree: true },
  susceptibility: { ...USUAL, law: SUSCEPTIBILITY, values: [0.45, 0.53, 17], isFree: true },
};

/** A good collapse: its `chi2`, and how many errors each fitted value lies from the truth. */
interface Outcome {
  readonly chi2: number;
  readonly deviations: readonly number[];
}

export async function collapse(dir: string): Promise<Measurement[]> {
  const example = await siteCollapse(dir, 'example', []);
  const outcomes: Outcome[] = [];
  for (let seed = 1; seed <= SITE_SEEDS; seed++) {
    const { row } = await siteCollapse(dir, `seed-${seed}`, [
      `seed=${seed}`,
      'replicas=8192',
      'size=[8, 12, 16, 24, 48]',
      'p={ from: 0.53, to: 0.65, step: 0.01 }',
    ]);
    const deviations = [
      (row.p - SITE_THRESHOLD) / row.p_se,
      (row.inverse_nu - SITE_INVERSE_NU) / row.inverse_nu_se,
    ];
    if (row.p_se) outcomes.push({ chi2: row.chi2, deviations });
  }
  const { row, cpuSeconds } = example;
  return [
    under('site-collapse.yaml: CPU time', cpuSeconds, 's', 120),
    under('its p, off by', Math.abs(row.p - SITE_THRESHOLD), '', 0.0002),
    under('its 1/ν, off by', Math.abs(row.inverse_nu - SITE_INVERSE_NU), '', 0.02),
    coverage('site percolation, sizes 8 to 48', outcomes, SITE_SEEDS),
    ...Object.entries(CASES).map(([name, own]) => coverage(name, madeUpOutcomes(name, own), SEEDS)),
  ];
}

async function siteCollapse(
  dir: string,
  out: string,
  settings: readonly string[],
): Promise<{ row: Record<string, number>; cpuSeconds: number }> {
  const { cpuSeconds } = await measureEpisweep(
    dir,
    ...['run', join(ROOT, 'examples', 'site-collapse.yaml'), '--out', out, '--threads', '1'],
    ...settings.flatMap((setting) => ['--set', setting]),
  );
  const [row] = await readTable(join(dir, out), 'collapse');
  return { row, cpuSeconds };
}

function madeUpOutcomes(name: string, grid: Case): Outcome[] {
  const truth = { ...grid.law, critical: CRITICAL };
  const random = analysisStream(name);
  return Array.from({ length: SEEDS }).flatMap(() => {
    const curves = madeUpCurves(grid, random);
    const { verdict, fit } = finish(fitCollapse(curves, grid.isFree ? undefined : truth.exponent));
    if (verdict !== 'good' || !fit) return [];
    const fitted = [
      'critical',
      'inverseNu',
      ...(grid.isFree ? (['exponent'] as const) : []),
    ] as const;
    const deviations = fitted.map((own) => (fit.form[own] - truth[own]) / fit.errors[own]);
    return { chi2: fit.chi2, deviations };
  });
}

function coverage(name: string, good: readonly Outcome[], seeds: number): Measurement {
  const shares = (good.at(0)?.deviations ?? []).map((_, k) =>
    mean(good.map(({ deviations }) => Number(Math.abs(deviations[k]) < 2))),
  );
  const percent = (share: number): string => `${Math.round(100 * share)}%`;
  const chi2 = mean(good.map((outcome) => outcome.chi2));
  return {
    name: `${name}: good; within two errors; mean chi2`,
    value: `${good.length} of ${seeds}; ${shares.map(percent).join(', ')}; ${chi2.toFixed(2)}`,
    target: {
      text: `${percent(LEAST_SHARE)} or more`,
      met: [good.length / seeds, ...shares].every((share) => share >= LEAST_SHARE),
    },
  };
}
