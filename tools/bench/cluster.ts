// Benchmarks how busy one coordinator keeps a large cluster, on a simulated clock with measured costs.
import { measureCoordinator } from './cluster/coordinator-costs.js';
import { cruzCriticalC, cruzGrid, cruzSearch, measureBlocks } from './cluster/cruz.js';
import { madeUpEstimates } from './cluster/made-up-tallies.js';
import { simulateCluster } from './cluster/simulation.js';
import type { Measurement } from './measure.js';

interface Case {
  /** A search to this tolerance, or else the grid at 10⁷ replicas. */
  readonly tolerance?: number;
  readonly workers: number;
  readonly threads: number;
  /** The share of the time that the cores must be busy. */
  readonly target?: number;
}

const CASES: readonly Case[] = [
  { workers: 250, threads: 40, target: 0.95 },
  { workers: 1250, threads: 8, target: 0.95 },
  { workers: 10_000, threads: 1 },
  { tolerance: 0.0001, workers: 25, threads: 40, target: 0.8 },
  { tolerance: 0.0001, workers: 1000, threads: 1 },
  { tolerance: 0.0002, workers: 25, threads: 40 },
  { tolerance: 0.0015, workers: 25, threads: 40 },
];

export async function cluster(dir: string): Promise<Measurement[]> {
  const coordinator = await measureCoordinator(dir);
  const blocks = measureBlocks();
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  return [
    {
      name: "The coordinator's CPU for a connection; a heartbeat; a shard; a megabyte",
      value: [
        coordinator.connection,
        coordinator.heartbeat,
        coordinator.shard,
        1e6 * coordinator.byte,
      ]
        .map((seconds) => `${(1000 * seconds).toPrecision(2)} ms`)
        .join('; '),
    },
    { name: "The scatter of a block's time", value: percent(blocks.blockScatter) },
    ...CASES.map(({ tolerance, target, ...size }): Measurement => {
      const campaign = tolerance ? cruzSearch(tolerance) : cruzGrid();
      const estimate = madeUpEstimates(campaign, cruzCriticalC());
      // These are the cores that `submit` asks for.
      const coordinatorCores = tolerance ? 4 : 1;
      const outcome = simulateCluster(
        campaign,
        { ...size, coordinatorCores },
        { coordinator, ...blocks, estimate },
      );
      const { busy, useful, seconds, coordinatorBusy } = outcome;
      return {
        name: `${tolerance ? `Search to ${tolerance}` : 'Grid'}, ${size.workers} workers of ${size.threads}`,
        value: `${percent(busy)} busy (${percent(useful)} usefully) for ${seconds.toFixed(0)} s; coordinator ${percent(coordinatorBusy)}`,
        target: target ? { text: `at least ${percent(target)}`, met: useful >= target } : undefined,
      };
    }),
  ];
}
