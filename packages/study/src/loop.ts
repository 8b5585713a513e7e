// Runs a study in rounds: it gathers the blocks that the study asks for, and later hands back their
// estimates. A study has independent parts, such as the searches of several cells, and one round
// serves them all. The loop knows no kind of study by name. A block is a fixed number of replicas
// of one point, and a computation is a costly result without noise.
import { type Campaign, pointOrder } from '@episweep/campaign';
import { canonical, type SimulatedPoint } from '@episweep/model';
import {
  type EstimateOptions,
  type PointEstimate,
  simulatedPointOf,
} from './estimates/estimate.js';
import { kindOf } from './kinds.js';
import { type BlockRequest, RequestFactory, type Round } from './requests.js';
import type { Answer, Question, Study, StudyKind, StudyResult } from './study.js';

/** A study that has ended, or was stopped. */
export interface Conclusion {
  readonly campaign: Campaign;
  readonly kind: StudyKind;
  /** One result for each part of the study. */
  readonly results: readonly StudyResult[];
  /** The points that the tables hold, in the order of their rows. */
  readonly points: Round;
  readonly computations: Round;
}

/** One part of a study, and what it last yielded or returned. */
interface Part {
  readonly study: Study;
  step: IteratorResult<Question, StudyResult>;
}

export class StudyLoop {
  /** The round to compute now. Empty when the study is over. */
  round: Round = [];
  /** Counted from 1. */
  roundNumber: number = 1;
  private readonly parts: readonly Part[];
  private readonly factory: RequestFactory;

  constructor(
    readonly campaign: Campaign,
    readonly kind: StudyKind = kindOf(campaign),
  ) {
    this.factory = new RequestFactory(campaign);
    this.parts = kind.start(campaign).map((study) => ({ study, step: study.next() }));
    this.gatherRound();
  }

  get partCount(): number {
    return this.parts.length;
  }

  get partsDone(): number {
    return this.parts.filter(({ step }) => step.done).length;
  }

  get estimateOptions(): EstimateOptions {
    const { campaign, kind } = this;
    return { analysis: campaign.spec.analysis, method: kind.method?.(campaign)?.name };
  }

  /** The points whose estimates the study waits for, in the order in which `answer` takes them. */
  awaited(): Round {
    return this.parts.flatMap(awaitedBy);
  }

  /**
   * Moves on to the next round. Each `next` takes the estimate of one of the `awaited` points, so
   * that the caller can fetch them one by one, and pause in between.
   */
  *answer(): Generator<void, void, PointEstimate | undefined> {
    for (const part of this.parts.filter(({ step }) => !step.done)) {
      const simulated: (SimulatedPoint | undefined)[] = [];
      for (const request of awaitedBy(part)) {
        const estimate = yield;
        const isWhole = estimate?.blocks === request.blocks;
        simulated.push(
          isWhole ? simulatedPointOf(this.campaign.model, request, estimate) : undefined,
        );
      }
      part.step = part.study.next(simulated satisfies Answer);
    }
    this.gatherRound();
    this.roundNumber++;
  }

  /** Stops the parts that have not ended, and gives what all have found. */
  conclude(): Conclusion {
    const results = this.parts.map((part) => {
      if (!part.step.done) part.step = part.study.next(undefined);
      if (!part.step.done) throw new Error('a study went on after it was told to stop');
      return part.step.value;
    });
    this.round = [];
    const all = this.withComputations(results.flatMap(({ requests }) => requests));
    const compare = pointOrder(this.campaign.model);
    return {
      campaign: this.campaign,
      kind: this.kind,
      results,
      points: all
        .filter(({ isComputation }) => !isComputation)
        .sort((a, b) => compare(a.point, b.point)),
      computations: all.filter(({ isComputation }) => isComputation),
    };
  }

  private gatherRound(): void {
    this.round = this.withComputations(
      this.parts.flatMap(({ step }) => (step.done ? [] : step.value.requests)),
    );
  }

  /** Adds what the model computes beside the points. Points may share a computation. */
  private withComputations(requests: BlockRequest[]): BlockRequest[] {
    if (!this.campaign.model.computations) return requests;
    const computations = new Map<string, BlockRequest>();
    for (const request of requests.filter(({ isComputation }) => !isComputation))
      for (const computation of this.factory.forComputations(request))
        computations.set(canonical(computation.parameters), computation);
    return [...requests, ...computations.values()];
  }
}

function awaitedBy({ step }: Part): Round {
  if (step.done || !step.value.wantsEstimates) return [];
  return step.value.requests.filter(({ isComputation }) => !isComputation);
}
