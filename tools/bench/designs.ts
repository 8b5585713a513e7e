// Sobol's indices of functions whose own are known: the time of a whole command, and the misses and
// errors over many seeds.
import { join } from 'node:path';
import { batchStarts, designsOf, type DesignSpec } from '@episweep/campaign';
import { completeModel } from '@episweep/model';
import { sobolIndices } from '@episweep/stats';
import { runYielding } from '@episweep/study';
import { type Measurement, measureEpisweep, readTable, ROOT, under } from './measure.js';

const EXAMPLE: string = join(ROOT, 'examples', 'ishigami.yaml');

interface TestFunction {
  readonly range: { readonly from: number; readonly to: number };
  /** The first-order indices, and then the total ones. */
  readonly exact: readonly number[];
  readonly valueAt: (x: readonly number[]) => number;
}

interface Misses {
  readonly largestMiss: number;
  /** The share of the intervals of two errors that hold the exact index. */
  readonly held: number;
  readonly errorsOverMisses: number;
}

const ISHIGAMI: TestFunction = {
  range: { from: -Math.PI, to: Math.PI },
  exact: [0.313905, 0.442411, 0, 0.557589, 0.442411, 0.243684],
  valueAt: ([x1, x2, x3]) =>
    Math.sin(x1) * (1 + 0.1 * x3 * x3 * x3 * x3) + 7 * Math.sin(x2) * Math.sin(x2),
};

/** The variances of the ten factors of Sobol's G-function, and the mean square of their product. */
const VARIANCES: readonly number[] = Array.from(
  { length: 10 },
  (_, i) => 1 / 3 / (1 + i) / (1 + i),
);
const MEAN_SQUARE: number = VARIANCES.reduce((product, variance) => product * (1 + variance), 1);

const G_FUNCTION: TestFunction = {
  range: { from: 0, to: 1 },
  exact: [
    ...VARIANCES,
    ...VARIANCES.map((variance) => (MEAN_SQUARE * variance) / (1 + variance)),
  ].map((part) => part / (MEAN_SQUARE - 1)),
  valueAt: (x) =>
    x.reduce((product, own, i) => (product * (Math.abs(4 * own - 2) + i)) / (1 + i), 1),
};

const SEEDS: number = 300;

export async function designs(dir: string): Promise<Measurement[]> {
  const usage = await measureEpisweep(dir, 'run', EXAMPLE, '--out', 'out', '--threads', '1');
  const rows = await readTable(join(dir, 'out'), 'indices');
  const found = [...rows.map(({ first }) => first), ...rows.map(({ total }) => total)];
  const largestMiss = Math.max(...found.map((index, i) => Math.abs(index - ISHIGAMI.exact[i])));
  const ofIshigami = await overSeeds(ISHIGAMI, 8192);
  return [
    under("Ishigami's indices from 40,960 runs, on one thread", usage.wallSeconds, 's', 15),
    under('Its CPU time', usage.cpuSeconds, 's', 15),
    under('Its largest miss', largestMiss, '', 0.01),
    under(`The largest miss over ${SEEDS} seeds`, ofIshigami.largestMiss, '', 0.01),
    errorsOf('Ishigami, 8,192 samples', ofIshigami),
    errorsOf('G-function, 128 samples', await overSeeds(G_FUNCTION, 128)),
    errorsOf('G-function, 1,024 samples', await overSeeds(G_FUNCTION, 1024)),
  ];
}

function errorsOf(name: string, { held, errorsOverMisses }: Misses): Measurement {
  return {
    name,
    value: `${(100 * held).toFixed(1)}% hold, and errors are ${errorsOverMisses.toFixed(1)} times the misses`,
    target: { text: '90% or more', met: held >= 0.9 },
  };
}

/** The same points and the same estimator as the command's, without its journal and tables. */
async function overSeeds({ range, exact, valueAt }: TestFunction, points: number): Promise<Misses> {
  const names = Array.from({ length: exact.length / 2 }, (_, i) => `x${i + 1}`);
  const forEach = <T>(value: T): Record<string, T> =>
    Object.fromEntries(names.map((name) => [name, value]));
  const model = completeModel({
    name: '',
    parameters: forEach({ type: 'real' } as const),
    tables: { points: {} },
  });
  const design: DesignSpec = { kind: 'sobol', points, ranges: forEach(range), indices: ['y'] };
  const spec = { model: '', replicas: 1, parameters: {}, analysis: {} };
  let [largestMiss, held, squaredMisses, squaredErrors] = [0, 0, 0, 0];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const [runs] = designsOf({ ...spec, seed }, design, model);
    const values = Float64Array.from(runs, (run) => valueAt(Object.values(run) as number[]));
    const { estimates, errors } = await runYielding(
      sobolIndices({
        parameters: names.length,
        values,
        batchStarts: batchStarts(design),
        noiseShifts: [],
      }),
    );
    exact.forEach((index, i) => {
      const miss = Math.abs(estimates[i] - index);
      largestMiss = Math.max(largestMiss, miss);
      held += Number(miss <= 2 * errors[i]) / SEEDS / exact.length;
      squaredMisses += miss * miss;
      squaredErrors += errors[i] * errors[i];
    });
  }
  return { largestMiss, held, errorsOverMisses: Math.sqrt(squaredErrors / squaredMisses) };
}
