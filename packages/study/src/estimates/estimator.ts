// An estimator turns finished blocks into the estimates of points. The coordinator has one that
// uses a pool of threads; the one in this file works on the calling thread. A point is one value
// for each parameter, and a block is a fixed number of its replicas.
import { readFileSync } from 'node:fs';
import type { Campaign, LocalInput } from '@episweep/campaign';
import {
  type BlockStore,
  type Model,
  readFirstBlock,
  type Tally,
  type Values,
} from '@episweep/model';
import { type BlockRequest, RequestFactory, type Round } from '../requests.js';
import {
  type EstimateOptions,
  estimatePoint,
  type PointBlocks,
  type PointEstimate,
} from './estimate.js';

type Estimated = PointEstimate | undefined;

export interface Estimator {
  /** The estimates of some points, in the same order. */
  estimates(
    points: Round,
    options: EstimateOptions,
  ): AsyncIterable<Estimated> | Iterable<Estimated>;
  /** What a computation gave. Undefined if it is not finished. */
  resultOf(computation: BlockRequest): Tally | undefined;
  /** Whether building a point's substrate, such as its network, draws random numbers. */
  buildsAtRandom(parameters: Values): Promise<boolean> | boolean;
}

export class LocalEstimator implements Estimator {
  private readonly factory: RequestFactory;

  constructor(
    private readonly campaign: Campaign,
    private readonly store: BlockStore,
  ) {
    this.factory = new RequestFactory(campaign);
  }

  *estimates(points: Round, options: EstimateOptions): Generator<Estimated, void> {
    for (const request of points)
      yield estimatePoint(this.campaign.model, this.blocksOf(request), this.store, options);
  }

  resultOf({ key }: BlockRequest): Tally | undefined {
    return readFirstBlock(this.store, key)?.tally;
  }

  buildsAtRandom(parameters: Values): boolean {
    return buildsAtRandom(this.campaign.model, parameters, this.campaign.inputs);
  }

  /** All that must be read to estimate a point. */
  blocksOf(request: BlockRequest): PointBlocks {
    const { parameters, key, blocks, replicasPerBlock } = request;
    const computations = this.factory
      .forComputations(request)
      .map((computation) => ({ parameters: computation.parameters, key: computation.key }));
    return { parameters, key, blocks, replicasPerBlock, computations };
  }
}

/**
 * Tells whether a point's substrate is random, by building it until it first asks for a random
 * number.
 */
export function buildsAtRandom(
  model: Model,
  parameters: Values,
  inputs: readonly Pick<LocalInput, 'sha256' | 'path'>[],
): boolean {
  let hasDrawn = false;
  const draw = (): never => {
    hasDrawn = true;
    throw new Error('the substrate is random');
  };
  try {
    model.substrate?.build?.(parameters, Object.assign(draw, { int32: draw }), (hash) =>
      readFileSync(inputs.find(({ sha256 }) => sha256 === hash)?.path ?? ''),
    );
  } catch {
    // A worker reports any other failure, with the point that it belongs to.
  }
  return hasDrawn;
}
