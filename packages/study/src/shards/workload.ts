// Adds up the work of rounds, by the model's forecasts.
import type { Model } from '@episweep/model';
import { completionOf, type Round } from '../requests.js';
import type { Workload } from '../study.js';
import { ShardPlan } from './plan.js';

export const NO_WORK: Workload = {
  points: 0,
  replicas: 0,
  blocks: 0,
  shards: 0,
  seconds: 0,
  largestBytes: 0,
  journalBytes: 0,
};

/** The work of one round. `buildSeconds` is the further time that its lasting substrates take. */
export function workloadOf(model: Model, round: Round): Workload & { buildSeconds: number } {
  const { blocks, replicas } = completionOf(round);
  const plan = new ShardPlan(model, round);
  const { seconds, buildSeconds, largestBytes, journalBytes, shardCount: shards } = plan;
  const points = round.filter(({ isComputation }) => !isComputation).length;
  return { points, replicas, blocks, shards, seconds, buildSeconds, largestBytes, journalBytes };
}

/** `work`, and then `more` so many times. */
export function addWork(work: Workload, more: Workload, times: number): Workload {
  const sum = (name: keyof Workload): number => work[name] + times * more[name];
  return {
    points: sum('points'),
    replicas: sum('replicas'),
    blocks: sum('blocks'),
    shards: sum('shards'),
    seconds: sum('seconds'),
    largestBytes: Math.max(work.largestBytes, more.largestBytes),
    journalBytes: sum('journalBytes'),
  };
}
