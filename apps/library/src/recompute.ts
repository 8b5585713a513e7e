// Computes a sample of a journal's records again. A record holds one block, or
// the sum of several, which can only be checked together.
import { readFileSync } from 'node:fs';
import type { Campaign } from '@episweep/campaign';
import {
  blockRunner,
  type BlockStore,
  costOf,
  describeValues,
  formatCount,
  type Model,
  roundTally,
  runSpan,
  type Span,
} from '@episweep/model';
import { agreesWithStored, type BlockRequest, type Round, separateKept } from '@episweep/study';

/** Once the sample has the blocks that were asked for, it grows no further than this forecast time. */
export const AMPLE_SECONDS: number = 30;

/** The time of a block whose model gives no forecast. */
const GUESSED_SECONDS: number = 0.25;

export interface Sampled {
  readonly request: BlockRequest;
  readonly span: Span;
  /** The forecast time of computing it again. */
  readonly seconds: number;
}

/** At least `blocks` finished blocks, if there are so many, in records that are spread over the points. */
export function chooseSample(
  model: Model,
  round: Round,
  store: BlockStore,
  blocks: number,
): Sampled[] {
  const total = round.reduce((sum, { key, blocks: end }) => sum + store.spans(key, end).length, 0);
  const sample: Sampled[] = [];
  let seen = 0;
  for (const request of round)
    for (const span of store.spans(request.key, request.blocks))
      // Take a record each time that the rounded share of the sample goes up by one.
      if (Math.round((seen * blocks) / total) < Math.round((++seen * blocks) / total))
        sample.push({ request, span, seconds: span.count * blockSecondsOf(model, request) });

  let [blocksTaken, seconds] = [0, 0];
  return sample.filter((sampled) => {
    seconds += sampled.seconds;
    const isTaken = blocksTaken < blocks || seconds <= AMPLE_SECONDS;
    blocksTaken += sampled.span.count;
    return isTaken;
  });
}

function blockSecondsOf(model: Model, { parameters }: BlockRequest): number {
  const { substrate } = model;
  const isMadeForEachBlock = substrate && !substrate.build && substrate.key(parameters);
  const seconds = costOf(model, parameters)?.seconds ?? GUESSED_SECONDS;
  return seconds + (isMadeForEachBlock ? substrate.cost(parameters).seconds : 0);
}

export function describeSampled({ request, span: { block, count } }: Sampled): string {
  const blocks =
    count > 1
      ? `the sum of block ${block} and ${formatCount(count - 1, 'later block')}`
      : `block ${block}`;
  return `${request.isComputation ? 'a result without noise' : blocks} of ${describeValues(request.point) || 'its point'}`;
}

export function givesSameTally(
  { model, spec, inputs }: Campaign,
  store: BlockStore,
  { request, span }: Sampled,
): boolean {
  const points = [request.parameters];
  const readInput = (hash: string): Buffer =>
    readFileSync(inputs.find(({ sha256 }) => sha256 === hash)?.path ?? '');
  const parts = request.kept.map((part) => part.asStoredIn(store));
  const runBlock = blockRunner(model, spec.seed, points, { readInput }, [parts]);
  const { result, kept } = separateKept(parts, runSpan(model, points, span, runBlock)[0]);
  if (!agreesWithStored(parts, kept, store)) return false;
  const tally = roundTally(result);
  const stored = roundTally(store.read(request.key, span));
  // The tallies are compared by value, because the bits of a NaN differ between processors.
  return Object.entries(tally).every(
    ([name, values]) =>
      stored[name]?.length === values.length &&
      values.every((value, i) => Object.is(value, stored[name][i])),
  );
}
