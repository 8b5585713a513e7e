// `episweep submit`: runs a campaign on Slurm, as one coordinator job and an array of worker jobs.
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Campaign } from '@episweep/campaign';
import {
  cancelJobs,
  describeJobs,
  inspectSubmission,
  readPartitions,
  scriptPath,
  slurm,
  Submission,
} from '@episweep/cluster';
import { EPISWEEP_COMMAND } from '@episweep/library/installation';
import { openFolder, openStudy } from '@episweep/library/open-study';
import { readCampaign } from '@episweep/library/read-campaign';
import { EpisweepError, formatCount, shellCommand, shellWord } from '@episweep/model';
import { campaignAsResumed, inspectFolder, type ResultFolder } from '@episweep/store';
import { LocalEstimator } from '@episweep/study';
import { needsOf } from '../campaign-needs.js';
import { interruptibly } from '../interruption.js';
import { followJobs } from '../terminal/follow-jobs.js';
import { printOutcome } from '../terminal/outcome.js';
import { printLines, tell, terminal, warn } from '../terminal/output.js';

export interface SubmitOptions {
  readonly out: string;
  readonly workers: number;
  readonly wait?: boolean;
  readonly dryRun?: boolean;
  readonly set?: readonly string[];
  readonly coordinatorOption?: readonly string[];
}

export async function submit(
  path: string,
  sbatchOptions: readonly string[],
  options: SubmitOptions,
): Promise<void> {
  const { out, workers, coordinatorOption: coordinatorOptions = [] } = options;
  const campaign = campaignAsResumed(readCampaign(path, options.set, terminal), out);
  const dir = realLocation(resolve(out));
  if (/[\r\n]/.test(dir))
    throw new EpisweepError(
      'input',
      "Slurm cannot list a job whose folder's name has a line break",
    );
  const submission = new Submission({
    dir,
    workers,
    sbatchOptions,
    coordinatorOptions,
    episweep: EPISWEEP_COMMAND,
    model: campaign.model.module?.path,
    env: process.env,
    needs: needsOf(campaign),
    // A dry run needs no cluster, so it knows nothing of the partitions.
    partitions: options.dryRun ? [] : await readPartitions(),
  });
  submission.warnings.forEach(warn);
  if (options.dryRun) return printScripts(submission, dir);

  await slurm('sbatch', ['--version']);
  const folder = await openUnsubmittedFolder(out, campaign);
  const { journal } = folder.writer;
  const estimator = new LocalEstimator(campaign, journal);
  const ids = await openStudy(campaign, { journal, estimator }, undefined, terminal)
    .then(() => submission.queue())
    .finally(() => folder.close());
  await submission.release(ids.coordinator);

  await printLines([
    `Submitted the coordinator as job ${ids.coordinator}, and ${formatCount(workers, 'worker')} as job ${ids.worker}.`,
  ]);
  const advice = `Follow them with "episweep status ${shellWord(out)}", and stop them with "episweep cancel ${shellWord(out)}".`;
  if (!options.wait) return tell(`${advice} You may log out.`);
  const { cause } = await interruptibly(`The jobs go on. ${advice}`, (signal) =>
    followJobs(dir, signal),
  );
  await printEnding(campaign, out, cause);
}

/** A path without symbolic links, also where its last parts do not exist yet. */
function realLocation(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realLocation(dirname(path)), basename(path));
}

/** Opening the folder records the campaign in it, so the jobs do not see later edits of the file. */
async function openUnsubmittedFolder(dir: string, campaign: Campaign): Promise<ResultFolder> {
  const { jobs, coordinator } = await inspectSubmission(dir);
  if (coordinator) {
    throw new EpisweepError(
      'failure',
      `${dir} is already submitted (${describeJobs(jobs)}). Stop that first with "episweep cancel ${shellWord(dir)}".`,
    );
  }
  if (jobs.length > 0) {
    tell(`Cancelling what is left of the last submission (${describeJobs(jobs)}).`);
    if (!(await cancelJobs(dir))) warn('Slurm is still ending some of those jobs');
  }
  return openFolder(campaign, dir, terminal);
}

function printScripts(submission: Submission, dir: string): Promise<void> {
  return printLines([
    `# ${scriptPath(dir, 'coordinator')}, submitted with:`,
    `# sbatch ${shellCommand(submission.coordinatorArguments())}`,
    submission.scripts.coordinator,
    `# ${scriptPath(dir, 'worker')}, submitted with:`,
    `# sbatch ${shellCommand(submission.workerArguments('COORDINATOR_JOB_ID'))}`,
    submission.scripts.worker.trimEnd(),
  ]);
}

async function printEnding(campaign: Campaign, dir: string, cause?: string): Promise<void> {
  const { complete, manifest } = await inspectFolder(dir);
  if (complete && manifest) return printOutcome(campaign, dir, { manifest, failures: [] });
  throw new EpisweepError(
    'failure',
    cause ?? "the coordinator's job was cancelled. Finished work is kept: submit again to resume.",
  );
}
