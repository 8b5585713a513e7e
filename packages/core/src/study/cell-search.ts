import { type Campaign, chosenDefaults, methodFor, type SearchSpec } from '../campaign/campaign.js';
import { contentResolver } from '../campaign/inputs.js';
import { toleranceAt } from '../campaign/search.js';
import type {
  Finding,
  Location,
  Method,
  Probe,
  Sample,
  Search,
  SearchStep,
} from '../critical/method.js';
import { canonical } from '../identity.js';
import type { Values } from '../model.js';
import { estimatePoint, sampleOf } from './estimate.js';
import { type BlockStore, Demand } from './round.js';

/** A search stops when its error is small enough, so that error must not often be small by luck. */
const LEAST_BLOCKS: number = 16;
const LEAST_BLOCKS_ON_A_TIGHT_BUDGET: number = 4;

/** A typical search runs about this many times the blocks of one point in its last fit. */
const POINTS_WORTH: number = 16;

export interface Verdict {
  readonly status: Finding['status'] | 'budget spent' | 'failed' | 'unfinished';
  readonly location?: Location;
  readonly cause?: string;
}

/** Runs a method's search for one cell: turns its probes into demands, and keeps to the budget. */
export class CellSearch {
  /** What it is waiting for. Empty once it has a verdict. */
  pending: readonly Demand[] = [];
  verdict: Verdict | undefined;
  replicas: number = 0;
  private readonly method: Method;
  private readonly search: Search;
  private readonly resolve: (point: Values) => Values;
  /** The largest demand so far for each point. */
  private readonly demands: Map<string, Demand> = new Map();

  constructor(
    private readonly campaign: Campaign,
    private readonly spec: SearchSpec,
    readonly cell: Values,
  ) {
    const { model, inputs } = campaign;
    const control = model.transition?.control ?? '';
    const [low, high] = spec.between;
    this.method = methodFor(campaign) as Method;
    this.resolve = contentResolver(model, inputs);
    const perBlock = this.demandOf({ values: { [control]: low }, blocks: 1 }).replicasPerBlock;
    const wanted = Math.max(
      model.stretches ? 1 : LEAST_BLOCKS,
      Math.ceil(campaign.spec.replicas / perBlock),
    );
    const affordable = Math.floor(spec.max_replicas / perBlock / POINTS_WORTH);
    this.search = this.method.search({
      cell,
      control,
      low,
      high,
      tolerance: (value) => toleranceAt(spec, value),
      leastBlocks: Math.max(
        model.stretches ? 1 : LEAST_BLOCKS_ON_A_TIGHT_BUDGET,
        Math.min(wanted, affordable),
      ),
    });
    this.take(this.search.next());
  }

  get asked(): Demand[] {
    return [...this.demands.values()];
  }

  /** Decides on the pending points. A block that is still missing has been given up. */
  advance(store: BlockStore): void {
    const { model, spec } = this.campaign;
    const samples: Sample[] = [];
    for (const demand of this.pending) {
      const point = estimatePoint(model, spec.analysis, demand, store, this.method);
      if (point?.blocks !== demand.blocks) return this.end({ status: 'failed' });
      samples.push(sampleOf(model, demand, point));
    }
    this.take(this.search.next(samples));
  }

  private take(next: IteratorResult<SearchStep, Finding>): void {
    if (next.done) return this.end(next.value);
    let { replicas } = this;
    const pending = next.value.probes.map((probe) => {
      const demand = this.demandOf(probe);
      const earlier = this.demands.get(canonical(demand.point));
      if (earlier && earlier.blocks >= demand.blocks) return earlier;
      replicas += (demand.blocks - (earlier?.blocks ?? 0)) * demand.replicasPerBlock;
      return demand;
    });
    if (replicas > this.spec.max_replicas)
      return this.end({ status: 'budget spent', location: next.value.soFar });
    [this.pending, this.replicas] = [pending, replicas];
    for (const demand of pending) this.demands.set(canonical(demand.point), demand);
  }

  private end(verdict: Verdict): void {
    [this.pending, this.verdict] = [[], verdict];
  }

  private demandOf({ values, blocks }: Probe): Demand {
    const { model, spec } = this.campaign;
    const point = { ...chosenDefaults(this.campaign), ...this.cell, ...values };
    const parameters = this.resolve(point);
    return new Demand(
      model,
      spec.seed,
      point,
      parameters,
      blocks * model.replicasPerBlock(parameters),
    );
  }
}
