// The tasks that the coordinator gives to its threads. Each runs a model's own code, which may take
// any time.
import { answerFrom, type Model, type ModelSource, type ThreadAnswer } from '@episweep/model';
import { type JournalExcerpt, readExcerpt } from '@episweep/store/record-reader';
import {
  buildsAtRandom,
  type EstimateOptions,
  type PointEstimate,
  tryEstimate,
} from '@episweep/study';
import { type EstimateFile, EstimateSaver, type PointToEstimate } from './estimate-saver.js';

/** Each task takes the model first, and then the arguments that the coordinator sends. */
export const TASKS = {
  estimate: (
    model: Model,
    points: readonly PointToEstimate[],
    excerpt: JournalExcerpt,
    options: EstimateOptions,
    file: EstimateFile,
  ): (PointEstimate | undefined)[] =>
    readExcerpt(excerpt, (reader) =>
      Array.from(new EstimateSaver(model, file, reader, options).estimates(points)),
    ),
  tryEstimate,
  buildsAtRandom,
};

export type Tasks = typeof TASKS;
export type ArgumentsOf<Name extends keyof Tasks> =
  Parameters<Tasks[Name]> extends [Model, ...infer Rest] ? Rest : never;

export interface EstimationJob {
  readonly model: ModelSource;
  readonly task: keyof Tasks;
  readonly given: readonly unknown[];
}

/**
 * Makes the function that runs a job. The thread's entry file must export it under the name
 * `estimate`.
 */
export function estimationTask(
  load: (source: ModelSource) => Model,
): (job: EstimationJob) => ThreadAnswer<unknown> {
  return ({ model, task, given }) =>
    answerFrom(() => Reflect.apply(TASKS[task], undefined, [load(model), ...given]) as unknown);
}
