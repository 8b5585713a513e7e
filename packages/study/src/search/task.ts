// What a method is told of one cell's search, and the requests that its probes stand for. A cell is
// one value for each parameter but the one that is searched.
import type { Campaign } from '@episweep/campaign';
import type { ForecastTask, Probe, Values } from '@episweep/model';
import type { BlockRequest, RequestFactory } from '../requests.js';
import { toleranceAt } from '../tolerance.js';
import { chosenDefaults, searchOf } from './settings.js';

/**
 * The fewest blocks for each point of the last fit. A search stops when its error is small enough,
 * so that error must seldom be small by chance.
 */
const LEAST_BLOCKS: number = 16;
const LEAST_BLOCKS_ON_A_TIGHT_BUDGET: number = 4;

/** A typical search runs about this many times the blocks of one point in its last fit. */
const SEARCH_COST_IN_POINTS: number = 16;

export function taskOf(campaign: Campaign, cell: Values, factory: RequestFactory): ForecastTask {
  const { spec, control } = searchOf(campaign);
  const [low, high] = spec.between;
  const { replicasPerBlock } = requestFor(campaign, cell, factory, {
    values: { [control]: low },
    blocks: 1,
  });
  // A block that is one long run gets its error from its own stretches of time, so one block is
  // enough.
  const [least, leastOnBudget] = campaign.model.stretches
    ? [1, 1]
    : [LEAST_BLOCKS, LEAST_BLOCKS_ON_A_TIGHT_BUDGET];
  const wanted = Math.max(least, Math.ceil(campaign.spec.replicas / replicasPerBlock));
  const affordable = Math.floor(spec.max_replicas / replicasPerBlock / SEARCH_COST_IN_POINTS);
  return {
    cell,
    control,
    low,
    high,
    tolerance: (value) => toleranceAt(spec, value),
    leastBlocks: Math.max(leastOnBudget, Math.min(wanted, affordable)),
    mostBlocks: spec.max_replicas / replicasPerBlock,
    replicasPerBlock,
  };
}

export function requestFor(
  campaign: Campaign,
  cell: Values,
  factory: RequestFactory,
  { values, blocks }: Probe,
): BlockRequest {
  const defaults = chosenDefaults(campaign.model, searchOf(campaign).method);
  return factory.forBlocks({ ...defaults, ...cell, ...values }, blocks);
}
