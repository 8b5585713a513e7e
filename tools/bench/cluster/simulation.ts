// Runs a study on a simulated cluster. The study, the plan and the scheduler are the real ones. The
// clock, the workers and the wire are simulated, with costs that the benchmark has measured.
import type { Campaign } from '@episweep/campaign';
import {
  OpenRounds,
  Scheduler,
  SMALL_BYTES,
  type Task,
  WorkerState,
} from '@episweep/coordinator/scheduling';
import {
  analysisStream,
  divideSpans,
  countBlocks,
  type Random,
  tallyBytesOf,
  type Values,
} from '@episweep/model';
import {
  type BlockRequest,
  type EstimateOptions,
  MemoryStore,
  type PlannedShard,
  type PointEstimate,
  StudyLoop,
  type StudyPart,
} from '@episweep/study';
import { Clock, Core } from './clock.js';

// These are assumed, and are on the slow side for a cluster.
const WIRE_SECONDS: number = 0.001;
const DISK_SYNC_SECONDS: number = 0.05;
const THREAD_START_SECONDS: number = 0.2;

/** Workers differ in speed by up to this share, either way. */
const SPEED_SPREAD: number = 0.2;

// These are the real coordinator's.
const LEASE_MS: number = 60_000;
const HEARTBEAT_SECONDS: number = 4;
const TICK_SECONDS: number = 1;

/** The coordinator's measured CPU times, in seconds. */
export interface CoordinatorCosts {
  readonly connection: number;
  readonly heartbeat: number;
  /** For sending a shard, and for checking and recording its result. */
  readonly shard: number;
  /** For each byte of a result, compaction included. */
  readonly byte: number;
}

export interface Costs {
  readonly coordinator: CoordinatorCosts;
  /** The real time of a point's blocks, over the model's forecast. */
  readonly blockFactor: (parameters: Values) => number;
  /** The standard deviation of a block's time, over its mean. */
  readonly blockScatter: number;
  /** Makes a finished point's estimate, and says how long that takes. */
  readonly estimate: (
    request: BlockRequest,
    options: EstimateOptions,
  ) => { estimate: PointEstimate | undefined; seconds: number };
}

export interface Cluster {
  readonly workers: number;
  readonly threads: number;
  /** With more than one, all but the first make estimates. */
  readonly coordinatorCores: number;
}

export interface Outcome {
  /** From the moment at which all workers start, until they are told that no more work will come. */
  readonly seconds: number;
  /** The share of that time for which the workers' cores simulate. */
  readonly busy: number;
  /** The same without substrates that were made again because a shard's points were divided. */
  readonly useful: number;
  readonly coordinatorBusy: number;
  readonly shards: number;
  readonly replicas: number;
}

export function simulateCluster(campaign: Campaign, cluster: Cluster, costs: Costs): Outcome {
  return new Simulation(campaign, cluster, costs).run();
}

class Simulation {
  private readonly clock: Clock = new Clock();
  /** The core of the coordinator's main thread. */
  private readonly core: Core = new Core(this.clock);
  private readonly estimatingCores: Core[];
  private readonly random: Random = analysisStream('cluster');
  private readonly journal: MemoryStore = new MemoryStore();
  private readonly scheduler: Scheduler = new Scheduler(LEASE_MS, () => undefined);
  private readonly rounds: OpenRounds;
  private readonly study: StudyLoop;
  private readonly computed: StudyPart[] = [];
  private partsLeft: number;
  private isEstimating: boolean = false;
  private readonly totals: Record<
    'busy' | 'useful' | 'planned' | 'forecast' | 'shards' | 'replicas',
    number
  > = { busy: 0, useful: 0, planned: 0, forecast: 0, shards: 0, replicas: 0 };

  constructor(
    campaign: Campaign,
    private readonly cluster: Cluster,
    private readonly costs: Costs,
  ) {
    this.study = new StudyLoop(campaign);
    this.rounds = new OpenRounds(campaign.model, this.journal);
    this.partsLeft = this.study.partCount;
    this.estimatingCores = Array.from(
      { length: cluster.coordinatorCores - 1 },
      () => new Core(this.clock),
    );
  }

  run(): Outcome {
    const { clock, core, totals } = this;
    const { workers, threads } = this.cluster;
    for (const part of this.study.openParts) this.open(part);
    this.plan();
    for (let i = 0; i < workers; i++) this.connect(`worker ${i}`);
    this.tick();
    while (this.partsLeft > 0) clock.step();
    const coreSeconds = clock.now * workers * threads;
    return {
      seconds: clock.now,
      busy: totals.busy / coreSeconds,
      useful: (totals.useful * Math.min(1, totals.planned / totals.forecast)) / coreSeconds,
      coordinatorBusy: core.busySeconds / clock.now,
      shards: totals.shards,
      replicas: totals.replicas,
    };
  }

  private get nowMs(): number {
    return 1000 * this.clock.now;
  }

  /** Does something on the coordinator's core, which is then busy for as long as that really took. */
  private timed(work: () => void): void {
    const { user, system } = process.cpuUsage();
    work();
    const used = process.cpuUsage({ user, system });
    this.core.run((used.user + used.system) / 1e6);
  }

  private open(part: StudyPart): void {
    this.rounds.open(part.round, () => {
      this.computed.push(part);
      this.clock.after(0, () => this.estimateNext());
    });
  }

  private plan(): void {
    if (!this.rounds.hasUnplanned) return;
    this.timed(() => {
      const steps = this.rounds.plan();
      let step = steps.next();
      while (!step.done) step = steps.next();
      this.totals.planned += step.value.seconds;
      this.scheduler.add(step.value.substrateQueues());
    });
    this.core.run(0, () => this.scheduler.assignShards(this.nowMs));
  }

  /** Estimates the points of one part, and then opens its next round. */
  private estimateNext(): void {
    const { study } = this;
    const part = this.isEstimating ? undefined : this.computed.shift();
    if (!part) return;
    this.isEstimating = true;
    const made = part.awaited.map((request) => this.costs.estimate(request, study.estimateOptions));
    let left = made.length + 1;
    const countDown = (): void => {
      if (--left > 0) return;
      const answer = made.map(({ estimate }, i) => study.simulatedPoint(part.awaited[i], estimate));
      this.timed(() => part.answer(answer));
      if (part.result) this.partsLeft--;
      else this.open(part);
      this.plan();
      this.isEstimating = false;
      this.estimateNext();
    };
    part.awaited.forEach(({ parameters, blocks }, i) => {
      const isSmall = blocks * tallyBytesOf(study.campaign.model, parameters) <= SMALL_BYTES;
      const [free = this.core] = isSmall
        ? []
        : this.estimatingCores.sort((a, b) => a.freeAt - b.freeAt);
      free.run(made[i].seconds, countDown);
    });
    this.core.run(0, countDown);
  }

  private tick(): void {
    const heartbeats = (this.cluster.workers * TICK_SECONDS) / HEARTBEAT_SECONDS;
    this.core.run(heartbeats * this.costs.coordinator.heartbeat, () => {
      this.timed(() => {
        for (const worker of this.scheduler.workers) this.scheduler.heard(worker, this.nowMs);
        this.scheduler.expire(this.nowMs);
      });
      this.scheduler.assignShards(this.nowMs);
      this.scheduler.copyStragglers(this.nowMs);
      this.clock.after(TICK_SECONDS, () => this.tick());
    });
  }

  /** A worker runs the pieces of its shards in the order in which they came, each on the next free thread. */
  private connect(name: string): void {
    const { clock, core, costs, totals } = this;
    const { threads } = this.cluster;
    const slowness = 1 + SPEED_SPREAD * (2 * this.random() - 1);
    const freeAt = new Float64Array(threads).fill(THREAD_START_SECONDS);
    const start = (task: Task, pieces: number): void => {
      let [end, threadSeconds] = [0, 0];
      for (const spans of divideSpans(task.shard.spans, pieces)) {
        const seconds = slowness * this.drawSeconds(task.shard, countBlocks(spans));
        const thread = freeAt.indexOf(Math.min(...freeAt));
        freeAt[thread] = Math.max(freeAt[thread], clock.now) + seconds;
        end = Math.max(end, freeAt[thread]);
        threadSeconds += seconds;
      }
      clock.at(end + WIRE_SECONDS, () => {
        totals.busy += threadSeconds;
        const { spans, tallyBytes } = task.shard;
        core.run(
          costs.coordinator.shard / 2 + spans.length * tallyBytes * costs.coordinator.byte,
          () => this.receive(worker, task, threadSeconds),
        );
      });
    };
    const worker: WorkerState = new WorkerState(
      { name, threads, memoryBytes: threads * 2e9, takesSpans: true, instance: name },
      {
        assign: (task, pieces) =>
          core.run(costs.coordinator.shard / 2, () =>
            clock.after(WIRE_SECONDS, () => start(task, pieces)),
          ),
        // A cancelled copy runs on here, where a real worker would stop it.
        cancel: () => undefined,
      },
    );
    core.run(costs.coordinator.connection, () => {
      this.scheduler.join(worker, this.nowMs);
      this.scheduler.assignShards(this.nowMs);
    });
  }

  private drawSeconds({ requests, blockSeconds }: PlannedShard, blocks: number): number {
    const { blockFactor, blockScatter } = this.costs;
    // This has the mean 0 and the variance 1, and a tail of slow blocks.
    const deviation = -Math.log(1 - this.random()) - 1;
    const scatter = Math.max(0.1, 1 + (blockScatter * deviation) / Math.sqrt(blocks));
    return blocks * blockSeconds * blockFactor(requests[0].parameters) * scatter;
  }

  private receive(worker: WorkerState, task: Task, threadSeconds: number): void {
    if (!worker.held.has(task.id)) return;
    const { totals } = this;
    const { shard } = task;
    totals.shards++;
    totals.useful += threadSeconds;
    totals.forecast += shard.seconds;
    this.scheduler.finished(worker, task, this.nowMs, threadSeconds);
    this.scheduler.assignShards(this.nowMs);
    this.clock.after(DISK_SYNC_SECONDS, () => {
      for (const { key, replicasPerBlock } of shard.requests) {
        totals.replicas += shard.blockCount * replicasPerBlock;
        for (const span of shard.spans) this.journal.add({ key, ...span, tally: {} });
      }
      this.rounds.recorded(shard);
    });
  }
}
