import type { Campaign } from '../campaign/campaign.js';
import { contentResolver } from '../campaign/inputs.js';
import { blockKey } from '../identity.js';
import type { Model, Tally, Values } from '../model.js';

/** A request for blocks 0 to `blocks` − 1 of one point. */
export class Demand {
  readonly blocks: number;
  readonly replicasPerBlock: number;
  private cachedKey: string | undefined;

  constructor(
    private readonly model: Model,
    private readonly seed: number,
    /** As the tables show it. */
    readonly point: Values,
    /** As the model sees it, with hashes in place of paths. */
    readonly parameters: Values,
    /** 0 for a cell's one run without its control parameter, which is no replica. */
    replicas: number,
  ) {
    this.replicasPerBlock = replicas === 0 ? 0 : model.replicasPerBlock(parameters);
    const isOnce = replicas === 0 || model.isExact?.(parameters);
    this.blocks = isOnce ? 1 : Math.ceil(replicas / this.replicasPerBlock);
  }

  /** Hashed on first use: planning needs no keys. */
  get key(): string {
    return (this.cachedKey ??= blockKey(this.model, this.parameters, this.seed));
  }
}

/** What a study asks for at once. It decides nothing until the whole round is done. */
export type Round = readonly Demand[];

/** The only round of a grid. */
export function gridRound({ model, spec, points, inputs }: Campaign): Round {
  const resolve = contentResolver(model, inputs);
  return points.map((point) => new Demand(model, spec.seed, point, resolve(point), spec.replicas));
}

/** Points that name different files with the same content have the same blocks, which are computed once. */
export function distinctDemands(round: Round): Round {
  // Without files, a model sees the very point that the tables show, and those are distinct.
  if (round.every(({ point, parameters }) => point === parameters)) return round;
  const largest = new Map<string, Demand>();
  for (const demand of round)
    if (demand.blocks > (largest.get(demand.key)?.blocks ?? -1)) largest.set(demand.key, demand);
  return [...largest.values()];
}

/** Which blocks are finished. */
export interface BlockIndex {
  has(key: string, block: number): boolean;
  /** How many of the blocks below `end` are finished. */
  count(key: string, end: number): number;
}

export interface BlockStore extends BlockIndex {
  read(key: string, block: number): { readonly tally: Tally; readonly cpuSeconds: number };
}

export interface Completion {
  readonly blocks: number;
  readonly blocksDone: number;
  readonly replicas: number;
  readonly replicasDone: number;
}

export function completionOf(round: Round, finished?: BlockIndex): Completion {
  const completion = { blocks: 0, blocksDone: 0, replicas: 0, replicasDone: 0 };
  for (const demand of distinctDemands(round)) {
    const done = finished?.count(demand.key, demand.blocks) ?? 0;
    completion.blocks += demand.blocks;
    completion.blocksDone += done;
    completion.replicas += demand.blocks * demand.replicasPerBlock;
    completion.replicasDone += done * demand.replicasPerBlock;
  }
  return completion;
}
