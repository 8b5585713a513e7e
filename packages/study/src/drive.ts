// Advances a study and makes its tables, in a process that must stay responsive. Every long loop
// here pauses now and then. A study, such as a grid or a search, asks for simulations in rounds.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { BlockStore, SimulatedPoint, TableRows } from '@episweep/model';
import type { Estimator } from './estimates/estimator.js';
import type { Conclusion, StudyLoop, StudyPart } from './loop.js';
import type { Round } from './requests.js';
import type { RowSteps } from './study.js';
import { unnumberedSubstrate } from './tables/realisations.js';
import { type TablesSummary, Tabulation } from './tables/tabulate.js';

const TIME_SLICE_MS: number = 50;

/**
 * Tells a long loop when to pause, so that the folder's lock, the heartbeats and Ctrl-C are served.
 */
class TimeSlice {
  private startMs: number = performance.now();

  constructor(private readonly signal: AbortSignal | undefined) {}

  get isOver(): boolean {
    return performance.now() - this.startMs > TIME_SLICE_MS;
  }

  async pause(): Promise<void> {
    await nextTurn();
    this.signal?.throwIfAborted();
    this.startMs = performance.now();
  }
}

/** Runs a long computation to its end. Each of its steps is a place where it may pause. */
export async function runYielding<Result>(
  steps: Iterator<unknown, Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const timeSlice = new TimeSlice(signal);
  await timeSlice.pause();
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
    if (timeSlice.isOver) await timeSlice.pause();
  }
}

/**
 * Gives parts of a study the estimates of the rounds that have been computed for them, and so moves
 * each on to its next. `advanced` is told of each part as soon as it has moved.
 */
export async function advanceParts(
  loop: StudyLoop,
  parts: readonly StudyPart[],
  estimator: Estimator,
  { signal, advanced }: { signal?: AbortSignal; advanced?: (part: StudyPart) => void } = {},
): Promise<void> {
  const timeSlice = new TimeSlice(signal);
  const awaited = parts.flatMap((part) => part.awaited);
  let [index, answer] = [0, [] as (SimulatedPoint | undefined)[]];
  const answerIfWhole = async (): Promise<void> => {
    for (; answer.length === parts[index]?.awaited.length; index++, answer = []) {
      const results = parts[index].awaitedResults.map((request) => estimator.resultOf(request));
      parts[index].answer(Object.assign(answer, { results }));
      advanced?.(parts[index]);
      if (timeSlice.isOver) await timeSlice.pause();
    }
  };
  await answerIfWhole();
  for await (const estimate of estimator.estimates(awaited, loop.estimateOptions)) {
    answer.push(loop.simulatedPoint(parts[index].awaited[answer.length], estimate));
    await answerIfWhole();
    if (timeSlice.isOver) await timeSlice.pause();
  }
  signal?.throwIfAborted();
}

/** Moves each part of a study past every round that `isDone` already, as when a campaign is resumed. */
export async function replayStudy(
  loop: StudyLoop,
  isDone: (round: Round, awaitedResults: Round) => boolean,
  estimator: Estimator,
  signal?: AbortSignal,
): Promise<void> {
  for (let parts = loop.openParts; parts.length > 0;) {
    parts = parts.filter(
      ({ result, round, awaitedResults }) => !result && isDone(round, awaitedResults),
    );
    await advanceParts(loop, parts, estimator, { signal });
  }
}

/** Gives `write` the rows of all tables, each table's in their final order. */
export async function tabulate(
  conclusion: Conclusion,
  store: BlockStore,
  estimator: Estimator,
  write: (rows: TableRows) => Iterable<void>,
  signal?: AbortSignal,
): Promise<TablesSummary> {
  const timeSlice = new TimeSlice(signal);
  await timeSlice.pause();
  const unnumbered = unnumberedSubstrate(conclusion.campaign.model, conclusion.points);
  const isRandom = unnumbered !== undefined && (await estimator.buildsAtRandom(unnumbered));
  const tabulation = new Tabulation(conclusion, store, isRandom);
  function* writing(steps: RowSteps): Generator<void, void> {
    for (const rows of steps) {
      if (rows) yield* write(rows);
      yield;
    }
  }
  const runToEnd = async (steps: Iterator<void>): Promise<void> => {
    while (!steps.next().done) if (timeSlice.isOver) await timeSlice.pause();
  };
  let index = 0;
  for await (const estimate of estimator.estimates(conclusion.points, tabulation.estimateOptions))
    await runToEnd(writing(tabulation.add(conclusion.points[index++], estimate)));
  await runToEnd(writing(tabulation.finish()));
  await timeSlice.pause();
  return tabulation.summary();
}
