import { cpSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Measurement, measureNode, ROOT, sum } from './measure.js';

/** Stands in for the thread's file, and notes the CPU time of each shard as Linux counts it. */
const STOPWATCH: string = `
  import { appendFileSync, readFileSync } from 'node:fs';
  import runJob from './kernels.js';
  export { estimate } from './kernels.js';
  const now = () => parseInt(readFileSync('/proc/thread-self/schedstat', 'latin1'));
  export default (job) => {
    const start = now();
    const results = runJob(job);
    appendFileSync('kernel-ns', now() - start + '\\n');
    return results;
  };
`;

/**
 * Measures the share of a whole `episweep run` that is not simulation: start-up, compiling, gRPC,
 * journal and tables.
 */
export async function overhead(dir: string): Promise<Measurement[]> {
  for (const name of ['dist', 'package.json'])
    cpSync(join(ROOT, name), join(dir, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(dir, 'node_modules'));
  renameSync(join(dir, 'dist', 'thread.js'), join(dir, 'dist', 'kernels.js'));
  writeFileSync(join(dir, 'dist', 'thread.js'), STOPWATCH);

  const example = join(ROOT, 'examples', 'dilution-mobility.yaml');
  const args = ['run', example, '--out', 'out', '--set', 'replicas=10240'];
  const { cpuSeconds, wallSeconds } = await measureNode(dir, join('dist', 'episweep.js'), ...args);
  const kernels = sum(readFileSync(join(dir, 'kernel-ns'), 'utf8').split('\n').map(Number)) / 1e9;
  const percent = 100 * (1 - kernels / cpuSeconds);
  return [
    {
      name: 'The example at 10240 replicas, on every core',
      value: `${wallSeconds.toFixed(0)} s, ${cpuSeconds.toFixed(0)} s of CPU`,
    },
    {
      name: 'CPU outside the kernels',
      value: `${percent.toFixed(1)}%`,
      target: { text: 'under 3', met: percent < 3 },
    },
  ];
}
