import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSubstrate, type Built, completeModel } from '@episweep/model';
import { sisTheory } from '@episweep/network';
import { edgeList, ucm } from './contagion.js';
import { type Measurement, measureEpisweep, under, type Usage } from './measure.js';

const NODES: number = 1e7;
const LINES: number = 1e7;

/** Ways to write the link between $1 and $2. */
const EDGE_LINES: Readonly<Record<string, string>> = {
  'Loading an edge list of 10⁷ lines': '$1 $2',
  'The same, with a weight and a time on each line': '$1 $2 3 1700000000',
  'The same, with names for nodes': 'User$1,User$2',
};

/**
 * Benchmarks a network of ten million nodes, and the loading of an edge list of ten million lines.
 */
export async function largeNetwork(dir: string): Promise<Measurement[]> {
  const build = (nodes: number): Built =>
    buildSubstrate(completeModel(sisTheory), 1, ucm(nodes), () => new Uint8Array());
  const command = (
    name: string,
    model: string,
    parameters: object,
    ...args: string[]
  ): Promise<Usage> => {
    writeFileSync(join(dir, `${model}.json`), JSON.stringify({ model, parameters }));
    return measureEpisweep(dir, name, `${model}.json`, ...args);
  };

  const startMs = performance.now();
  build(NODES);
  const buildSeconds = (performance.now() - startMs) / 1000;
  // Biased steps need the most memory.
  const epidemics = {
    ...ucm(NODES),
    diffusion: 'biased',
    d: 0.5,
    relax: 0,
    average: 64,
    lambda: [0.01, 0.02],
  };
  const { peakMb } = await command('run', 'sis-network', epidemics, '--threads', '2');
  const theories: Measurement[] = [];
  for (const [diffusion, d] of [
    ['simple', 0],
    ['simple', 10],
    ['biased', 10],
  ] as const) {
    const { wallSeconds } = await command('run', 'sis-theory', { ...ucm(NODES), diffusion, d });
    theories.push(
      under(
        `Its mean-field thresholds for d = ${d}, ${diffusion}, building included`,
        wallSeconds,
        's',
        300,
      ),
    );
  }
  const edges = edgeList(build(0.35 * NODES), LINES);
  const loading: Measurement[] = [];
  for (const [what, line] of Object.entries(EDGE_LINES)) {
    writeFileSync(join(dir, 'edges.txt'), edges.replace(/^(\d+) (\d+)$/gm, line));
    const { wallSeconds } = await command('plan', 'network-measures', {
      network: 'file',
      path: 'edges.txt',
    });
    loading.push(under(what, wallSeconds, 's', 15));
  }
  return [
    under('Building a UCM graph of 10⁷ nodes', buildSeconds, 's', 60),
    under('Peak memory, with two epidemics on it', peakMb, 'MB', 1500),
    ...theories,
    ...loading,
  ];
}
