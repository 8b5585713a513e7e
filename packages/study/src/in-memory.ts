// Runs a campaign on this thread, without workers or a folder, as the page with sliders does.
import type { Campaign } from '@episweep/campaign';
import {
  blockRunner,
  type BlockStore,
  chooseSpans,
  countBlocks,
  runSpan,
  type SpanResult,
  type StoredTally,
} from '@episweep/model';
import { separateKept } from './kept/separate.js';
import type { Round } from './requests.js';
import { ShardPlan } from './shards/plan.js';

export class MemoryStore implements BlockStore<SpanResult> {
  readonly results: Map<string, SpanResult[]> = new Map();

  add(result: SpanResult): void {
    const results = this.results.get(result.key);
    if (results) results.push(result);
    else this.results.set(result.key, [result]);
  }

  spans(key: string, end: number): SpanResult[] {
    return chooseSpans(this.results.get(key) ?? [], end);
  }

  everySpan(key: string): SpanResult[] {
    return this.results.get(key) ?? [];
  }

  count(key: string, end: number): number {
    return countBlocks(this.spans(key, end));
  }

  read(_: string, { tally, remainders }: SpanResult): StoredTally {
    return { tally, remainders, cpuSeconds: 0 };
  }
}

/** Computes those blocks of a round that the store lacks. */
export function computeRound({ model, spec }: Campaign, round: Round, store: MemoryStore): void {
  for (const { requests, spans } of new ShardPlan(model, round, store).shards()) {
    const points = requests.map(({ parameters }) => parameters);
    const runBlock = blockRunner(
      model,
      spec.seed,
      points,
      {},
      requests.map(({ kept }) => kept),
    );
    for (const span of spans)
      runSpan(model, points, span, runBlock).forEach((whole, i) => {
        const { result, kept } = separateKept(requests[i].kept, whole);
        for (const record of [...kept, result]) store.add(record);
      });
  }
}
