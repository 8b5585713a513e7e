// Sobol's indices of Ishigami's function: the time of the whole command, and the indices of many seeds.
import { join } from 'node:path';
import { batchStarts, designsOf, type DesignSpec } from '@episweep/campaign';
import { completeModel } from '@episweep/model';
import { sobolIndices } from '@episweep/stats';
import { runYielding } from '@episweep/study';
import { type Measurement, measureEpisweep, readTable, ROOT, under } from './measure.js';

const EXAMPLE: string = join(ROOT, 'examples', 'ishigami.yaml');

/** The first-order indices, and then the total ones. */
const EXACT: readonly number[] = [0.313905, 0.442411, 0, 0.557589, 0.442411, 0.243684];

const SEEDS: number = 300;

export async function designs(dir: string): Promise<Measurement[]> {
  const usage = await measureEpisweep(dir, 'run', EXAMPLE, '--out', 'out', '--threads', '1');
  const rows = await readTable(join(dir, 'out'), 'indices');
  const found = [...rows.map(({ first }) => first), ...rows.map(({ total }) => total)];
  const largestMiss = Math.max(...found.map((index, i) => Math.abs(index - EXACT[i])));
  return [
    under("Ishigami's indices from 40,960 runs, on one thread", usage.wallSeconds, 's', 15),
    under('Its CPU time', usage.cpuSeconds, 's', 15),
    under('Its largest miss', largestMiss, '', 0.01),
    ...(await overSeeds()),
  ];
}

/** The same points and the same estimator as the command's, without its journal and tables. */
async function overSeeds(): Promise<Measurement[]> {
  const [x, range] = [{ type: 'real' }, { from: -Math.PI, to: Math.PI }] as const;
  const model = completeModel({
    name: '',
    parameters: { x1: x, x2: x, x3: x },
    tables: { points: {} },
  });
  const ranges = { x1: range, x2: range, x3: range };
  const design: DesignSpec = { kind: 'sobol', points: 8192, ranges, indices: ['y'] };
  const spec = { model: '', replicas: 1, parameters: {}, analysis: {} };
  let [largestMiss, held, squaredMisses, squaredErrors] = [0, 0, 0, 0];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const [runs] = designsOf({ ...spec, seed }, design, model);
    const values = Float64Array.from(runs, (run) => {
      const [x1, x2, x3] = [run.x1, run.x2, run.x3].map(Number);
      return Math.sin(x1) * (1 + 0.1 * x3 * x3 * x3 * x3) + 7 * Math.sin(x2) * Math.sin(x2);
    });
    const { estimates, errors } = await runYielding(
      sobolIndices({ parameters: 3, values, batchStarts: batchStarts(design), noiseShifts: [] }),
    );
    EXACT.forEach((exact, i) => {
      const miss = Math.abs(estimates[i] - exact);
      largestMiss = Math.max(largestMiss, miss);
      held += Number(miss <= 2 * errors[i]) / SEEDS / EXACT.length;
      squaredMisses += miss * miss;
      squaredErrors += errors[i] * errors[i];
    });
  }
  return [
    under(`The largest miss over ${SEEDS} seeds`, largestMiss, '', 0.01),
    {
      name: 'Two errors hold the exact index',
      value: `${(100 * held).toFixed(1)}%`,
      target: { text: '94% or more', met: held >= 0.94 },
    },
    { name: 'Errors over true misses', value: Math.sqrt(squaredErrors / squaredMisses).toFixed(1) },
  ];
}
