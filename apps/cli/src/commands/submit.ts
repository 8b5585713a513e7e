// `episweep submit`: runs a campaign on Slurm, as one coordinator job and an array of worker jobs.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Campaign } from '@episweep/campaign';
import { describeJobs, jobsOf, scriptPath, slurm, slurmPath, Submission } from '@episweep/cluster';
import { shellCommand, shellWord } from '@episweep/cluster/shell';
import { EPISWEEP_COMMAND } from '@episweep/library/installation';
import { openFolder, openStudy } from '@episweep/library/open-study';
import { readCampaign } from '@episweep/library/read-campaign';
import { EpisweepError, formatCount } from '@episweep/model';
import { checkOutputFolder, inspectFolder, type ResultFolder } from '@episweep/store';
import { kindOf, LocalEstimator } from '@episweep/study';
import { interruptibly } from '../interruption.js';
import { followJobs } from '../terminal/follow-jobs.js';
import { printOutcome } from '../terminal/outcome.js';
import { printLines, tell, terminal } from '../terminal/output.js';

const LOG_LINES_SHOWN: number = 10;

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
  const campaign = readCampaign(path, options.set, terminal);
  const { out, workers, coordinatorOption: coordinatorOptions = [] } = options;
  checkOutputFolder(out, campaign.model.name);
  const dir = realLocation(resolve(out));
  if (/[\r\n]/.test(dir))
    throw new EpisweepError(
      'input',
      "Slurm cannot list a job whose folder's name has a line break",
    );
  const submission = new Submission(campaign, {
    dir,
    workers,
    sbatchOptions,
    coordinatorOptions,
    episweep: EPISWEEP_COMMAND,
    hasCells: kindOf(campaign).partNoun !== undefined,
  });
  if (options.dryRun) return printScripts(submission, dir);

  await slurm('sbatch', ['--version']);
  const folder = await openUnsubmittedFolder(out, campaign);
  const { journal } = folder.writer;
  const estimator = new LocalEstimator(campaign, journal);
  const ids = await openStudy(campaign, { journal, estimator }, undefined, terminal)
    .then(() => submission.queue())
    .finally(() => folder.close());
  await slurm('scontrol', ['release', ids.coordinator]);

  await printLines([
    `Submitted the coordinator as job ${ids.coordinator}, and ${formatCount(workers, 'worker')} as job ${ids.worker}.`,
  ]);
  const advice = `Follow them with "episweep status ${shellWord(out)}", and stop them with "episweep cancel ${shellWord(out)}".`;
  if (!options.wait) return tell(`${advice} You may log out.`);
  await interruptibly(`The jobs go on. ${advice}`, (signal) => followJobs(dir, signal));
  await printEnding(campaign, out);
}

/** A path without symbolic links, also where its last parts do not exist yet. */
function realLocation(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realLocation(dirname(path)), basename(path));
}

/** Opening the folder records the campaign in it, so the jobs do not see later edits of the file. */
async function openUnsubmittedFolder(dir: string, campaign: Campaign): Promise<ResultFolder> {
  const jobs = await jobsOf(dir);
  if (jobs.length === 0) return openFolder(campaign, dir, terminal);
  throw new EpisweepError(
    'failure',
    `${dir} is already submitted (${describeJobs(jobs)}). Stop that first with "episweep cancel ${shellWord(dir)}".`,
  );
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

async function printEnding(campaign: Campaign, dir: string): Promise<void> {
  const { complete, manifest } = await inspectFolder(dir);
  if (complete && manifest)
    return printOutcome(campaign, dir, { manifest, failures: [], failureCount: 0 });
  const log = slurmPath(dir, 'coordinator.log');
  const tail = existsSync(log)
    ? readFileSync(log, 'utf8').trimEnd().split('\n').slice(-LOG_LINES_SHOWN)
    : [];
  const quoted =
    tail.length > 0 ? ` ${log} ends:\n${tail.map((line) => `  ${line}`).join('\n')}` : '';
  throw new EpisweepError(
    'failure',
    `the coordinator's job ended before the campaign did.${quoted}`,
  );
}
