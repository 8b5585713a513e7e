// What a study asks for: blocks of points, and computations. A point is one value for each
// parameter, and a block is a fixed number of its replicas. A computation is a costly result
// without noise, such as a mean-field threshold.
import { type Campaign, contentResolver } from '@episweep/campaign';
import {
  type BlockIndex,
  blockKey,
  type Completion,
  computationValues,
  countBlocks,
  type Model,
  THEORY,
  type Values,
} from '@episweep/model';
import { type KeptPart, NOTHING_KEPT } from './kept/part.js';
import { spansToRerun } from './kept/reruns.js';

/** A request for blocks 0 to `blocks` − 1 of one point, or for one computation. */
export class BlockRequest {
  readonly blocks: number;
  readonly replicasPerBlock: number;
  /** What is kept of the single replicas. The loop sets it when a study makes the request. */
  kept: readonly KeptPart[] = NOTHING_KEPT;
  private cachedKey: string | undefined;

  constructor(
    private readonly model: Model,
    private readonly seed: number,
    /** The point as the tables show it. */
    readonly point: Values,
    /** The point as the model sees it, with the hash of each file in place of its path. */
    readonly parameters: Values,
    /** Left out for a computation, which counts as one block without replicas. */
    replicas?: number,
  ) {
    this.replicasPerBlock = replicas === undefined ? 0 : model.replicasPerBlock(parameters);
    const isOnce = replicas === undefined || model.isExact?.(parameters);
    this.blocks = isOnce ? 1 : Math.ceil(replicas / this.replicasPerBlock);
  }

  get isComputation(): boolean {
    return this.replicasPerBlock === 0;
  }

  /**
   * The name under which the journal stores these blocks. It is hashed on first use, since planning
   * needs no keys.
   */
  get key(): string {
    return (this.cachedKey ??= blockKey(this.model, this.parameters, this.seed));
  }
}

/**
 * The requests that one part of a study makes at once. It decides nothing until all are done.
 */
export type Round = readonly BlockRequest[];

/** Makes the requests of one campaign. */
export class RequestFactory {
  private readonly resolve: (point: Values) => Values;

  constructor(private readonly campaign: Campaign) {
    this.resolve = contentResolver(campaign.model, campaign.inputs);
  }

  /** A request for this many replicas of a point, rounded up to whole blocks. */
  forReplicas(point: Values, replicas: number): BlockRequest {
    const { model, spec } = this.campaign;
    return new BlockRequest(model, spec.seed, point, this.resolve(point), replicas);
  }

  forBlocks(point: Values, blocks: number): BlockRequest {
    return this.forReplicas(
      point,
      blocks * this.campaign.model.replicasPerBlock(this.resolve(point)),
    );
  }

  /** A request for this many replicas of a point, or for this many blocks if that is more. */
  forAtLeast(point: Values, replicas: number, blocks: number): BlockRequest {
    const request = this.forReplicas(point, replicas);
    return request.blocks < blocks ? this.forBlocks(point, blocks) : request;
  }

  /** Requests for the results without noise that the model wants beside a point's blocks. */
  forComputations({ point, parameters }: BlockRequest): BlockRequest[] {
    const { model, spec } = this.campaign;
    return Object.entries(model.computations ?? {}).flatMap(([name, computation]) => {
      const values = computation.key(parameters, spec.analysis);
      return values
        ? [new BlockRequest(model, spec.seed, point, computationValues(name, values))]
        : [];
    });
  }

  /** A request for the theories that predict a cell's critical value, if the model has any. */
  forTheory(cell: Values): BlockRequest | undefined {
    const { model, spec } = this.campaign;
    if (!model.transition?.theory) return undefined;
    return new BlockRequest(model, spec.seed, cell, computationValues(THEORY, this.resolve(cell)));
  }
}

/**
 * The requests of a round without duplicates. Points that name different files with the same
 * content have the same blocks, which are computed once.
 */
export function distinctRequests(round: Round): Round {
  // Without file parameters, `point` and `parameters` are the same object, and a round has each
  // point only once.
  if (round.every(({ point, parameters, isComputation }) => isComputation || point === parameters))
    return round;
  const largest = new Map<string, BlockRequest>();
  for (const request of round)
    if (request.blocks > (largest.get(request.key)?.blocks ?? -1))
      largest.set(request.key, request);
  return [...largest.values()];
}

/**
 * Makes each request compute and cache its `key`, with a chance to pause after each. For a million
 * points that takes seconds, which would otherwise block the first code that reads the keys.
 */
export function* hashKeys(round: Iterable<BlockRequest>): Generator<string, void> {
  for (const request of round) yield request.key;
}

export function completionOf(round: Round, finished?: BlockIndex): Completion {
  const completion = { blocks: 0, blocksDone: 0, replicas: 0, replicasDone: 0 };
  for (const request of distinctRequests(round)) {
    const done = finished?.count(request.key, request.blocks) ?? 0;
    completion.blocks += request.blocks;
    completion.blocksDone += done;
    completion.replicas += request.blocks * request.replicasPerBlock;
    completion.replicasDone += done * request.replicasPerBlock;
  }
  return completion;
}

/** How many finished blocks must be run again, to keep their replicas. */
export function blocksToRerun(request: BlockRequest, finished: BlockIndex): number {
  return countBlocks(spansToRerun(request, finished));
}

/** How many blocks are still to be run, for the first time or again. */
export function blocksToRun(request: BlockRequest, finished: BlockIndex): number {
  const { key, blocks } = request;
  return blocks - finished.count(key, blocks) + blocksToRerun(request, finished);
}

export function isFinishedAndKept(round: Round, finished: BlockIndex): boolean {
  return round.every((request) => blocksToRun(request, finished) === 0);
}

export function isFinished(round: Round, finished: BlockIndex): boolean {
  return round.every(({ key, blocks }) => finished.count(key, blocks) === blocks);
}
