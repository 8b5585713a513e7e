// Benchmarks the search for the threshold of sis-network: the CPU time of an example, and how often the
// error bars hold an exact threshold. Set EPISWEEP_BASELINE to the episweep.js of another build to compare with that.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  EPISWEEP,
  mean,
  type Measurement,
  measureEpisweep,
  measureNode,
  readTable,
  ROOT,
  sum,
} from './measure.js';

const EXAMPLE: string = 'silva-fall-and-rise.yaml';
const GAMMAS: readonly number[] = [2.75, 3.5];
const MOST_OF_BASELINE: number = 1 / 3;

const SEARCHES: number = 100;
const NODES: number = 200;

/** A true share of 95% falls below this once in two hundred times. */
const LEAST_COVERAGE: number = 0.89;

/** Runs the example for one γ after the other, in turns with the baseline. */
export async function threshold(dir: string): Promise<Measurement[]> {
  const programs = [EPISWEEP, process.env.EPISWEEP_BASELINE].filter((path) => path !== undefined);
  const seconds = programs.map(() => 0);
  for (const gamma of GAMMAS)
    for (const [i, program] of programs.entries()) {
      const args = ['--set', `gamma=${gamma}`, '--out', `${gamma}-${i}`, '--threads', '1'];
      const usage = await measureNode(
        dir,
        program,
        'run',
        join(ROOT, 'examples', EXAMPLE),
        ...args,
      );
      seconds[i] += usage.cpuSeconds;
    }
  const name = `${EXAMPLE}: CPU time`;
  const [ours, theirs] = seconds;
  if (programs.length === 1) return [{ name, value: `${ours.toFixed(0)} s` }];
  return [
    {
      name: `${name}, against the baseline`,
      value: `${ours.toFixed(0)} s against ${theirs.toFixed(0)} s: ${(ours / theirs).toFixed(2)} of it`,
      target: { text: 'at most a third', met: ours <= MOST_OF_BASELINE * theirs },
    },
  ];
}

/** Searches that differ only in `sample`, and so in their random streams. Each sample is the complete graph. */
export async function thresholdErrors(dir: string): Promise<Measurement[]> {
  const campaign = {
    model: 'sis-network',
    parameters: {
      network: 'erdos-renyi',
      nodes: NODES,
      degree: NODES - 1,
      sample: { from: 1, to: SEARCHES, step: 1 },
      relax: 200,
      average: 10_000,
    },
    search: { between: [0.001, 0.05], tolerance: '1%' },
  };
  writeFileSync(join(dir, 'errors.json'), JSON.stringify(campaign));
  await measureEpisweep(dir, 'run', 'errors.json', '--out', 'errors', '--threads', '1');
  const exact = exactPeak();
  const rows = await readTable(join(dir, 'errors'), 'critical');
  const sigmas = rows.map(({ lambda, lambda_se: error }) => (lambda - exact) / error);
  const share = mean(sigmas.map((sigma) => Number(Math.abs(sigma) < 2)));
  return [
    {
      name: `A complete graph of ${NODES} nodes: searches within two errors of the exact peak`,
      value: `${(100 * share).toFixed(0)}% of ${SEARCHES}`,
      target: { text: `at least ${100 * LEAST_COVERAGE}%`, met: share >= LEAST_COVERAGE },
    },
    {
      name: 'Their departures in errors: the mean, and the root mean square',
      value: [mean(sigmas), Math.sqrt(mean(sigmas.map((sigma) => sigma * sigma)))]
        .map((value) => value.toFixed(2))
        .join(', '),
    },
  ];
}

/** The λ at which `exactSusceptibility` peaks, by ternary search. */
function exactPeak(): number {
  let [low, high] = [0.8 / NODES, 1.6 / NODES];
  while (high - low > 1e-9) {
    const [lower, upper] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    if (exactSusceptibility(lower) < exactSusceptibility(upper)) low = lower;
    else high = upper;
  }
  return low;
}

/**
 * Solves the master equation of the complete graph for its quasi-stationary state. There the net flow
 * from n + 1 infected down to n is the rate of extinction, times the chance of having more than n.
 */
function exactSusceptibility(lambda: number): number {
  // The entry i is the chance of i + 1 infected.
  let chances = Array.from({ length: NODES }, () => 1 / NODES);
  for (let turn = 0; turn < 100; turn++) {
    const next = [1];
    for (let n = 1, above = 1; n < NODES; n++) {
      above = Math.max(0, above - chances[n - 1]);
      next[n] = (lambda * n * (NODES - n) * next[n - 1] + above) / (n + 1);
    }
    const total = sum(next);
    chances = next.map((value) => value / total);
  }
  const infected = sum(chances.map((chance, i) => chance * (i + 1)));
  return sum(chances.map((chance, i) => chance * (i + 1) * (i + 1))) / infected - infected;
}
