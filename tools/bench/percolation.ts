import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileBaseline, type Measurement, measureEpisweep, readTable } from './measure.js';

const SIZE: number = 100;

/** A lattice of this side has ten times the sites. */
const LARGER: number = 316;

const BASELINE_REPLICAS: number = 1000;

interface BenchmarkCase {
  readonly rule: 'sir' | 'siv';
  readonly control: string;
  /** The column with the outbreak's share of the sites. */
  readonly share: string;
  /** Near the critical point, at each of the two sizes. */
  readonly rates: readonly [number, number];
  readonly replicas: number;
  readonly target: number;
}

const CASES: readonly BenchmarkCase[] = [
  {
    rule: 'sir',
    control: 'gamma',
    share: 'recovered',
    rates: [0.1765, 0.1765],
    replicas: 200_000,
    target: 30,
  },
  {
    rule: 'siv',
    control: 'epsilon',
    share: 'infected',
    rates: [0.00453, 0.0014],
    replicas: 50_000,
    target: 10,
  },
];

interface Run {
  readonly secondsEach: number;
  readonly sitesEach: number;
  readonly peakMb: number;
  readonly spanning: number;
}

/**
 * Benchmarks the two percolation models against a C program that picks sites at random, and at ten
 * times the sites.
 */
export async function percolation(dir: string): Promise<Measurement[]> {
  const program = compileBaseline('random-picks', dir);
  const measurements: Measurement[] = [];
  for (const benchmarkCase of CASES) {
    const { rule, rates, replicas, target } = benchmarkCase;
    const ours = await run(dir, benchmarkCase, SIZE, rates[0], replicas);
    const larger = await run(dir, benchmarkCase, LARGER, rates[1], replicas / 10);
    const args = [rule, SIZE, rates[0], BASELINE_REPLICAS].map(String);
    const [spanning, seconds] = execFileSync(program, args, { encoding: 'utf8' })
      .split(' ')
      .map(Number);

    const speedUp = seconds / BASELINE_REPLICAS / ours.secondsEach;
    const gap = (spanning - ours.spanning) / Math.sqrt(0.25 / BASELINE_REPLICAS + 0.25 / replicas);
    const growth = larger.sitesEach / ours.sitesEach;
    const grown = (name: string, factor: number): Measurement => ({
      name: `${rule}: ${name} at ten times the sites`,
      value: `${factor.toFixed(1)} times`,
      target: { text: `at most the outbreak's ${growth.toFixed(1)}`, met: factor <= growth },
    });
    measurements.push(
      {
        name: `${rule}: random picks in C, CPU a replica`,
        value: `${((1e3 * seconds) / BASELINE_REPLICAS).toFixed(1)} ms`,
      },
      {
        name: `${rule}: episweep, CPU a replica`,
        value: `${(1e3 * ours.secondsEach).toFixed(3)} ms`,
      },
      {
        name: `${rule}: the C program's spanning, less ours`,
        value: `${gap.toFixed(1)} σ`,
        target: { text: 'within 4 σ', met: Math.abs(gap) < 4 },
      },
      {
        name: `${rule}: faster by`,
        value: `${speedUp.toFixed(0)} times`,
        target: { text: `at least ${target}`, met: speedUp >= target },
      },
      grown('time', larger.secondsEach / ours.secondsEach),
      grown('peak memory', larger.peakMb / ours.peakMb),
    );
  }
  return measurements;
}

async function run(
  dir: string,
  { rule, control, share }: BenchmarkCase,
  size: number,
  rate: number,
  replicas: number,
): Promise<Run> {
  const name = `${rule}-${size}`;
  const campaign = {
    model: `${rule}-percolation`,
    replicas,
    parameters: { size, [control]: rate },
  };
  writeFileSync(join(dir, `${name}.json`), JSON.stringify(campaign));
  const { cpuSeconds, peakMb } = await measureEpisweep(
    dir,
    'run',
    `${name}.json`,
    '--out',
    name,
    '--threads',
    '1',
  );
  const [row] = await readTable(join(dir, name), 'points');
  return {
    secondsEach: cpuSeconds / row.replicas,
    sitesEach: row[share] * size * size,
    peakMb,
    spanning: row.spanning,
  };
}
