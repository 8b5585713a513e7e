// Runs a campaign on this thread, without workers or a folder, as the page with sliders does.
import type { Campaign } from '@episweep/campaign';
import { type BlockResult, type BlockStore, runShard, type Tally } from '@episweep/model';
import type { Round } from './requests.js';
import { ShardPlan } from './shards.js';

export class MemoryStore implements BlockStore {
  readonly tallies: Map<string, Tally> = new Map();

  add({ key, block, tally }: BlockResult): void {
    this.tallies.set(`${key}/${block}`, tally);
  }

  has(key: string, block: number): boolean {
    return this.tallies.has(`${key}/${block}`);
  }

  count(key: string, end: number): number {
    let count = 0;
    for (let block = 0; block < end; block++) if (this.has(key, block)) count++;
    return count;
  }

  read(key: string, block: number): { tally: Tally; cpuSeconds: number } {
    return { tally: this.tallies.get(`${key}/${block}`) ?? {}, cpuSeconds: 0 };
  }
}

/** Computes those blocks of a round that the store lacks. */
export function computeRound({ model, spec }: Campaign, round: Round, store: MemoryStore): void {
  for (const { requests, ...blocks } of new ShardPlan(model, round, store).shards()) {
    const points = requests.map(({ parameters }) => parameters);
    for (const result of runShard(model, spec.seed, { ...blocks, points })) store.add(result);
  }
}
