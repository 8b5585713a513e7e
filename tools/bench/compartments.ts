// Benchmarks the compartment and reaction-diffusion solvers against programs in C, and whole runs
// of them.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compartments as family, reactionDiffusion } from '@episweep/compartments';
import { runShard } from '@episweep/model';
import { loadCampaign } from '@episweep/study';
import {
  compileBaseline,
  type Measurement,
  measureEpisweep,
  median,
  readTable,
  ROOT,
  sum,
  under,
} from './measure.js';

const SEIRS_RUNS: number = 1000;

/** The number of points in one shard of the SEIRS sweep. */
const SHARD_POINTS: number = 50;

/** The number of steps that our solver takes for the Turing preset. */
const TURING_STEPS: number = 9300;

/** Our code and the C program are each timed this many times, and the medians are compared. */
const TURNS: number = 3;

/** Robertson's problem, and its values at the end in the Bari test set. */
const ROBERTSON = {
  model: 'compartments',
  definition: {
    stocks: { A: 1, B: 0, C: 0 },
    flows: [
      { from: 'A', to: 'B', rate: '0.04 * A' },
      { from: 'B', to: 'A', rate: '1e4 * B * C' },
      { from: 'B', to: 'C', rate: '3e7 * B^2' },
    ],
  },
  parameters: { solver: 'stiff', duration: 1e11 },
};
const ROBERTSON_AT_END = {
  final_A: 2.083340149701255e-8,
  final_B: 8.333360770334713e-14,
  final_C: 0.999999979166505,
};

/** The sum of one column of a campaign's points, and the CPU seconds of its kernel on this thread. */
function timeKernel(campaign: object, column: string): [number, number] {
  const text = JSON.stringify(campaign, null, 1);
  const { model, points } = loadCampaign('bench', {
    catalogue: [family, reactionDiffusion],
    text,
    warn: console.warn,
  });
  let [total, seconds] = [0, 0];
  for (let first = 0; first < points.length; first += SHARD_POINTS) {
    const shard = {
      points: points.slice(first, first + SHARD_POINTS),
      firstBlock: 0,
      blockCount: 1,
    };
    const start = process.cpuUsage();
    const results = runShard(model, 1, shard);
    const { user, system } = process.cpuUsage(start);
    seconds += (user + system) / 1e6;
    total += sum(
      results.map(({ tally }, i) =>
        Number(model.estimate(tally, shard.points[i], {}, tally).points[column][0]),
      ),
    );
  }
  return [total, seconds];
}

function compareSpeed(
  label: string,
  ours: () => number[],
  program: string,
  count: number,
  most: number,
  agreement: number,
): Measurement[] {
  const turns = Array.from({ length: TURNS }, () => [
    ours(),
    execFileSync(program, [String(count)], { encoding: 'utf8' })
      .split(' ')
      .map(Number),
  ]);
  const [seconds, theirs] = [0, 1].map((side) => median(turns.map((turn) => turn[side][1])));
  const gap = Math.abs(turns[0][1][0] / turns[0][0][0] - 1);
  return [
    {
      name: `${label}: CPU seconds, against C`,
      value: `${seconds.toFixed(2)} against ${theirs.toFixed(2)}: ${(seconds / theirs).toFixed(2)} times`,
      target: { text: `at most ${most}`, met: seconds <= most * theirs },
    },
    {
      name: `${label}: relative gap in the result`,
      value: gap.toExponential(0),
      target: { text: `under ${agreement}`, met: gap < agreement },
    },
  ];
}

async function robertson(dir: string): Promise<Measurement[]> {
  writeFileSync(join(dir, 'robertson.json'), JSON.stringify(ROBERTSON));
  const seconds: number[] = [];
  for (let turn = 0; turn < TURNS; turn++) {
    const options = ['--out', `robertson-${turn}`, '--threads', '1'];
    seconds.push((await measureEpisweep(dir, 'run', 'robertson.json', ...options)).wallSeconds);
  }
  const [point] = await readTable(join(dir, 'robertson-0'), 'points');
  const errors = Object.entries(ROBERTSON_AT_END).map(([name, value]) =>
    Math.abs(point[name] / value - 1),
  );
  return [
    under("Robertson's problem, the whole command", median(seconds), 's', 1),
    under('Its largest relative error', 1e6 * Math.max(...errors), 'ppm', 1),
  ];
}

export async function compartments(dir: string): Promise<Measurement[]> {
  const beta = { from: 0.5, to: (4999 + SEIRS_RUNS) / 1e4, step: 1e-4 };
  const seirs = {
    model: 'compartments',
    definition: 'seirs',
    parameters: { solver: 'rk4', dt: 0.05, beta },
  };
  const turing = { model: 'reaction-diffusion', definition: 'turing' };
  const measurements = [
    ...compareSpeed(
      `SEIRS by RK4, ${SEIRS_RUNS} runs`,
      () => timeKernel(seirs, 'final_I'),
      compileBaseline('seirs', dir),
      SEIRS_RUNS,
      1.5,
      1e-9,
    ),
    ...compareSpeed(
      'Turing, 200 × 200',
      () => timeKernel(turing, 'mean_field'),
      compileBaseline('turing', dir),
      TURING_STEPS,
      1,
      0.002,
    ),
  ];

  const oneThread = (path: string, out: string): ReturnType<typeof measureEpisweep> =>
    measureEpisweep(dir, 'run', path, '--out', out, '--threads', '1');
  const seconds: number[] = [];
  for (let turn = 0; turn < TURNS; turn++)
    seconds.push(
      (await oneThread(join(ROOT, 'examples', 'barz-bifurcation.yaml'), `chaos-${turn}`))
        .wallSeconds,
    );
  const parameters = {
    solver: 'rk4',
    duration: 40,
    beta: { from: 0.2, to: 2, count: 500 },
    gamma: { from: 0.05, to: 0.5, count: 200 },
  };
  writeFileSync(
    join(dir, 'many.json'),
    JSON.stringify({ model: 'compartments', definition: 'sir', parameters }),
  );
  const many = await oneThread('many.json', 'many');
  return [
    ...measurements,
    ...(await robertson(dir)),
    under("Barz's bifurcation diagram, the whole command", median(seconds), 's', 3),
    under('100,000 points of SIR, with 41 rows of series each', many.wallSeconds, 's', 30),
    under('Its peak memory', many.peakMb, 'MB', 500),
  ];
}
