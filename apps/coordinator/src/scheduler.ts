import { type BlockRequest, halve, type SubstrateQueue, type PlannedShard } from '@episweep/study';
import { SubstrateQueues } from './substrate-queues.js';

/** A shard that has thrown this often is given up. A lost worker is not a try. */
export const MAX_TRIES: number = 3;

/** A shard is a straggler once it has taken this many times as long as its like. */
const STRAGGLER_FACTOR: number = 3;

/** Below this, starting a copy costs more than waiting. */
const STRAGGLER_MIN_MS: number = 2000;

const MAX_COPIES: number = 3;

export interface Task {
  readonly id: number;
  readonly shard: PlannedShard;
  /** Who has it in hand, and since when. */
  readonly holders: Map<Member, number>;
  readonly failedOn: Member[];
  /** The point that a holder last said it was running. */
  runningPoint?: BlockRequest;
}

export interface FailedShard {
  readonly shard: PlannedShard;
  readonly error: string;
}

/** A worker, as the scheduler sees it. */
export class Member {
  readonly held: Map<number, Task> = new Map();
  /** The lanes that it has worked on, whose substrates it may still have. The latest is last. */
  readonly lanes: Set<string> = new Set();
  shardsDone: number = 0;
  heardAtMs: number = 0;
  /** Its leases have run out. It gets nothing new, but an answer from it is still welcome. */
  silent: boolean = false;

  constructor(
    readonly name: string,
    readonly threads: number,
    readonly memoryBytes: number,
    readonly link: { assign(task: Task): void; cancel(task: Task): void },
  ) {}
}

/**
 * Decides which worker runs which shard. It has no socket and no clock: it is told what happened
 * and when, and `deal` speaks through each member's link.
 */
export class Scheduler {
  readonly members: Set<Member> = new Set();
  /** Members with a thread to spare, the longest waiting first. */
  private readonly idle: Set<Member> = new Set();
  private source: SubstrateQueues = new SubstrateQueues([]);
  private readonly unfinished: Set<Task> = new Set();
  /** Unfinished tasks that are owed a worker. */
  private readonly waiting: Set<Task> = new Set();
  private nextId: number = 1;
  private estimatedMs: number = 0;
  private elapsedMs: number = 0;

  constructor(private readonly leaseMs: number) {}

  /** Whether every shard of the round is finished or given up. */
  get done(): boolean {
    return this.source.isEmpty && this.unfinished.size === 0;
  }

  /** The shard that has been in hand the longest, and since when. */
  get oldest(): { task: Task; sinceMs: number } | undefined {
    let oldest: { task: Task; sinceMs: number } | undefined;
    for (const task of this.unfinished)
      for (const sinceMs of task.holders.values())
        if (!oldest || sinceMs < oldest.sinceMs) oldest = { task, sinceMs };
    return oldest;
  }

  startRound(lanes: readonly SubstrateQueue[]): void {
    this.source = new SubstrateQueues(lanes);
  }

  join(member: Member, nowMs: number): void {
    this.members.add(member);
    member.heardAtMs = nowMs;
    this.review(member);
  }

  leave(member: Member): void {
    this.members.delete(member);
    for (const task of member.held.values()) {
      this.takeBack(task, member);
      this.requeueIfOrphaned(task);
    }
    this.review(member);
  }

  /** Any message renews all of a member's leases. */
  heard(member: Member, nowMs: number): void {
    member.heardAtMs = nowMs;
    if (!member.silent) return;
    member.silent = false;
    for (const task of member.held.values()) this.waiting.delete(task);
    this.review(member);
  }

  finished(member: Member, task: Task, nowMs: number): void {
    member.shardsDone++;
    this.estimatedMs += 1000 * task.shard.seconds;
    this.elapsedMs += nowMs - (task.holders.get(member) ?? nowMs);
    this.takeBack(task, member);
    this.settle(task);
  }

  /** Returns whether the shard is now given up. */
  failed(member: Member, task: Task): boolean {
    this.takeBack(task, member);
    if (task.shard.requests.length > 1) {
      // One bad point must not take along those that ride with it.
      this.settle(task);
      for (const half of halve(task.shard)) this.enqueue(half);
      return false;
    }
    const givenUp = task.failedOn.push(member) >= MAX_TRIES;
    if (givenUp) this.settle(task);
    else this.requeueIfOrphaned(task);
    return givenUp;
  }

  /** Ends the leases of members that have been silent too long, and returns those members. */
  expire(nowMs: number): Member[] {
    const expired = [...this.members].filter(
      ({ silent, heardAtMs }) => !silent && nowMs - heardAtMs > this.leaseMs,
    );
    for (const member of expired) {
      member.silent = true;
      this.review(member);
      for (const task of member.held.values()) this.requeueIfOrphaned(task);
    }
    return expired;
  }

  /** Gives waiting shards to idle members, in turn. */
  deal(nowMs: number): void {
    // A member that still has room rejoins the end of the set, and so comes up again.
    for (const member of this.idle) {
      if (this.waiting.size === 0 && this.source.isEmpty) return;
      const task = this.owedTo(member) ?? this.drawFor(member);
      if (task) this.give(task, member, nowMs);
    }
  }

  /** At the end of a round, gives idle members copies of the shards that are taking too long. */
  copyStragglers(nowMs: number): void {
    if (!this.source.isEmpty || this.estimatedMs === 0) return;
    const pace = this.elapsedMs / this.estimatedMs;
    for (const task of this.unfinished) {
      if (this.idle.size === 0) return;
      const patienceMs = Math.max(
        STRAGGLER_MIN_MS,
        STRAGGLER_FACTOR * pace * 1000 * task.shard.seconds,
      );
      const isLate = [...task.holders.values()].every((sinceMs) => nowMs - sinceMs > patienceMs);
      if (!isLate || task.holders.size >= MAX_COPIES) continue;
      for (const member of this.idle) {
        if (!this.suits(member, task)) continue;
        this.give(task, member, nowMs);
        break;
      }
    }
  }

  private suits(member: Member, task: Task): boolean {
    if (task.holders.has(member) || !hasMemoryFor(member, task.shard)) return false;
    // The fault may lie with the machine, so another gets the next try if there is one.
    const hasFailed = (other: Member): boolean => task.failedOn.includes(other);
    return (
      !hasFailed(member) || [...this.members].every((other) => other.silent || hasFailed(other))
    );
  }

  private give(task: Task, member: Member, nowMs: number): void {
    this.waiting.delete(task);
    task.holders.set(member, nowMs);
    member.held.set(task.id, task);
    this.idle.delete(member);
    this.review(member);
    member.link.assign(task);
  }

  private owedTo(member: Member): Task | undefined {
    for (const task of this.waiting) if (this.suits(member, task)) return task;
    return undefined;
  }

  private drawFor(member: Member): Task | undefined {
    const shard = this.source.draw(member.lanes, (next) => hasMemoryFor(member, next));
    return shard && this.enqueue(shard);
  }

  private enqueue(shard: PlannedShard): Task {
    const task: Task = { id: this.nextId++, shard, holders: new Map(), failedOn: [] };
    this.unfinished.add(task);
    this.waiting.add(task);
    return task;
  }

  private takeBack(task: Task, member: Member): void {
    task.holders.delete(member);
    member.held.delete(task.id);
    this.review(member);
  }

  private requeueIfOrphaned(task: Task): void {
    if ([...task.holders.keys()].every(({ silent }) => silent)) this.waiting.add(task);
  }

  private settle(task: Task): void {
    this.unfinished.delete(task);
    this.waiting.delete(task);
    for (const member of task.holders.keys()) {
      this.takeBack(task, member);
      member.link.cancel(task);
    }
  }

  private review(member: Member): void {
    const hasRoom = this.members.has(member) && !member.silent && member.held.size < member.threads;
    if (hasRoom) this.idle.add(member);
    else this.idle.delete(member);
  }
}

/** A member with nothing in hand is offered even a shard too large for it, and says so itself. */
function hasMemoryFor({ held, memoryBytes }: Member, next: PlannedShard): boolean {
  const counted = new Set<string>();
  let total = 0;
  for (const { bytes, lasting } of [next, ...Array.from(held.values(), ({ shard }) => shard)]) {
    total += lasting && counted.has(lasting.key) ? bytes - lasting.bytes : bytes;
    if (lasting) counted.add(lasting.key);
  }
  return held.size === 0 || total <= memoryBytes;
}
