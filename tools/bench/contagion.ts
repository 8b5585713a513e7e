// Benchmarks the SIS kernel for networks.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  buildSubstrate,
  type Built,
  completeModel,
  type Model,
  runShard,
  type Values,
} from '@episweep/model';
import { sisNetwork } from '@episweep/network';
import { compileBaseline, type Measurement, median, sum } from './measure.js';

const MODEL: Model = completeModel(sisNetwork);
const LAMBDA: number = 0.1;

const CASES: readonly { nodes: number; d: number; time: number; target: number }[] = [
  { nodes: 1e5, d: 0, time: 5000, target: 3 },
  { nodes: 1e5, d: 10, time: 1000, target: 1.5 },
  { nodes: 1e6, d: 0, time: 200, target: 2.5 },
  { nodes: 1e6, d: 10, time: 64, target: 2.5 },
];

/**
 * On the smaller graph, our code and the C program are each timed this many times, and the medians
 * are compared.
 */
const TURNS: number = 3;

const DYNSIS_TARGET: number = 3;

export function ucm(nodes: number): Values {
  return { network: 'ucm', nodes, gamma: 2.75, k_min: 3, sample: 0 };
}

/**
 * Compares changes of state a second, on the same graph, with the rejection method in C. If
 * `$DYNSIS` is the path of the dynSIS program, that is compared too. No time includes building or
 * reading the graph.
 */
export function contagion(dir: string): Promise<Measurement[]> {
  const program = compileBaseline('rejection', dir);
  const measurements: Measurement[] = [];
  for (const { nodes, d, time, target } of CASES) {
    const point = {
      ...ucm(nodes),
      process: 'sis',
      diffusion: 'simple',
      d,
      relax: 0,
      average: time,
      lambda: LAMBDA,
    };
    const built = buildSubstrate(MODEL, 1, point, () => new Uint8Array());
    const file = join(dir, 'graph.bin');
    writeFileSync(
      file,
      Buffer.concat(
        [Int32Array.of(nodes), built.offsets, built.targets].map(({ buffer }) =>
          Buffer.from(buffer),
        ),
      ),
    );
    const turns = Array.from({ length: nodes > 1e5 ? 1 : TURNS }, () => {
      const own = timeKernel(point, built);
      const output = execFileSync(program, [file, LAMBDA, d, time].map(String), {
        encoding: 'utf8',
      });
      const [changes, theirDensity, seconds] = output.split(' ').map(Number);
      return { ...own, theirs: changes / seconds, theirDensity };
    });
    const { events, density, theirDensity } = turns[0];
    const ours = median(turns.map((turn) => turn.rate));

    const label = `${nodes.toExponential()} nodes, d = ${d}`;
    const compareSpeed = (baseline: string, rate: number, least: number): Measurement => ({
      name: `${label}: million events a second, against ${baseline}`,
      value: `${(ours / 1e6).toFixed(1)} against ${(rate / 1e6).toFixed(1)}: ${(ours / rate).toFixed(1)} times`,
      target: { text: `at least ${least}`, met: ours >= least * rate },
    });
    measurements.push(compareSpeed('C', median(turns.map((turn) => turn.theirs)), target));
    if (process.env.DYNSIS && d === 0)
      measurements.push(
        compareSpeed(
          'dynSIS',
          events / timeDynSis(process.env.DYNSIS, built, time, dir),
          DYNSIS_TARGET,
        ),
      );
    const gap = 100 * (theirDensity / density - 1);
    measurements.push({
      name: `${label}: the C program's density, less ours`,
      value: `${gap.toFixed(2)}%`,
      target: { text: 'within 1%', met: Math.abs(gap) < 1 },
    });
  }
  return Promise.resolve(measurements);
}

function timeKernel(
  point: Values,
  built: Built,
): { events: number; rate: number; density: number } {
  const start = process.cpuUsage();
  const [{ tally }] = runShard(
    MODEL,
    1,
    { points: [point], firstBlock: 0, blockCount: 1 },
    { built },
  );
  const { user, system } = process.cpuUsage(start);
  const events = sum([...tally.events]);
  return {
    events,
    rate: (1e6 * events) / (user + system),
    density: sum([...tally.infected]) / sum([...tally.nodes]),
  };
}

/** dynSIS's seconds for the run, less those of a run with nothing to do but read the graph. */
function timeDynSis(binary: string, built: Built, time: number, dir: string): number {
  writeFileSync(join(dir, 'edges.txt'), edgeList(built));
  const secondsFor = (lambda: number, infected: number): number => {
    const startMs = performance.now();
    execFileSync(binary, ['edges.txt', 'out.txt'], {
      cwd: dir,
      stdio: 'pipe',
      input: `1\n${lambda}\n${time}\n${infected}\n`,
    });
    return (performance.now() - startMs) / 1000;
  };
  return secondsFor(LAMBDA, 1) - secondsFor(0, 1e-4);
}

/** A graph as an edge list, with nodes numbered from 1 and no more than `most` lines. */
export function edgeList({ offsets, targets }: Built, most: number = Infinity): string {
  const lines: string[] = [];
  for (let node = 0; node + 1 < offsets.length; node++)
    for (let at = offsets[node]; at < offsets[node + 1] && lines.length < most; at++)
      if (targets[at] > node) lines.push(`${node + 1} ${targets[at] + 1}\n`);
  return lines.join('');
}
