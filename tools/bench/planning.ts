// Benchmarks `episweep plan`: how quick it is, and how near its forecasts come to real searches.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Measurement, measureEpisweep, median, ROOT, under, type Usage } from './measure.js';

const RUNS: number = 9;

/** A forecast may be off by this factor. */
const MOST_FACTOR: number = 3;

const SPREADING = { between: [0.01, 0.3], tolerance: 0.0003 };

/** Each takes some tens of CPU seconds at most, and has several cells, so that no single seed decides. */
const SEARCHES: Readonly<Record<string, object>> = {
  'asymptotic, without mobility': {
    model: 'sir-spreading',
    parameters: { dilution: [0.05, 0.25] },
    search: SPREADING,
  },
  'asymptotic, with mobility': {
    model: 'sir-spreading',
    parameters: { dilution: 0.15, mobility: [0.2, 0.8] },
    search: { ...SPREADING, tolerance: 0.0005 },
  },
  'half-spanning': {
    model: 'siv-percolation',
    parameters: { size: [24, 50], beta: 0.5 },
    search: { between: [0.001, 0.05], tolerance: '0.2%' },
  },
  'steepest-fall': {
    model: 'sir-outbreak',
    parameters: { size: 60, dilution: [0.05, 0.15, 0.25] },
    search: { ...SPREADING, tolerance: 0.002 },
  },
  'susceptibility-peak': {
    model: 'sis-network',
    parameters: { nodes: 20_000, gamma: [2.5, 3], d: [0, 5], relax: 500, average: 10_000 },
    search: { between: [0.003, 0.3], tolerance: '1%' },
  },
};

/** Runs each search, and compares its CPU time with the forecast. Then plans one of 10,000 cells. */
export async function forecasts(dir: string): Promise<Measurement[]> {
  const secondsOf = async (...args: string[]): Promise<number> => {
    const { stdout } = await measureEpisweep(dir, ...args, 'search.json', '--json');
    return (JSON.parse(stdout) as { cpu_seconds: number }).cpu_seconds;
  };
  const measurements: Measurement[] = [];
  for (const [name, campaign] of Object.entries(SEARCHES)) {
    writeFileSync(join(dir, 'search.json'), JSON.stringify(campaign));
    const forecast = await secondsOf('plan');
    const real = await secondsOf('run', '--out', `out-${measurements.length}`, '--threads', '1');
    measurements.push({
      name: `${name}: CPU time, and its forecast`,
      value: `${real.toFixed(0)} s and ${forecast.toFixed(0)} s`,
      target: {
        text: `within a factor of ${MOST_FACTOR}`,
        met: Math.max(real / forecast, forecast / real) < MOST_FACTOR,
      },
    });
  }
  const [dilution, mobility] = [0.35, 1].map((to) => ({ from: 0, to, count: 100 }));
  const many = { model: 'sir-spreading', parameters: { dilution, mobility }, search: SPREADING };
  writeFileSync(join(dir, 'search.json'), JSON.stringify(many));
  const { cpuSeconds } = await measureEpisweep(dir, 'plan', 'search.json');
  return [...measurements, under('Planning a search of 10,000 cells', cpuSeconds, 's', 3)];
}

/** Benchmarks `episweep plan` on the example, with 10³ and with 10⁸ replicas of each point. */
export async function planning(dir: string): Promise<Measurement[]> {
  const example = join(ROOT, 'examples', 'dilution-mobility.yaml');
  const few: Usage[] = [];
  const many: Usage[] = [];
  for (let run = 0; run < RUNS; run++) {
    few.push(await measureEpisweep(dir, 'plan', example, '--set', 'replicas=1e3'));
    many.push(await measureEpisweep(dir, 'plan', example, '--set', 'replicas=1e8'));
  }
  const seconds = median(many.map(({ wallSeconds }) => wallSeconds));
  const [fewMb, manyMb] = [few, many].map((runs) => runs.map(({ peakMb }) => peakMb));
  const range = `${Math.min(...fewMb).toFixed(1)} to ${Math.max(...fewMb).toFixed(1)}`;
  return [
    {
      name: 'Planning 10⁸ replicas',
      value: `${seconds.toFixed(2)} s`,
      target: { text: 'under 1', met: seconds < 1 },
    },
    {
      name: 'Its peak memory',
      value: `${median(manyMb).toFixed(1)} MB`,
      target: { text: `that of 10³: ${range}`, met: median(manyMb) <= Math.max(...fewMb) },
    },
  ];
}
