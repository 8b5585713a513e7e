import type { SubstrateQueue, PlannedShard } from '@episweep/study';

/** A worker's older substrates have probably made room for newer ones. */
const LANES_REMEMBERED: number = 64;

interface OpenLane {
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
  private readonly fresh: Map<string, SubstrateQueue>;
  private readonly open: Map<string, OpenLane> = new Map();

  constructor(lanes: readonly SubstrateQueue[]) {
    this.fresh = new Map(lanes.map((lane) => [lane.key, lane]));
    this.openOneIfNone();
  }

  get isEmpty(): boolean {
    return this.open.size === 0;
  }

  /** The next shard for a worker that has been on the lanes `known`, which it keeps up to date. */
  draw(known: Set<string>, fits: (shard: PlannedShard) => boolean): PlannedShard | undefined {
    const lane = this.choose(known);
    if (!lane || !fits(lane.next)) return undefined;
    if (!known.delete(lane.key) || lane.workers === 0) lane.workers++;
    known.add(lane.key);
    for (const key of known) if (known.size > LANES_REMEMBERED) known.delete(key);

    const shard = lane.next;
    const { done, value } = lane.shards.next();
    lane.secondsLeft -= shard.seconds;
    if (done) this.open.delete(lane.key);
    else lane.next = value;
    this.openOneIfNone();
    return shard;
  }

  private choose(known: Set<string>): OpenLane | undefined {
    for (const key of [...known].reverse()) {
      const lane = this.open.get(key) ?? this.start(key);
      if (lane) return lane;
    }
    const open = [...this.open.values()];
    const [firstFresh] = this.fresh.keys();
    const share = ({ secondsLeft, workers }: OpenLane): number => secondsLeft / (1 + workers);
    return (
      open.find(({ workers }) => workers === 0) ??
      this.start(firstFresh) ??
      open.sort((a, b) => share(b) - share(a)).at(0)
    );
  }

  private start(key: string): OpenLane | undefined {
    const lane = this.fresh.get(key);
    if (!lane) return undefined;
    this.fresh.delete(key);
    const shards = lane.shards();
    const { done, value: next } = shards.next();
    if (!done) this.open.set(key, { key, shards, next, secondsLeft: lane.seconds, workers: 0 });
    return this.open.get(key);
  }

  private openOneIfNone(): void {
    if (this.open.size > 0) return;
    for (const key of this.fresh.keys()) if (this.start(key)) return;
  }
}
