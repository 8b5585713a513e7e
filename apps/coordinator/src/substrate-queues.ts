import type { SubstrateQueue, PlannedShard } from '@episweep/study';

/** A worker's older substrates have probably made room for newer ones. */
const SUBSTRATES_REMEMBERED: number = 64;

interface OpenQueue {
  readonly key: string;
  readonly shards: Iterator<PlannedShard, void>;
  /** Drawn one ahead of need, so that the end of the lane is known in time. */
  next: PlannedShard;
  secondsLeft: number;
  workers: number;
}

/**
 * The shards of a round that nobody has been given yet. A worker stays on a lane whose substrate it
 * has built, then takes one that nobody has started, and at last helps where most is left to do.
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

  /** The next shard for a worker that has been on the lanes `known`, which it keeps up to date. */
  takeShard(
    recentKeys: Set<string>,
    fits: (shard: PlannedShard) => boolean,
  ): PlannedShard | undefined {
    const queue = this.choose(recentKeys);
    if (!queue || !fits(queue.next)) return undefined;
    if (!recentKeys.delete(queue.key) || queue.workers === 0) queue.workers++;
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
      const queue = this.open.get(key) ?? this.start(key);
      if (queue) return queue;
    }
    const open = [...this.open.values()];
    const [firstUnopened] = this.unopened.keys();
    const share = ({ secondsLeft, workers }: OpenQueue): number => secondsLeft / (1 + workers);
    return (
      open.find(({ workers }) => workers === 0) ??
      this.start(firstUnopened) ??
      open.sort((a, b) => share(b) - share(a)).at(0)
    );
  }

  private start(key: string): OpenQueue | undefined {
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
    for (const key of this.unopened.keys()) if (this.start(key)) return;
  }
}
