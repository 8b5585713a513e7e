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

/** The campaigns, each with its `--set`. Start-up and compiling take the same time in all. */
const CAMPAIGNS: readonly (readonly [file: string, setting: string])[] = [
  ['dilution-mobility.yaml', 'replicas=10240'],
  ['dilution-mobility.yaml', 'replicas=40960'],
  ['asymptotic.yaml', 'search.tolerance=0.0005'],
];

const MOST_PERCENT: number = 3;

/**
 * Measures the share of a whole `episweep run` that is not simulation: start-up, compiling, gRPC,
 * journal, estimates, tables and report.
 */
export async function overhead(dir: string): Promise<Measurement[]> {
  for (const name of ['dist', 'package.json'])
    cpSync(join(ROOT, name), join(dir, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(dir, 'node_modules'));
  renameSync(join(dir, 'dist', 'thread.js'), join(dir, 'dist', 'kernels.js'));
  writeFileSync(join(dir, 'dist', 'thread.js'), STOPWATCH);

  const measurements: Measurement[] = [];
  for (const [i, [file, setting]] of CAMPAIGNS.entries()) {
    writeFileSync(join(dir, 'kernel-ns'), '');
    const args = ['run', join(ROOT, 'examples', file), '--out', `out-${i}`, '--set', setting];
    const { cpuSeconds } = await measureNode(dir, join('dist', 'episweep.js'), ...args);
    const kernels = sum(readFileSync(join(dir, 'kernel-ns'), 'utf8').split('\n').map(Number)) / 1e9;
    const percent = 100 * (1 - kernels / cpuSeconds);
    measurements.push({
      name: `CPU outside the kernels: ${file}, ${setting}`,
      value: `${(cpuSeconds - kernels).toFixed(1)} s of ${cpuSeconds.toFixed(0)} s: ${percent.toFixed(1)}%`,
      target: { text: `under ${MOST_PERCENT}%`, met: percent < MOST_PERCENT },
    });
  }
  return measurements;
}
