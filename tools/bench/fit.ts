// How long a fit takes, whether it gives the boarding school's known values, and how often its 95%
// intervals hold the truth of simulated data.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compartments } from '@episweep/compartments';
import { analysisStream } from '@episweep/model';
import { RungeKutta } from '@episweep/stats';
import { fitInMemory, loadCampaign } from '@episweep/study';
import { type Measurement, measureEpisweep, readTable, ROOT, sum, under } from './measure.js';

const DATA_SETS: number = 200;

/** Three standard errors of a share of 95% among 200. */
const COVERAGE_MARGIN: number = 0.046;

/** An SEIR epidemic whose onsets are reported with negative binomial noise. */
const TRUTH = { beta: 0.6, I0: 10, rho: 0.3, r0: 3 };
const [PEOPLE, SIGMA, GAMMA, DISPERSION] = [1e5, 1 / 3, 0.2, 5];

const CAMPAIGN: string = `
model: compartments
definition: seir
parameters: { N0: ${PEOPLE}, sigma: ${SIGMA}, gamma: ${GAMMA} }
fit:
  data: data.csv
  observe: { cases: rho * new(I) }
  noise: negative-binomial
  free: { beta: [0.06, 6], I0: [1, 100], rho: [0.03, 1] }
`;

/** So many reports, each of so many days. */
interface Reports {
  readonly count: number;
  readonly days: number;
}

/** The means of the reports, by equations that are solved here and not by the model. */
function meanReports({ count, days }: Reports): number[] {
  const stepper = new RungeKutta(4, ([S, E, I], slope) => {
    const infections = (TRUTH.beta * S * I) / PEOPLE;
    slope.set([-infections, infections - SIGMA * E, SIGMA * E - GAMMA * I, SIGMA * E]);
  });
  const state = Float64Array.of(PEOPLE - TRUTH.I0, 0, TRUTH.I0, 0);
  return Array.from({ length: count }, () => {
    state[3] = 0;
    for (let step = 0; step < 100 * days; step++) stepper.step(state, 0.01);
    return TRUTH.rho * state[3];
  });
}

/** A negative binomial count with a whole dispersion is the sum of so many geometric ones. */
function drawCount(mean: number, random: () => number): number {
  const logChance = Math.log(mean / (mean + DISPERSION));
  return sum(
    Array.from({ length: DISPERSION }, () => Math.floor(Math.log(1 - random()) / logChance)),
  );
}

/** The share of the intervals of each quantity that hold the truth, and what the fits cost. */
function coverage(
  dir: string,
  reports: Reports,
  settings: string[],
  hasTarget: boolean,
): Measurement[] {
  const [means, random] = [meanReports(reports), analysisStream('fit')];
  const held = new Map(Object.keys(TRUTH).map((name) => [name, 0]));
  let doubted = 0;
  const before = process.cpuUsage();
  for (let i = 0; i < DATA_SETS; i++) {
    const lines = means.map(
      (mean, row) => `${(row + 1) * reports.days},${drawCount(mean, random)}\n`,
    );
    writeFileSync(join(dir, 'data.csv'), `t,cases\n${lines.join('')}`);
    const options = { catalogue: [compartments], text: CAMPAIGN, settings, warn: console.warn };
    const campaign = loadCampaign(join(dir, 'c.yaml'), options);
    const { rows } = fitInMemory(campaign, campaign.points[0]);
    doubted += Number(rows.some(({ status }) => status !== 'good'));
    for (const { parameter, low, high } of rows) {
      const name = parameter as keyof typeof TRUTH;
      // An end that is missing lies beyond the bounds.
      const misses = TRUTH[name] < Number(low) || TRUTH[name] > Number(high) || low === undefined;
      held.set(name, (held.get(name) ?? 0) + Number(!misses));
    }
  }
  const seconds = process.cpuUsage(before).user / 1e6 / DATA_SETS;
  return [
    ...Array.from(held, ([name, count]) => ({
      name: `${reports.count} reports: intervals of ${name} that hold the truth, in ${DATA_SETS} data sets`,
      value: `${(100 * count) / DATA_SETS}%`,
      ...(hasTarget && {
        target: {
          text: '90.4% to 99.6%',
          met: Math.abs(count / DATA_SETS - 0.95) < COVERAGE_MARGIN,
        },
      }),
    })),
    { name: 'Those fits with a warning', value: String(doubted) },
    { name: 'CPU time of one of those fits', value: `${seconds.toPrecision(2)} s` },
  ];
}

export async function fit(dir: string): Promise<Measurement[]> {
  const example = join(ROOT, 'examples', 'fit-boarding-school.yaml');
  const usage = await measureEpisweep(dir, 'run', example, '--out', 'out', '--threads', '1');
  const [{ value }] = await readTable(join(dir, 'out'), 'fit');
  return [
    under('The boarding school, whole command', usage.wallSeconds, 's', 5),
    { name: 'Its CPU time', value: `${usage.cpuSeconds.toPrecision(2)} s` },
    {
      name: 'Its beta',
      value: value.toFixed(5),
      target: { text: '1.66923', met: Math.abs(value - 1.66923) < 5e-5 },
    },
    ...coverage(dir, { count: 80, days: 1 }, [], true),
    ...coverage(dir, { count: 13, days: 7 }, ['solver=rk4', 'dt=0.25'], false),
  ];
}
