// Benchmarks the model `metapopulation` against a C program that is written for one definition.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { metapopulation as family } from '@episweep/contagion';
import { buildSubstrate, entryOf, type Model, runShard } from '@episweep/model';
import { compileBaseline, type Measurement, median } from './measure.js';

const [NODES, SIZE, INFECTED, BETA, GAMMA] = [10_000, 100, 1, 0.5, 0.2];

/** Mostly flows, both kinds of event, mostly moves, and flows alone. */
const CASES: readonly { d: number; duration: number }[] = [
  { d: 0.01, duration: 60 },
  { d: 0.1, duration: 40 },
  { d: 1, duration: 20 },
  { d: 0, duration: 60 },
];

/** Our code and the C program are each timed this many times, and the medians are compared. */
const TURNS: number = 3;

const MODEL: Model = family.define(
  entryOf(
    {
      stocks: { S: String(SIZE - INFECTED), I: String(INFECTED), R: '0' },
      flows: [
        { from: 'S', to: 'I', rate: 'beta * S * I / (S + I + R)', infection: 'true' },
        { from: 'I', to: 'R', rate: 'gamma * I' },
      ],
    },
    'benchmark',
  ),
);

/** Compares the CPU time of one replica on the same graph, without building or reading the graph. */
export function metapopulation(dir: string): Promise<Measurement[]> {
  const program = compileBaseline('metapopulation', dir);
  const graph = { network: 'ucm', nodes: NODES, exponent: 2.75, k_min: 3, sample: 0 };
  const built = buildSubstrate(MODEL, 1, graph, () => new Uint8Array());
  const file = join(dir, 'graph.bin');
  writeFileSync(file, Int32Array.from([NODES, ...built.offsets, ...built.targets]));

  const measurements = CASES.flatMap(({ d, duration }): Measurement[] => {
    const settings = { diffusion: 'simple', d, seeds: 0, duration, record_every: 1 };
    const point = { ...graph, ...settings, beta: BETA, gamma: GAMMA };
    const replicas = MODEL.replicasPerBlock(point);
    const turns = Array.from({ length: TURNS }, (_, firstBlock) => {
      const start = process.cpuUsage();
      const [{ tally }] = runShard(
        MODEL,
        1,
        { points: [point], firstBlock, blockCount: 1 },
        { built },
      );
      const { user, system } = process.cpuUsage(start);
      const values = [file, SIZE, INFECTED, BETA, GAMMA, d, duration].map(String);
      const output = execFileSync(program, values, { encoding: 'utf8' });
      const [events, recovered, theirs] = output.split(' ').map(Number);
      const gap = 100 * ((recovered * replicas) / tally.outcome[2] - 1);
      return { ours: (user + system) / 1e6 / replicas, theirs, events, gap };
    });
    const [ours, theirs] = (['ours', 'theirs'] as const).map(
      (side) => turns[0].events / 1e6 / median(turns.map((turn) => turn[side])),
    );
    const { gap } = turns[0];
    return [
      {
        name: `d = ${d}: million events a second, against C`,
        value: `${ours.toFixed(1)} against ${theirs.toFixed(1)}: ${(ours / theirs).toFixed(2)} times`,
        target: { text: 'at least 1', met: ours >= theirs },
      },
      {
        name: `d = ${d}: the C program's final R, less ours`,
        value: `${gap.toFixed(2)}%`,
        target: { text: 'within 3%', met: Math.abs(gap) < 3 },
      },
    ];
  });
  return Promise.resolve(measurements);
}
