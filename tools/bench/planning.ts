import { join } from 'node:path';
import { type Measurement, measureEpisweep, median, ROOT, type Usage } from './measure.js';

const RUNS: number = 9;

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
