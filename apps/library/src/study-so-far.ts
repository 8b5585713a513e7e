import type { Campaign } from '@episweep/campaign';
import type { Journal } from '@episweep/store';
import {
  completionOf,
  type Conclusion,
  isFinished,
  LocalEstimator,
  replayStudy,
  StudyLoop,
} from '@episweep/study';

/** How far a campaign has come, for the commands that read its folder without taking the lock. */
export interface StudySoFar {
  readonly conclusion: Conclusion;
  readonly estimator: LocalEstimator;
  readonly replicas: number;
  readonly replicasDone: number;
  /** Set for a study of several rounds, such as a search, whose parts are its cells. */
  readonly parts?: { readonly noun: string; readonly count: number; readonly done: number };
}

export async function studySoFar(campaign: Campaign, journal: Journal): Promise<StudySoFar> {
  const study = new StudyLoop(campaign);
  const estimator = new LocalEstimator(campaign, journal);
  // An older release kept its computations under other keys, and its searches must still be followed.
  await replayStudy(
    study,
    (round, awaitedResults) =>
      isFinished(
        [...round.filter(({ isComputation }) => !isComputation), ...awaitedResults],
        journal,
      ),
    estimator,
  );
  const noun = study.kind.partNoun;
  const parts = noun ? { noun, count: study.partCount, done: study.partsDone } : undefined;
  const conclusion = study.conclude();
  return { conclusion, estimator, ...completionOf(conclusion.points, journal), parts };
}
