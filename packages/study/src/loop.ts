// Runs a study in rounds: it gathers the blocks that the study asks for, and later hands back their
// estimates. A study has independent parts, such as the searches of several cells, and each goes
// through its rounds at its own pace. The loop knows no kind of study by name. A block is a fixed
// number of replicas of one point, and a computation is a costly result without noise.
import { type Campaign, pointOrder } from '@episweep/campaign';
import { canonical, type SimulatedPoint } from '@episweep/model';
import {
  type EstimateOptions,
  type PointEstimate,
  simulatedPointOf,
} from './estimates/estimate.js';
import { KeptAmounts } from './kept/amounts.js';
import { kindOf } from './kinds.js';
import { type BlockRequest, RequestFactory, type Round } from './requests.js';
import type {
  Answer,
  PointReader,
  Question,
  Study,
  StudyForecast,
  StudyKind,
  StudyResult,
} from './study.js';

/** A study that has ended, or was stopped. */
export interface Conclusion {
  readonly campaign: Campaign;
  readonly kind: StudyKind;
  /** One result for each part of the study, and then the kind's readers of all points. */
  readonly results: readonly PointReader[];
  /** The points that the tables hold, in the order of their rows. */
  readonly points: Round;
  readonly computations: Round;
}

/** One part of a study, such as the search of one cell. */
export class StudyPart {
  /** What to compute now. Empty when the part has ended. */
  round: Round = [];
  /** The points of the round whose estimates the part waits for. */
  awaited: Round = [];
  /** The computations of the round whose results the part waits for. */
  awaitedResults: Round = [];
  /** Counted from 1. */
  roundNumber: number = 0;
  /** The rounds so far, the present one included. */
  readonly rounds: Round[] = [];
  result: StudyResult | undefined;

  constructor(
    /** Its place among the study's parts. */
    readonly index: number,
    private readonly study: Study,
    private readonly withComputations: (requests: Round) => Round,
  ) {
    this.take(study.next());
  }

  /** Moves on to the next round. `undefined` tells the part to end. */
  answer(answer: Answer): void {
    this.take(this.study.next(answer));
  }

  private take(step: IteratorResult<Question, StudyResult>): void {
    if (step.done) {
      [this.result, this.round, this.awaited, this.awaitedResults] = [step.value, [], [], []];
      return;
    }
    const { requests, wantsEstimates, wantsResults } = step.value;
    this.round = this.withComputations(requests);
    this.awaited = wantsEstimates ? requests.filter(({ isComputation }) => !isComputation) : [];
    this.awaitedResults = wantsResults ? requests.filter(({ isComputation }) => isComputation) : [];
    this.roundNumber = this.rounds.push(this.round);
  }
}

export class StudyLoop {
  /** Set as soon as the first round is known, on which the default depends. */
  readonly keptAmounts: KeptAmounts;
  private readonly parts: readonly StudyPart[];
  private readonly factory: RequestFactory;
  private readonly complete = (requests: Round): Round =>
    this.withComputations(this.withKept(requests));

  constructor(
    readonly campaign: Campaign,
    readonly kind: StudyKind = kindOf(campaign),
  ) {
    this.factory = new RequestFactory(campaign);
    this.parts = kind.start(campaign).map((study, i) => new StudyPart(i, study, this.complete));
    const { round } = this;
    const hasDefault = Boolean(campaign.keepsByDefault) && !kind.hasRoughPoints;
    this.keptAmounts = new KeptAmounts(campaign, round, hasDefault);
    this.withKept(round);
  }

  /** The parts that have not ended. */
  get openParts(): StudyPart[] {
    return this.parts.filter(({ result }) => !result);
  }

  /** What all parts ask for now, as one round. Empty when the study is over. */
  get round(): Round {
    const { parts } = this;
    if (parts.length === 1) return parts[0].round;
    return this.withComputations(parts.flatMap(({ round }) => round));
  }

  /** The requests if no point ends early, for a study that knows them beforehand. */
  largestRound(): Round | undefined {
    const round = this.kind.describe?.(this.campaign).largestRound?.();
    return round && this.withKept(round);
  }

  /** The work of all rounds, for a study that can forecast it. */
  forecast(): StudyForecast | undefined {
    return this.kind.forecast?.(this.campaign, this.complete);
  }

  /** The round of the part that is furthest behind, or the last round of all if all have ended. */
  get roundNumber(): number {
    const { openParts, parts } = this;
    return openParts.length > 0
      ? openParts.reduce((least, { roundNumber }) => Math.min(least, roundNumber), Infinity)
      : parts.reduce((most, { roundNumber }) => Math.max(most, roundNumber), 1);
  }

  get partCount(): number {
    return this.parts.length;
  }

  get partsDone(): number {
    return this.partCount - this.openParts.length;
  }

  /** Every request of every round so far. */
  *requests(): Generator<BlockRequest, void> {
    for (const { rounds } of this.parts) for (const round of rounds) yield* round;
  }

  get estimateOptions(): EstimateOptions {
    const { campaign, kind } = this;
    return { analysis: campaign.spec.analysis, method: kind.method?.(campaign)?.name };
  }

  /** One of a part's `awaited` points as the part takes it. Undefined if a block was given up. */
  simulatedPoint(
    request: BlockRequest,
    estimate: PointEstimate | undefined,
  ): SimulatedPoint | undefined {
    return estimate?.blocks === request.blocks
      ? simulatedPointOf(this.campaign.model, request, estimate)
      : undefined;
  }

  /** Stops the parts that have not ended, and gives what all have found. */
  conclude(): Conclusion {
    const results = this.parts.map((part) => {
      if (!part.result) part.answer(undefined);
      if (!part.result) throw new Error('a study went on after it was told to stop');
      return part.result;
    });
    const all = this.withComputations(this.withKept(results.flatMap(({ requests }) => requests)));
    const compare = pointOrder(this.campaign.model);
    return {
      campaign: this.campaign,
      kind: this.kind,
      results: [...results, ...(this.kind.readers?.(this.campaign) ?? [])],
      points: all
        .filter(({ isComputation }) => !isComputation)
        .sort((a, b) => compare(a.point, b.point)),
      computations: all.filter(({ isComputation }) => isComputation),
    };
  }

  /** Tells each request which of its replicas are kept. */
  private withKept(requests: Round): Round {
    const amounts = this.keptAmounts as KeptAmounts | undefined;
    if (amounts) for (const request of requests) request.kept = amounts.partsOf(request);
    return requests;
  }

  /** Adds what the model computes beside the points. Points may share a computation. */
  private withComputations(requests: Round): Round {
    if (!this.campaign.model.computations) return requests;
    const points = requests.filter(({ isComputation }) => !isComputation);
    const computations = new Map<string, BlockRequest>();
    for (const computation of [
      ...points.flatMap((request) => this.factory.forComputations(request)),
      ...requests.filter(({ isComputation }) => isComputation),
    ])
      computations.set(canonical(computation.parameters), computation);
    return [...points, ...computations.values()];
  }
}
