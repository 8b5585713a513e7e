// Runs a campaign on this thread, without workers or a folder, as the page with sliders does.
import { type Campaign, contentOf, type LocalInput } from '@episweep/campaign';
import {
  blockRunner,
  type BlockStore,
  chooseSpans,
  countBlocks,
  runSpan,
  type SpanResult,
  type StoredTally,
} from '@episweep/model';
import { LocalEstimator } from './estimates/estimator.js';
import { separateKept } from './kept/separate.js';
import type { StudyLoop } from './loop.js';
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

/** Plays a study to its end. */
export function playInMemory(loop: StudyLoop, store: MemoryStore): void {
  const estimator = new LocalEstimator(loop.campaign, store);
  while (loop.openParts.length > 0) {
    computeRound(loop.campaign, loop.round, store);
    for (const part of loop.openParts) {
      const points = Array.from(
        estimator.estimates(part.awaited, loop.estimateOptions),
        (estimate, i) => loop.simulatedPoint(part.awaited[i], estimate),
      );
      const results = part.awaitedResults.map((request) => estimator.resultOf(request));
      part.answer(Object.assign(points, { results }));
    }
  }
}

/** Computes those blocks of a round that the store lacks. */
export function computeRound(
  { model, spec, inputs }: Campaign,
  round: Round,
  store: MemoryStore,
): void {
  const readInput = (hash: string): Uint8Array =>
    contentOf(inputs.find(({ sha256 }) => sha256 === hash) as LocalInput);
  for (const { requests, spans } of new ShardPlan(model, round, store).shards()) {
    const points = requests.map(({ parameters }) => parameters);
    const runBlock = blockRunner(
      model,
      spec.seed,
      points,
      { readInput },
      requests.map(({ kept }) => kept),
    );
    for (const span of spans)
      runSpan(model, points, span, runBlock).forEach((whole, i) => {
        const { result, kept } = separateKept(requests[i].kept, whole);
        for (const record of [...kept, result]) store.add(record);
      });
  }
}
