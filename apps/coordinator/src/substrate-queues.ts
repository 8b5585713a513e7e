import type { SubstrateQueue, PlannedShard } from '@episweep/study';

/** How many substrates are remembered for each worker. Older ones have probably left its cache. */
const SUBSTRATES_REMEMBERED: number = 64;

interface OpenQueue {
  readonly key: string;
  readonly shards: Iterator<PlannedShard, void>;
  /**
   * The next shard is taken from the iterator in advance, so that a queue closes as soon as it is
   * empty.
   */
  next: PlannedShard;
  secondsLeft: number;
  workers: number;
}

/**
 * The shards of a round that no worker has been given yet, in one queue for each substrate (the
 * costly thing that shards share, such as a network). A worker stays with a substrate that it has
 * built, then takes one that nobody has started, and at last helps where most is left to do.
 */
export class SubstrateQueues {
  private readonly unopened: Map<string, SubstrateQueue>;
  private readonly open: Map<string, OpenQueue> = new Map();

  constructor(queues: readonly SubstrateQueue[]) {
    this.unopened = new Map(queues.map((queue) => [queue.key, queue]));
    this.openOneIfNone();
  }

  get isEmpty(): boolean {
    return this.open.size === 0;
  }

  /**
   * Takes the next shard for a worker. `recentKeys` holds the keys of the substrates that the
   * worker has used, and this updates it.
   */
  takeShard(
    recentKeys: Set<string>,
    fits: (shard: PlannedShard) => boolean,
  ): PlannedShard | undefined {
    const queue = this.choose(recentKeys);
    if (!queue || !fits(queue.next)) return undefined;
    // The key is removed and added again, which makes it the latest in the set.
    const isNewToWorker = !recentKeys.delete(queue.key);
    if (isNewToWorker || queue.workers === 0) queue.workers++;
    recentKeys.add(queue.key);
    for (const key of recentKeys)
      if (recentKeys.size > SUBSTRATES_REMEMBERED) recentKeys.delete(key);

    const shard = queue.next;
    const { done, value } = queue.shards.next();
    queue.secondsLeft -= shard.seconds;
    if (done) this.open.delete(queue.key);
    else queue.next = value;
    this.openOneIfNone();
    return shard;
  }

  private choose(recentKeys: Set<string>): OpenQueue | undefined {
    for (const key of [...recentKeys].reverse()) {
      const queue = this.open.get(key) ?? this.openQueue(key);
      if (queue) return queue;
    }
    const open = [...this.open.values()];
    const [firstUnopened] = this.unopened.keys();
    const secondsEachIfJoined = ({ secondsLeft, workers }: OpenQueue): number =>
      secondsLeft / (1 + workers);
    return (
      open.find(({ workers }) => workers === 0) ??
      this.openQueue(firstUnopened) ??
      open.sort((a, b) => secondsEachIfJoined(b) - secondsEachIfJoined(a)).at(0)
    );
  }

  private openQueue(key: string): OpenQueue | undefined {
    const queue = this.unopened.get(key);
    if (!queue) return undefined;
    this.unopened.delete(key);
    const shards = queue.shards();
    const { done, value: next } = shards.next();
    if (!done) this.open.set(key, { key, shards, next, secondsLeft: queue.seconds, workers: 0 });
    return this.open.get(key);
  }

  private openOneIfNone(): void {
    if (this.open.size > 0) return;
    for (const key of this.unopened.keys()) if (this.openQueue(key)) return;
  }
}
