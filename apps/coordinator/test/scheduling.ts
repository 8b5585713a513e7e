import { blocksIn } from '@episweep/model';
import { toy } from '@episweep/model/test';
import { ShardPlan } from '@episweep/study';
import { campaignOf, firstRound } from '@episweep/study/test';
import { Scheduler } from '../src/scheduler.js';
import { WorkerState } from '../src/worker-state.js';

export const LEASE_MS = 60_000;

/** The plan for so many blocks of the points x = 0, 1, 2 and so on. */
export function planOf({
  points = 1,
  blocks = 1,
  seconds = 10,
  bytes = 10,
  noise = 1,
  model: changes,
}) {
  const model = { ...toy, cost: () => ({ seconds, bytes }), ...changes };
  const parameters = { noise, x: [...Array(points).keys()] };
  const campaign = campaignOf(model, { replicas: 10 * blocks, parameters });
  return new ShardPlan(model, firstRound(campaign));
}

/** Each block of a shard as `x/block`. */
export const namesIn = ({ requests, spans }) =>
  requests.flatMap(({ point }) => Array.from(blocksIn(spans), (block) => `${point.x}/${block}`));

export const tasksOf = (worker) => [...worker.held.values()];
export const inHand = (worker) => tasksOf(worker).flatMap(({ shard }) => namesIn(shard));

/** A scheduler with one plan, and a way to connect workers to it. */
export function setUp(work) {
  const failures = [];
  const scheduler = new Scheduler(LEASE_MS, (failure) => failures.push(failure));
  if (work) scheduler.add(planOf(work).substrateQueues());
  let processes = 0;
  const join = (threads = 1, nowMs = 0, traits = {}) => {
    const cancelled = [];
    const instance = `process ${processes++}`;
    const worker = new WorkerState(
      { name: instance, threads, memoryBytes: 1e6, takesSpans: true, instance, ...traits },
      { assign: () => undefined, cancel: ({ shard }) => cancelled.push(...namesIn(shard)) },
    );
    scheduler.join(worker, nowMs);
    scheduler.assignShards(nowMs);
    return Object.assign(worker, { cancelled });
  };
  /** Finishes a worker's oldest shard, in so many times its forecast, and gives its blocks. */
  const finish = (worker, nowMs = 0, factor = 1) => {
    const [task] = tasksOf(worker);
    scheduler.finished(worker, task, nowMs, factor * task.shard.seconds);
    scheduler.assignShards(nowMs);
    return namesIn(task.shard);
  };
  return { scheduler, join, finish, failures };
}
