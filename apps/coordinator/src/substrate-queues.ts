import type { PlannedShard, SubstrateQueue } from '@episweep/study';

/** How many substrates are remembered for each worker. Older ones have probably left its cache. */
const SUBSTRATES_REMEMBERED: number = 64;

/** What one plan has for one substrate. */
interface QueuedPlan {
  readonly planned: SubstrateQueue;
  unopened?: Iterator<PlannedShard, void>;
  /** Shards that have been taken from `unopened`, and the rests of their cuts. The next is last. */
  readonly shards: PlannedShard[];
  secondsLeft: number;
}

interface Queue {
  readonly key: string;
  /** The smallest first. A cell of a search then gets through its short rounds without waiting. */
  readonly plans: QueuedPlan[];
  secondsLeft: number;
  workers: number;
}

/** The next shard of a queue, and how to take some of it. */
export interface Offer {
  readonly shard: PlannedShard;
  /** Takes the shard out of its queue, and puts `rest` in its place. */
  take(rest: readonly PlannedShard[]): void;
}

/**
 * The blocks that no worker has been given yet, in one queue for each substrate (the costly thing
 * that shards share, such as a network). A worker stays with a substrate that it has built, then
 * takes one that nobody has started, and at last helps where most is left to do.
 */
export class SubstrateQueues {
  /** The forecast CPU time of all queues. */
  seconds: number = 0;
  private readonly queues: Map<string, Queue> = new Map();
  private readonly unstarted: Set<Queue> = new Set();

  get isEmpty(): boolean {
    return this.queues.size === 0;
  }

  add(planned: SubstrateQueue): void {
    const { key, seconds } = planned;
    const queue = this.queues.get(key) ?? { key, plans: [], secondsLeft: 0, workers: 0 };
    this.queues.set(key, queue);
    if (queue.workers === 0) this.unstarted.add(queue);
    const larger = queue.plans.findIndex(({ secondsLeft }) => secondsLeft > seconds);
    const plan = { planned, shards: [], secondsLeft: seconds };
    queue.plans.splice(larger < 0 ? queue.plans.length : larger, 0, plan);
    queue.secondsLeft += seconds;
    this.seconds += seconds;
  }

  /**
   * The next shard for a worker. `recentKeys` holds the keys of the substrates that the worker has
   * used, and taking the offer updates it.
   */
  offer(recentKeys: Set<string>): Offer | undefined {
    for (let queue; (queue = this.choose(recentKeys));) {
      const [chosen, [plan]] = [queue, queue.plans];
      const shard = this.nextOf(queue, plan);
      if (shard) return { shard, take: (rest) => this.take(chosen, plan, rest, recentKeys) };
    }
    return undefined;
  }

  private take(
    queue: Queue,
    plan: QueuedPlan,
    rest: readonly PlannedShard[],
    recentKeys: Set<string>,
  ): void {
    // The key is removed and added again, which makes it the latest in the set.
    const isNewToWorker = !recentKeys.delete(queue.key);
    if (isNewToWorker || queue.workers === 0) queue.workers++;
    this.unstarted.delete(queue);
    recentKeys.add(queue.key);
    for (const key of recentKeys)
      if (recentKeys.size > SUBSTRATES_REMEMBERED) recentKeys.delete(key);

    const taken = rest.reduce((sum, { seconds }) => sum - seconds, plan.shards.pop()?.seconds ?? 0);
    plan.shards.push(...rest.toReversed());
    this.subtract(queue, plan, Math.min(taken, plan.secondsLeft));
    // This closes the plan at once if it is now empty.
    this.nextOf(queue, plan);
  }

  /** The next shard of a queue's first plan. If there is none, the plan is removed. */
  private nextOf(queue: Queue, plan: QueuedPlan): PlannedShard | undefined {
    if (plan.shards.length === 0) {
      const { done, value } = (plan.unopened ??= plan.planned.shards()).next();
      if (!done) plan.shards.push(value);
    }
    if (plan.shards.length > 0) return plan.shards.at(-1);
    this.subtract(queue, plan, plan.secondsLeft);
    queue.plans.shift();
    if (queue.plans.length === 0) {
      this.queues.delete(queue.key);
      this.unstarted.delete(queue);
    }
    if (this.isEmpty) this.seconds = 0;
    return undefined;
  }

  private subtract(queue: Queue, plan: QueuedPlan, seconds: number): void {
    plan.secondsLeft -= seconds;
    queue.secondsLeft -= seconds;
    this.seconds -= seconds;
  }

  private choose(recentKeys: Set<string>): Queue | undefined {
    for (const key of [...recentKeys].reverse()) {
      const queue = this.queues.get(key);
      if (queue) return queue;
    }
    for (const queue of this.unstarted) return queue;
    const secondsEachIfJoined = ({ secondsLeft, workers }: Queue): number =>
      secondsLeft / (1 + workers);
    let best: Queue | undefined;
    for (const queue of this.queues.values())
      if (!best || secondsEachIfJoined(queue) > secondsEachIfJoined(best)) best = queue;
    return best;
  }
}
