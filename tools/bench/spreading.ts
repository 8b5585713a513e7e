import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  compileBaseline,
  type Measurement,
  mean,
  measureEpisweep,
  readTable,
  sum,
} from './measure.js';

const CELL = { size: 240, steps: 500, dilution: 0.2, mobility: 0.4 };
const VALUES_OF_C: number[] = [0.168, 0.1715, 0.175, 0.1785, 0.182, 0.1855, 0.189];
const FIT_FROM: number = 10;

// Both sides' variances are measured, and these give their ratio to about 10%.
const REPLICAS: number = 16_384;
const BASELINE_REPLICAS: number = 100;

/** How one estimate of ours compares with the baseline's replicas. */
interface Comparison {
  /** Our variance over the baseline's, for the same number of replicas. */
  readonly varianceRatio: number;
  /** The baseline's estimate less ours, in standard errors. */
  readonly gap: number;
}

/**
 * Benchmarks sir-spreading against a C program that sweeps the whole lattice, at equal standard
 * error.
 */
export async function spreading(dir: string): Promise<Measurement[]> {
  const campaign = {
    model: 'sir-spreading',
    replicas: REPLICAS,
    parameters: { ...CELL, c: VALUES_OF_C },
  };
  writeFileSync(join(dir, 'cell.json'), JSON.stringify(campaign));
  const ours = await measureEpisweep(dir, 'run', 'cell.json', '--out', 'cell', '--threads', '1');
  const points = await readTable(join(dir, 'cell'), 'points');
  const series = await readTable(join(dir, 'cell'), 'series');

  const program = compileBaseline('full-sweep', dir);
  const results = VALUES_OF_C.map((c, i) => {
    const args = [CELL.size, CELL.steps, CELL.dilution, CELL.mobility, c, BASELINE_REPLICAS, i + 1];
    const lines = execFileSync(program, args.map(String), { encoding: 'utf8' }).trim().split('\n');
    const cpuSeconds = Number(lines.pop());
    const replicas = lines.map((line) => line.split(' ').map(Number));
    const rows = series.filter((row) => row.c === c);
    const infected = rows.map((row) => row.infected);
    const last = rows[CELL.steps];
    return {
      cpuSeconds,
      theta: compare(
        replicas.map((replica) => influenceOnTheta(replica, infected)),
        points[i].theta_se,
      ),
      infected: compare(
        replicas.map((replica) => replica[CELL.steps] - last.infected),
        last.infected_se,
      ),
    };
  });

  const baselineSeconds = mean(results.map(({ cpuSeconds }) => cpuSeconds)) / BASELINE_REPLICAS;
  const ourSeconds = ours.cpuSeconds / (REPLICAS * VALUES_OF_C.length);
  const [thetaRatio, infectedRatio] = (['theta', 'infected'] as const).map((name) =>
    mean(results.map((result) => result[name].varianceRatio)),
  );
  const gap = sum(results.map(({ infected }) => infected.gap)) / Math.sqrt(results.length);
  // A variance below that of independent replicas is not credited: it may be luck.
  const speedUp = baselineSeconds / ourSeconds / Math.max(1, thetaRatio, infectedRatio);
  const infectedSteps = REPLICAS * sum(series.map(({ infected }) => infected));
  return [
    { name: 'Full sweep in C, CPU a replica', value: `${(1000 * baselineSeconds).toFixed(0)} ms` },
    { name: 'episweep, CPU a replica', value: `${(1000 * ourSeconds).toFixed(2)} ms` },
    {
      name: 'CPU for each infected agent and step',
      value: `${((1e9 * ours.cpuSeconds) / infectedSteps).toFixed(1)} ns`,
    },
    { name: "Variance of θ, over the C program's", value: thetaRatio.toFixed(2) },
    { name: "Variance of infected(500), over the C program's", value: infectedRatio.toFixed(2) },
    {
      name: "The C program's infected(500), less ours",
      value: `${gap.toFixed(1)} σ`,
      target: { text: 'within 4 σ', met: Math.abs(gap) < 4 },
    },
    {
      name: 'Less CPU time at equal standard error',
      value: `${speedUp.toFixed(0)} times`,
      target: { text: 'at least 1,200', met: speedUp >= 1200 },
    },
    {
      name: 'Peak memory of the process, one thread',
      value: `${ours.peakMb.toFixed(0)} MB`,
      target: { text: 'at most 300', met: ours.peakMb <= 300 },
    },
  ];
}

/**
 * One replica's influence on the fitted exponent θ. To first order, the error in θ is the mean of
 * this over the replicas.
 */
function influenceOnTheta(replica: readonly number[], infected: readonly number[]): number {
  const logs = infected.map((_, t) => Math.log(t)).slice(FIT_FROM);
  const centre = mean(logs);
  const influences = logs.map(
    (x, i) => (x - centre) * (replica[FIT_FROM + i] / infected[FIT_FROM + i] - 1),
  );
  return sum(influences) / sum(logs.map((x) => (x - centre) ** 2));
}

function compare(deviations: readonly number[], ourError: number): Comparison {
  const centre = mean(deviations);
  const variance = sum(deviations.map((value) => (value - centre) ** 2)) / (deviations.length - 1);
  return {
    varianceRatio: (ourError ** 2 * REPLICAS) / variance,
    gap: centre / Math.sqrt(variance / deviations.length + ourError ** 2),
  };
}
