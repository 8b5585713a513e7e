// Measures what the real coordinator spends on connections, heartbeats, shards and bytes.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Values } from '@episweep/model';
import { MODEL } from './cruz.js';
import { type Served, serveMockWorkers } from './mock-workers.js';
import type { CoordinatorCosts } from './simulation.js';

export const WORKERS: number = 1000;

/** One of Cruz's cells. Its points share their agents' moves, so they stay in one shard. */
const CELL: Values = { size: 240, steps: 500, dilution: 0.2, mobility: 0.4 };

/** Workers that report this time get shards of one block. */
const LONG_BLOCK_SECONDS: number = 1000;

const SHARDS: number = 20_000;

/** Serves so many shards, each of one block of so many points. */
export async function measureShards(dir: string, shards: number, points: number): Promise<Served> {
  const replicas = shards * MODEL.replicasPerBlock(CELL);
  const c = Array.from({ length: points }, (_, i) => (180 + i) / 1000);
  const campaign = { model: MODEL.name, replicas, parameters: { ...CELL, c } };
  writeFileSync(join(dir, 'cell.json'), JSON.stringify(campaign));
  const workers = { workers: WORKERS, threads: 1, blockSeconds: LONG_BLOCK_SECONDS };
  const served = await serveMockWorkers(dir, 'cell', ['cell.json'], workers);
  rmSync(join(dir, 'cell'), { recursive: true });
  return served;
}

export async function measureCoordinator(dir: string): Promise<CoordinatorCosts> {
  const [small, large] = [await measureShards(dir, SHARDS, 1), await measureShards(dir, SHARDS, 7)];
  const [smallSeconds, largeSeconds] = [small, large].map(
    ({ seconds, shards }) => seconds.shards / shards,
  );
  const [smallBytes, largeBytes] = [small, large].map(({ bytes, shards }) => bytes / shards);
  const byte = (largeSeconds - smallSeconds) / (largeBytes - smallBytes);
  const { connection, heartbeat } = large.seconds;
  return { connection, heartbeat, shard: smallSeconds - byte * smallBytes, byte };
}
