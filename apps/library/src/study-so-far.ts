import type { Campaign } from '@episweep/campaign';
import type { Journal } from '@episweep/store';
import {
  completionOf,
  type Conclusion,
  LocalEstimator,
  replayStudy,
  StudyLoop,
} from '@episweep/study';

/** How far a campaign has come, for the commands that look at its folder without holding it. */
export interface StudySoFar {
  readonly conclusion: Conclusion;
  readonly estimator: LocalEstimator;
  readonly replicas: number;
  readonly replicasDone: number;
  /** For a study whose parts each take several rounds. */
  readonly parts?: { readonly noun: string; readonly count: number; readonly done: number };
}

export async function studySoFar(campaign: Campaign, journal: Journal): Promise<StudySoFar> {
  const study = new StudyLoop(campaign);
  const estimator = new LocalEstimator(campaign, journal);
  await replayStudy(study, journal, estimator);
  const noun = study.kind.partNoun;
  const parts = noun ? { noun, count: study.partCount, done: study.partsDone } : undefined;
  const conclusion = study.conclude();
  return { conclusion, estimator, ...completionOf(conclusion.points, journal), parts };
}
