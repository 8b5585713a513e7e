// The estimates of a quasi-stationary run, and its warnings. A run's average is cut into equal stretches
// of time, and its tally has sums for each stretch.
import type { Column, Estimates, Figure, Rows, Tally } from '@episweep/model';
import { LARGEST_STORED, oldestStoredAge, STRETCHES } from './sampling.js';

export const STATIONARY_COLUMNS: Readonly<Record<string, string | Column>> = {
  density: 'Mean share of infected nodes',
  susceptibility: 'Variance of the number of infected nodes, over its mean',
  lifespan: '1 / P(one infected node); null if that was never seen',
  events: 'Healings, infections and swaps in a unit of time',
  relaxed: {
    description: 'The run shows no drift, and its stretches are nearly independent',
    exact: 'boolean',
  },
};

export const STATIONARY_FIGURES: readonly Figure[] = [
  { kind: 'curves', title: 'Susceptibility', table: 'points', y: ['susceptibility'], log: 'xy' },
  {
    kind: 'curves',
    title: 'Quasi-stationary state',
    table: 'points',
    y: ['density', 'lifespan', 'events'],
    log: 'xy',
  },
];

/** How far the first eighth of the average may be from the last half, in standard errors. */
const MOST_DRIFT: number = 5;

/** Above this correlation of neighbouring stretches, the error bars are a fifth too small or more. */
const MOST_CORRELATION: number = 0.6;

// The quasi-stationary method makes the lifespan too short, by a share of about BIAS ·
// min(lifespan, BIAS_LIFESPAN) / (age of the oldest stored state) + LEAST_BIAS. This was fitted to
// exact solutions on complete graphs.
const BIAS: number = 0.7;
const BIAS_LIFESPAN: number = 8;
const LEAST_BIAS: number = 0.001;

/**
 * Very large states are not stored. On a critical lattice, the density comes out 1% low if that
 * limit is this many standard deviations above the mean number of infected.
 */
const STORED_SIGMAS: number = 3;

export function estimateStationary({ time, infected, squares, alone, events, nodes }: Tally): Rows {
  const [totalTime, infectedTime] = [sum(time), sum(infected)];
  const mean = infectedTime / totalTime;
  return {
    density: [infectedTime / sum(nodes)],
    susceptibility: [sum(squares) / infectedTime - mean],
    lifespan: [sum(alone) > 0 ? totalTime / sum(alone) : NaN],
    events: [sum(events) / totalTime],
    relaxed: [
      Number(
        isSteady(
          infected.map((value, i) => value / time[i] - mean),
          mean,
        ),
      ),
    ],
  };
}

/** `nodes` is about how many could be infected, and `average` is the time of the average in infectious periods. */
export function stationaryWarnings(
  { relaxed, density, susceptibility, lifespan, lifespan_se: error }: Estimates,
  nodes: number,
  average: number,
): string[] {
  if (!relaxed)
    return [
      'the run has not relaxed, or is too short for its own fluctuations, so its errors are too small; raise relax and average',
    ];
  const infected = density * nodes;
  const seldomAbove = infected + STORED_SIGMAS * Math.sqrt(susceptibility * infected);
  if (lifespan > 0 && seldomAbove > LARGEST_STORED)
    return [
      `the epidemic died although it often had more than ${LARGEST_STORED} infected nodes, and states so large are not stored to go on from; density and lifespan come out too low, by more than their errors show. Use fewer nodes`,
    ];
  const bias = (BIAS * Math.min(lifespan, BIAS_LIFESPAN)) / oldestStoredAge(average) + LEAST_BIAS;
  const biasExceedsError = error > 0 && bias > (1.5 * error) / lifespan;
  if (!biasExceedsError) return [];
  return [
    "the method's bias for a dying epidemic exceeds the error bars, and more replicas do not lessen it; raise average, which takes it down to about 0.1%",
  ];
}

/**
 * Whether the run shows no drift, and little correlation between stretches. `departures` has each
 * stretch's mean number of infected, minus `mean`.
 */
function isSteady(departures: Float64Array, mean: number): boolean {
  const sumOfSquares = sum(departures.map((value) => value * value));
  // Stretches that differ only by rounding are steady.
  if (Math.sqrt(sumOfSquares) <= 1e-9 * mean) return true;
  const correlation =
    sum(departures.subarray(1).map((value, i) => value * departures[i])) / sumOfSquares;

  const late = departures.subarray(STRETCHES / 2);
  const lateMean = sum(late) / late.length;
  const lateVariance =
    sum(late.map((value) => (value - lateMean) * (value - lateMean))) / (late.length - 1);
  const correlationTime = (1 + Math.max(0, correlation)) / (1 - Math.max(0, correlation));
  // How far the first stretch, and the first eighth, lie from the last half, in standard errors.
  const drifts = [1, STRETCHES / 8].map((count) => {
    const gap = sum(departures.subarray(0, count)) / count - lateMean;
    return (
      Math.abs(gap) /
      Math.sqrt(lateVariance * Math.min(count, correlationTime) * (1 / count + 1 / late.length))
    );
  });
  return correlation < MOST_CORRELATION && drifts.every((drift) => drift < MOST_DRIFT);
}

function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0);
}
